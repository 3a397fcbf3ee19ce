package dev.interloop.samples.android;

import static org.junit.jupiter.api.Assertions.assertFalse;

import android.os.Handler;
import android.os.HandlerThread;
import android.os.Message;
import dev.interloop.EventDrivenExplore;
import dev.interloop.harness.Cases;
import dev.interloop.harness.Says;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

/** A player does its work on a HandlerThread, and must free its decoder there before the thread quits. */
class PlayerTest {
    static class Player implements Handler.Callback {
        private static final int OPEN = 1;
        private static final int DECODE = 2;
        private static final int CLOSE = 3;
        private static final int FRAME_MILLIS = 20;

        final HandlerThread thread = new HandlerThread("playback");
        boolean decoderOpen;
        private final Handler handler;

        Player() {
            thread.start();
            handler = new Handler(thread.getLooper(), this);
        }

        void play() {
            handler.sendEmptyMessage(OPEN);
        }

        void release() {
            handler.sendEmptyMessage(CLOSE);
            stopThread();
        }

        void stopThread() {
            thread.quit();
        }

        @Override
        public boolean handleMessage(Message message) {
            if (message.what != DECODE) decoderOpen = message.what == OPEN;
            if (decoderOpen) handler.sendEmptyMessageDelayed(DECODE, FRAME_MILLIS);
            return true;
        }
    }

    /** Messages that are already due still run; the next frame's does not. */
    static class FixedPlayer extends Player {
        @Override
        void stopThread() {
            thread.quitSafely();
        }
    }

    static class Playback {
        private static void playAndRelease(Player player) throws InterruptedException {
            player.play();
            player.release();
            player.thread.join();
            assertFalse(player.decoderOpen, "the decoder has leaked");
        }

        @EventDrivenExplore
        @Says("the decoder has leaked")
        void bug_theThreadQuitsWithWorkPending() throws InterruptedException {
            playAndRelease(new Player());
        }

        @EventDrivenExplore
        void safe_pendingWorkRunsFirst() throws InterruptedException {
            playAndRelease(new FixedPlayer());
        }
    }

    @TestFactory
    Stream<DynamicTest> cases() {
        return Cases.of(Playback.class);
    }
}
