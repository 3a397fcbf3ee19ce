package dev.interloop.agent.model.jdk;

import dev.interloop.agent.bridge.Intercept;
import dev.interloop.agent.runtime.Stacks;
import dev.interloop.agent.runtime.Task;

/** The JVM offers an agent no hidden class, so what one does goes unseen. A lambda's class only forwards its calls. */
public final class HiddenClasses {
    private HiddenClasses() {}

    @Intercept({
        "java/lang/invoke/MethodHandles$Lookup.defineHiddenClass",
        "java/lang/invoke/MethodHandles$Lookup.defineHiddenClassWithClassData"
    })
    public static void define(Task task) {
        task.execution.noteGap("the hidden class defined at " + Stacks.caller() + " cannot be given hooks");
    }
}
