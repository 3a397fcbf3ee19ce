package dev.interloop.agent.model.android;

import org.jspecify.annotations.Nullable;

/** What Mockito, if the program has it, knows of an Android object. */
final class Mocks {
    private Mocks() {}

    static boolean isMock(Object object) {
        return ask(object, "isMock") instanceof Boolean mock && mock;
    }

    /** The object that a spy is a copy of. Only fields are copied, and a supplied object's state is in none. */
    static @Nullable Object spiedOn(Object spy) {
        return ask(spy, "getMockCreationSettings", "getSpiedInstance");
    }

    private static @Nullable Object ask(Object object, String... getters) {
        ClassLoader loader = object.getClass().getClassLoader();
        try {
            Object found = Class.forName("org.mockito.Mockito", true, loader)
                    .getMethod("mockingDetails", Object.class)
                    .invoke(null, object);
            for (String getter : getters)
                found = found.getClass().getMethod(getter).invoke(found);
            return found;
        } catch (ReflectiveOperationException noMock) {
            return null;
        }
    }
}
