package dev.interloop.agent.bridge;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.tree.AnnotationNode;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.MethodNode;

/**
 * The hooks that the models declare, as text that the cache can keep. Each has a line of words: its kind, class, name
 * and descriptor, whether it runs even muted, and its targets.
 */
public final class HookDeclarations {
    private static final String PACKAGE = Hook.class.getPackageName().replace('.', '/');
    private static final int FIRST_TARGET = 5;

    private HookDeclarations() {}

    /** Reads the class files with these internal names, so that no model is loaded before its time. */
    public static byte[] read(List<String> models) throws IOException {
        StringBuilder text = new StringBuilder();
        for (String model : models) {
            ClassNode node = new ClassNode();
            try (InputStream in = HookDeclarations.class.getResourceAsStream("/" + model + ".class")) {
                new ClassReader(Objects.requireNonNull(in, model))
                        .accept(node, ClassReader.SKIP_CODE | ClassReader.SKIP_DEBUG);
            }
            for (MethodNode method : node.methods) {
                if (method.invisibleAnnotations != null) text.append(line(model, method));
            }
        }
        return text.toString().getBytes(StandardCharsets.UTF_8);
    }

    /** Empty if the method is no hook. */
    private static String line(String model, MethodNode method) {
        String kind = null;
        StringBuilder targets = new StringBuilder();
        boolean evenMuted = false;
        for (AnnotationNode annotation : method.invisibleAnnotations) {
            if (!annotation.desc.startsWith(PACKAGE, 1)) continue;
            String name = annotation.desc.substring(PACKAGE.length() + 2, annotation.desc.length() - 1);
            if (name.equals("EvenMuted")) {
                evenMuted = true;
                continue;
            }
            kind = name.toUpperCase(Locale.ROOT);
            if (annotation.values == null) continue;
            Object value = annotation.values.get(1);
            for (Object target : value instanceof List<?> list ? list : List.of(value)) {
                targets.append(' ').append(target);
            }
        }
        if (kind == null) return "";
        return kind + " " + model + " " + method.name + " " + method.desc + " " + evenMuted + targets + "\n";
    }

    static List<HookMethod> parse(byte[] declarations) {
        List<HookMethod> hooks = new ArrayList<>();
        for (String line : new String(declarations, StandardCharsets.UTF_8).split("\n", -1)) {
            if (line.isEmpty()) continue;
            List<String> words = List.of(line.split(" ", -1));
            hooks.add(new HookMethod(
                    HookMethod.Kind.valueOf(words.get(0)),
                    words.get(1),
                    words.get(2),
                    words.get(3),
                    Boolean.parseBoolean(words.get(4)),
                    words.subList(FIRST_TARGET, words.size())));
        }
        return hooks;
    }
}
