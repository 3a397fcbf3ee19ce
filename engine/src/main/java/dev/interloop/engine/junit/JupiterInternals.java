package dev.interloop.engine.junit;

import dev.interloop.agent.Agent;
import dev.interloop.agent.bridge.Internals;
import java.lang.reflect.AccessibleObject;
import java.lang.reflect.Field;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;
import org.junit.jupiter.api.extension.Extension;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.platform.engine.ConfigurationParameters;

/**
 * The private parts of Jupiter that Interloop needs, since no API lists a test's extensions or the configuration's
 * keys. They are the same from 5.11 to 6.
 */
final class JupiterInternals {
    /** This version of Jupiter is built in another way. */
    static final class Unknown extends RuntimeException {
        private static final long serialVersionUID = 1;

        Unknown(Throwable cause) {
            this("is not built as Interloop expects (" + cause + "). Use JUnit 5.11 to 6, or upgrade Interloop", cause);
        }

        private Unknown(String complaint, Throwable cause) {
            super(
                    "JUnit Jupiter "
                            + Objects.requireNonNullElse(
                                    ExtensionContext.class.getPackage().getImplementationVersion(), "of this version")
                            + " " + complaint,
                    cause);
        }
    }

    private static final String ENTRIES = "registeredExtensions";

    private JupiterInternals() {}

    /** Refuses a Jupiter from before 5.11, which it tells by a class that came with that version. */
    static void checkVersion() {
        try {
            Class.forName("org.junit.jupiter.api.AutoClose", false, ExtensionContext.class.getClassLoader());
        } catch (ClassNotFoundException e) {
            throw new Unknown("is too old for Interloop. Use 5.11 or later, also in any BOM that manages it", e);
        }
    }

    /** The extensions that apply to a test or a class, in order of registration. */
    static List<Extension> extensionsOf(ExtensionContext context) {
        List<Extension> extensions = new ArrayList<>();
        for (Object entry : (List<?>) read(registryOf(context), ENTRIES))
            extensionIn(entry).ifPresent(extensions::add);
        return extensions;
    }

    /** Makes Jupiter see only some of a test's extensions, until the result is run. */
    static Runnable keepOnly(ExtensionContext context, Predicate<Extension> kept) {
        Object registry = registryOf(context);
        List<?> all = (List<?>) read(registry, ENTRIES);
        List<Object> some = new ArrayList<>(all);
        some.removeIf(entry -> extensionIn(entry).filter(kept).isEmpty());
        // The list is replaced and not changed, since Jupiter is in the middle of it.
        write(registry, ENTRIES, some);
        return () -> write(registry, ENTRIES, all);
    }

    /** The keys of all configuration parameters, wherever they are set. */
    static Set<String> configurationKeys(ExtensionContext context) {
        Set<String> keys = new TreeSet<>(System.getProperties().stringPropertyNames());
        try {
            Object configuration = read(read(context, "configuration"), "delegate");
            keys.addAll(((ConfigurationParameters) read(configuration, "configurationParameters")).keySet());
        } catch (Unknown expected) {
            // The keys only serve to catch misspellings, which is no reason to stop every test.
        }
        return keys;
    }

    /** Opens a member, also in a module that is open to JUnit alone. That takes the agent. */
    static <T extends AccessibleObject> T accessible(T member) {
        if (member.trySetAccessible()) return member;
        try {
            Agent.ensureInstalled();
            Internals.method(AccessibleObject.class, "setAccessible0", boolean.class)
                    .invoke(member, true);
            return member;
        } catch (RuntimeException e) {
            throw e;
        } catch (Throwable thrown) {
            throw new IllegalStateException(thrown);
        }
    }

    private static Object registryOf(ExtensionContext context) {
        try {
            return read(context.getExecutableInvoker(), "extensionRegistry");
        } catch (NoSuchMethodError e) {
            throw new Unknown(e);
        }
    }

    private static Optional<Extension> extensionIn(Object entry) {
        try {
            Optional<?> extension = (Optional<?>)
                    accessible(entry.getClass().getMethod("getExtension")).invoke(entry);
            return extension.map(Extension.class::cast);
        } catch (ReflectiveOperationException e) {
            throw new Unknown(e);
        }
    }

    private static Object read(Object object, String name) {
        try {
            return field(object, name).get(object);
        } catch (ReflectiveOperationException e) {
            throw new Unknown(e);
        }
    }

    private static void write(Object object, String name, Object value) {
        Field field = field(object, name);
        // Not by reflection, since the field is final, and newer JDKs warn of that.
        Internals.JVM.putReference(object, Internals.offset(field.getDeclaringClass(), name), value);
    }

    private static Field field(Object object, String name) {
        for (Class<?> type = object.getClass(); type != null; type = type.getSuperclass()) {
            for (Field field : type.getDeclaredFields()) {
                if (field.getName().equals(name)) return accessible(field);
            }
        }
        throw new Unknown(new NoSuchFieldException(object.getClass().getName() + "." + name));
    }
}
