package dev.interloop.executors;

import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;

/** Calls what JDK 17, for which these tests are compiled, does not have. */
final class NewerJdk {
    private NewerJdk() {}

    /** Calls the public method that takes these arguments. For a static one, the target is its class. */
    static Object call(Object target, String name, Object... arguments) throws Exception {
        try {
            return find(target instanceof Class<?> type ? type : target.getClass(), name, arguments)
                    .invoke(target, arguments);
        } catch (InvocationTargetException e) {
            if (e.getCause() instanceof Exception cause) throw cause;
            throw (Error) e.getCause();
        }
    }

    private static Method find(Class<?> type, String name, Object[] arguments) throws NoSuchMethodException {
        for (Method method : type.getMethods()) {
            if (!method.getName().equals(name) || !accepts(method.getParameterTypes(), arguments)) continue;
            if (Modifier.isPublic(method.getDeclaringClass().getModifiers())) return method;
        }
        if (type.getInterfaces().length == 0) throw new NoSuchMethodException(name);
        return find(type.getInterfaces()[0], name, arguments);
    }

    private static boolean accepts(Class<?>[] parameters, Object[] arguments) {
        if (parameters.length != arguments.length) return false;
        for (int i = 0; i < parameters.length; i++) {
            boolean fits =
                    parameters[i].isPrimitive() || arguments[i] == null || parameters[i].isInstance(arguments[i]);
            if (!fits) return false;
        }
        return true;
    }

    static Thread startVirtual(Runnable work) throws Exception {
        return (Thread) call(Thread.class, "startVirtualThread", work);
    }

    static ExecutorService virtualThreadPerTask() throws Exception {
        return (ExecutorService) call(Executors.class, "newVirtualThreadPerTaskExecutor");
    }
}
