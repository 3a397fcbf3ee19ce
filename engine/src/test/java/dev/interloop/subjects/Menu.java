package dev.interloop.subjects;

import java.util.ArrayList;
import java.util.List;

/** The operations on some fresh objects, from which a script picks. */
final class Menu {
    interface Query {
        Object run() throws Exception;
    }

    interface Command {
        void run() throws Exception;
    }

    /** Runs another action inside itself, or hands it to a thread or an executor. */
    interface Wrapper {
        Object run(Runnable inner) throws Exception;
    }

    interface VoidWrapper {
        void run(Runnable inner) throws Exception;
    }

    record Operation(String name, boolean wraps, Wrapper body) {}

    final List<Operation> operations = new ArrayList<>();

    void query(String name, Query query) {
        operations.add(new Operation(name, false, inner -> query.run()));
    }

    void command(String name, Command command) {
        query(name, () -> {
            command.run();
            return "done";
        });
    }

    void queryAround(String name, Wrapper wrapper) {
        operations.add(new Operation(name, true, wrapper));
    }

    void around(String name, VoidWrapper wrapper) {
        queryAround(name, inner -> {
            wrapper.run(inner);
            return "done";
        });
    }
}
