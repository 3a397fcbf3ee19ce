package dev.interloop.android;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertEquals;

import android.os.Handler;
import android.os.HandlerThread;
import android.os.Looper;
import android.os.Message;
import dev.interloop.EventDrivenExplore;
import dev.interloop.harness.Concurrently;
import dev.interloop.harness.Explored;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A report names each message's looper, its Handler, and the line that posted it. */
class ReportTest {
    private static String reportOf(String method) {
        return Explored.run(Screen.class, method).is("failed").message();
    }

    /** A message's heading, and under it where it came from. */
    private static String message(String heading, String origin, String method) {
        return Pattern.quote(heading) + ".*\\n +" + Pattern.quote(origin) + "\\s+Screen\\." + method
                + "\\(ReportTest\\.java:\\d+\\)";
    }

    @Test
    void forARunnable() {
        assertThat(reportOf("runnables"))
                .containsPattern(message("main runs `show`", "posted by Thread-0 through Screen.main", "runnables"))
                .containsPattern(message("main runs `close`", "posted by test through Screen.main", "runnables"));
    }

    @Test
    void forAMessageToAHandlerThread() {
        String heading = "playback runs `Playback.handleMessage` (what=";
        assertThat(reportOf("messages"))
                .containsPattern(message(heading + "1)", "scheduled by test through Playback", "messages"))
                .containsPattern(message(heading + "2)", "posted by test through Playback", "messages"));
    }

    @Test
    void forAFrontPost() {
        assertThat(reportOf("frontPost"))
                .contains("`close` ran before `show`")
                .containsPattern(message("main runs `close`", "posted by test through Screen.main", "frontPost"));
    }

    @Test
    void forAMessageThatQuitHasDropped() {
        assertThat(reportOf("quit"))
                .containsPattern(message("removed before it could run)", "posted by test through Playback", "quit"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"messages", "frontPost", "idleHandler"})
    void theTokenReplaysTheFailure(String method) {
        String token = Pattern.compile("-Dinterloop\\.replay=(\\S+)")
                .matcher(reportOf(method))
                .results()
                .map((MatchResult match) -> match.group(1))
                .findFirst()
                .orElseThrow();
        Explored replay = Explored.run(Screen.class, method, Map.of("interloop.replay", token));
        assertEquals(1, replay.is("failed").executions());
    }

    static class Screen {
        private final Handler main = new Handler(Looper.getMainLooper());
        private final HandlerThread thread = new HandlerThread("playback");
        private boolean open = true;

        private class Playback extends Handler {
            Playback() {
                super(thread.getLooper());
            }

            @Override
            public void handleMessage(Message message) {
                if (message.what == 1) close();
                else show();
            }
        }

        private void show() {
            if (!open) throw new IllegalStateException("closed");
        }

        private void close() {
            open = false;
        }

        @EventDrivenExplore
        void runnables() {
            Concurrently.start(() -> main.post(this::show));
            main.post(this::close);
        }

        @EventDrivenExplore
        void messages() {
            thread.start();
            Handler playback = new Playback();
            playback.sendEmptyMessageDelayed(1, 100);
            playback.obtainMessage(2).sendToTarget();
        }

        @EventDrivenExplore
        void frontPost() {
            main.post(this::show);
            main.postAtFrontOfQueue(this::close);
        }

        @EventDrivenExplore
        void quit() throws InterruptedException {
            thread.start();
            new Playback().sendEmptyMessage(1);
            thread.quit();
            thread.join();
            assertEquals(false, open);
        }

        @EventDrivenExplore
        void idleHandler() {
            main.post(() -> Looper.myQueue().addIdleHandler(() -> open = false));
            main.post(this::show);
        }
    }
}
