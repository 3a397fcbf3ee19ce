package example;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import dev.interloop.EventDrivenExplore;
import net.bytebuddy.ByteBuddy;
import net.bytebuddy.agent.ByteBuddyAgent;
import org.junit.jupiter.api.Test;
import org.objectweb.asm.ClassReader;

class OwnLibrariesTest {
    private static String jarOf(Class<?> type) {
        String path = type.getProtectionDomain().getCodeSource().getLocation().getPath();
        return path.substring(path.lastIndexOf('/') + 1);
    }

    @EventDrivenExplore
    void areTheUsers() {
        assertEquals("junit-jupiter-api-6.1.3.jar", jarOf(Test.class));
        assertEquals("byte-buddy-1.10.22.jar", jarOf(ByteBuddy.class));
        assertEquals("byte-buddy-agent-1.10.22.jar", jarOf(ByteBuddyAgent.class));
        assertEquals("asm-5.2.jar", jarOf(ClassReader.class));
        assertThrows(ClassNotFoundException.class, () -> Class.forName("org.objectweb.asm.tree.ClassNode"));
    }
}
