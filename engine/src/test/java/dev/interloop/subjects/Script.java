package dev.interloop.subjects;

import dev.interloop.engine.search.sampled.Notebook;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;

/** A small random program over real objects of the JDK. Unlike Interloop's own packages, this one gets hooks. */
public final class Script {
    /** Operations are picked by their index in the menu; one that wraps may have an inner action. */
    private record Action(int number, int operation, String name, Action inner) {
        @Override
        public String toString() {
            return number + ":" + name + (inner == null ? "" : " { " + inner + " }");
        }
    }

    private static final int MAX_DEPTH = 2;

    private final Topic[] topics;
    private final List<List<Action>> threads = new ArrayList<>();
    private int actions;

    /** The menu's objects are made, but not used, to learn its operations. */
    public Script(long seed, Topic... topics) {
        this.topics = topics.clone();
        SplittableRandom random = new SplittableRandom(seed);
        Menu menu = menu(new Thread[0]);
        int count = 2 + random.nextInt(2);
        for (int i = 0; i < count; i++) threads.add(new ArrayList<>());
        for (int i = 0, total = count + 1 + random.nextInt(2); i < total; i++) {
            threads.get(i < count ? i : random.nextInt(count)).add(pick(menu, random, 0));
        }
    }

    private Menu menu(Thread[] running) {
        Menu menu = new Menu();
        for (Topic topic : topics) topic.filler.accept(menu, running);
        return menu;
    }

    private Action pick(Menu menu, SplittableRandom random, int depth) {
        int index = random.nextInt(menu.operations.size());
        Menu.Operation operation = menu.operations.get(index);
        boolean nests = operation.wraps() && depth < MAX_DEPTH && random.nextInt(4) > 0;
        return new Action(actions++, index, operation.name(), nests ? pick(menu, random, depth + 1) : null);
    }

    public void run() throws InterruptedException {
        Thread[] running = new Thread[threads.size()];
        Menu menu = menu(running);
        for (int i = 0; i < running.length; i++) {
            List<Action> body = threads.get(i);
            running[i] = new Thread(() -> body.forEach(action -> perform(action, menu)));
        }
        for (Thread thread : running) thread.start();
        for (Thread thread : running) thread.join();
    }

    private static void perform(Action action, Menu menu) {
        if (action == null) return;
        Object result;
        try {
            result = menu.operations.get(action.operation).body().run(() -> perform(action.inner, menu));
        } catch (Exception e) {
            result = e.getClass().getName();
        }
        Notebook.note(action.number, String.valueOf(result));
    }

    @Override
    public String toString() {
        return List.of(topics) + " " + threads;
    }
}
