package dev.interloop.scenarios;

import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;

/** Buggy. 6 posters; only the first ("use") and last ("close") tasks conflict; close-then-use fails. */
public class PostOrderBug {
    static final class Cell {
        int value;
    }

    boolean closed;
    boolean usedAfterClose;

    public static void run() throws Exception {
        PostOrderBug s = new PostOrderBug();
        ExecutorService loop = Executors.newSingleThreadExecutor();
        Thread[] posters = new Thread[6];
        posters[0] = new Thread(() -> loop.execute(() -> s.usedAfterClose = s.closed));
        for (int i = 1; i < 5; i++) {
            Cell cell = new Cell();
            posters[i] = new Thread(() -> loop.execute(() -> cell.value++));
        }
        posters[5] = new Thread(() -> loop.execute(() -> s.closed = true));
        Util.startAndJoin(posters);
        Util.stop(loop);
        Util.check(!s.usedAfterClose, "use after close");
    }
}
