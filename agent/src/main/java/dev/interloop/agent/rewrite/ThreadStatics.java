package dev.interloop.agent.rewrite;

import dev.interloop.agent.bridge.HookMethod;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.MethodNode;

/** Recognises {@code sleep(...)} and its kin when they are called under the name of a subclass of Thread. */
final class ThreadStatics {
    private ThreadStatics() {}

    static boolean inheritedBy(String owner, String name, String descriptor, MethodSites caller) {
        if (caller.hooks
                .on(HookMethod.Kind.REDIRECT, "java/lang/Thread", name, descriptor)
                .isEmpty()) return false;
        ClassNode type = owner.equals(caller.type.name) ? caller.type : read(owner, caller.holder.loader());
        while (type != null && type.superName != null) {
            for (MethodNode method : type.methods) {
                if (method.name.equals(name) && method.desc.equals(descriptor)) return false;
            }
            if (type.superName.equals("java/lang/Thread")) return true;
            type = read(type.superName, caller.holder.loader());
        }
        return false;
    }

    private static @Nullable ClassNode read(String name, @Nullable ClassLoader loader) {
        ClassLoader source = loader == null ? ClassLoader.getPlatformClassLoader() : loader;
        try (InputStream in = source.getResourceAsStream(name + ".class")) {
            if (in == null) return null;
            ClassNode type = new ClassNode();
            new ClassReader(in).accept(type, ClassReader.SKIP_CODE);
            return type;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
