package dev.interloop.android;

import dev.interloop.harness.Cases;
import java.io.IOException;
import java.io.InputStream;
import java.net.URL;
import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicContainer;

/** The kinds of jar that users have, each in a class loader of its own together with the fixtures of this package. */
enum AndroidJar {
    /** {@code com.google.android:android}: API 16, in which every method and constructor throws "Stub!". */
    STUB,
    /** {@code org.robolectric:android-all}: the real classes of API 28, without their native code. */
    REAL,
    /** What an Android build makes of its SDK: constructors do nothing, and methods throw "not mocked". */
    NOT_MOCKED,
    /** The same with {@code returnDefaultValues}. */
    DEFAULTS;

    /** Those that have the API which came after the stub jar's. */
    static final List<AndroidJar> RECENT = List.of(REAL, NOT_MOCKED, DEFAULTS);

    private final ClassLoader shared = new Loader();

    Class<?> load(Class<?> fixture) {
        return load(fixture, shared);
    }

    /** For a test of what happens on first use. */
    Class<?> loadAfresh(Class<?> fixture) {
        return load(fixture, new Loader());
    }

    private static Class<?> load(Class<?> fixture, ClassLoader loader) {
        try {
            return Class.forName(fixture.getName(), false, loader);
        } catch (ClassNotFoundException e) {
            throw new AssertionError(e);
        }
    }

    /** A fixture's cases, once against each jar. */
    static Stream<DynamicContainer> cases(Class<?> fixture, List<AndroidJar> jars) {
        return jars.stream().map(jar -> DynamicContainer.dynamicContainer(jar.name(), Cases.of(jar.load(fixture))));
    }

    static Stream<DynamicContainer> cases(Class<?> fixture) {
        return cases(fixture, List.of(values()));
    }

    private byte[] bytesOf(String name) throws IOException, ClassNotFoundException {
        boolean android = name.startsWith("android.");
        String resource = name.replace('.', '/') + ".class";
        for (URL url : Collections.list(AndroidJar.class.getClassLoader().getResources(resource))) {
            if (android && url.getPath().contains("android-all-") == (this == STUB)) continue;
            try (InputStream in = url.openStream()) {
                boolean mockable = android && (this == NOT_MOCKED || this == DEFAULTS);
                return mockable ? MockableClass.of(in.readAllBytes(), this == DEFAULTS) : in.readAllBytes();
            }
        }
        throw new ClassNotFoundException(name + " in " + this);
    }

    private final class Loader extends ClassLoader {
        Loader() {
            super(AndroidJar.class.getClassLoader());
        }

        @Override
        protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
            if (!name.startsWith("android.") && !name.startsWith(AndroidJar.class.getPackageName() + ".")) {
                return super.loadClass(name, resolve);
            }
            Class<?> loaded = findLoadedClass(name);
            if (loaded != null) return loaded;
            try {
                byte[] bytes = bytesOf(name);
                return defineClass(name, bytes, 0, bytes.length);
            } catch (IOException e) {
                throw new ClassNotFoundException(name, e);
            }
        }
    }
}
