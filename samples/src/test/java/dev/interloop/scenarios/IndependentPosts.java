package dev.interloop.scenarios;

import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;

/** Correct. 5 threads post independent tasks to one executor: 120 queue orders, 1 behaviour. */
public class IndependentPosts {
    static final class Cell {
        int value;
    }

    public static void run() throws Exception {
        ExecutorService loop = Executors.newSingleThreadExecutor();
        Cell[] cells = new Cell[5];
        Thread[] posters = new Thread[5];
        for (int i = 0; i < 5; i++) {
            Cell cell = cells[i] = new Cell();
            posters[i] = new Thread(() -> loop.execute(() -> cell.value++));
        }
        Util.startAndJoin(posters);
        Util.stop(loop);
        for (Cell cell : cells) Util.check(cell.value == 1, "task did not run exactly once");
    }
}
