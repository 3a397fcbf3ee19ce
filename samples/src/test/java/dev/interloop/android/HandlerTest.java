package dev.interloop.android;

import static org.junit.jupiter.api.Assertions.assertDoesNotThrow;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import android.os.Handler;
import android.os.HandlerThread;
import android.os.Looper;
import android.os.Message;
import android.os.Messenger;
import android.os.RemoteException;
import android.os.SystemClock;
import dev.interloop.EventDrivenExplore;
import dev.interloop.harness.Concurrently;
import dev.interloop.harness.Says;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Semaphore;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.DynamicContainer;
import org.junit.jupiter.api.TestFactory;

/** Android's rules for posting, dispatch and removal. */
class HandlerTest {
    @TestFactory
    Stream<DynamicContainer> order() {
        return AndroidJar.cases(Order.class);
    }

    @TestFactory
    Stream<DynamicContainer> dispatch() {
        return AndroidJar.cases(Dispatch.class);
    }

    @TestFactory
    Stream<DynamicContainer> removal() {
        return AndroidJar.cases(Removal.class);
    }

    @TestFactory
    Stream<DynamicContainer> recentApi() {
        return AndroidJar.cases(RecentApi.class, AndroidJar.RECENT);
    }

    static class Order extends Fixture {
        @EventDrivenExplore(timersRace = false)
        void safe_byDueTimeThenByInsertion() throws InterruptedException {
            Handler handler = noting(main.getLooper());
            long now = SystemClock.uptimeMillis();
            main.postDelayed(note(7), 30);
            main.postAtTime(note(3), now + 10);
            handler.sendEmptyMessageDelayed(4, 10);
            handler.sendMessageAtTime(handler.obtainMessage(5), now + 20);
            handler.sendEmptyMessageAtTime(6, now + 20);
            handler.sendMessageDelayed(handler.obtainMessage(8), 30);
            main.post(note(0));
            main.postDelayed(note(1), -5);
            handler.sendEmptyMessage(2);
            expect(0, 1, 2, 3, 4, 5, 6, 7, 8);
        }

        @EventDrivenExplore
        void safe_aTimeInThePastGoesAheadOfWhatIsDue() throws InterruptedException {
            main.post(() -> {
                main.post(note("now"));
                main.postAtTime(note("recent"), SystemClock.uptimeMillis() - 1);
                main.postAtTime(note("early"), 1);
                main.postAtTime(note("front"), 0);
            });
            expect("front", "early", "recent", "now");
        }

        @EventDrivenExplore
        void safe_frontOfQueueIsLastInFirstOut() throws InterruptedException {
            Handler handler = noting(main.getLooper());
            main.post(() -> {
                main.post(note(4));
                main.postAtFrontOfQueue(note(3));
                handler.sendMessageAtFrontOfQueue(handler.obtainMessage(2));
                main.postAtFrontOfQueue(() -> main.postAtFrontOfQueue(note(1)));
            });
            expect(1, 2, 3, 4);
        }

        @EventDrivenExplore
        void bug_aFrontPostFromAnotherThreadMayOvertake() throws InterruptedException {
            main.post(note("first"));
            main.postAtFrontOfQueue(note("second"));
            expect("first", "second");
        }

        @EventDrivenExplore
        void bug_aFrontPostFromAnotherThreadMayComeTooLate() throws InterruptedException {
            main.post(note("first"));
            main.postAtFrontOfQueue(note("second"));
            expect("second", "first");
        }

        @EventDrivenExplore
        void safe1_aFrontPostByTheLoopersOwnThreadConflictsWithNoOtherMessage() {
            int[] shown = new int[7];
            for (int i = 0; i < 6; i++) {
                int row = i;
                Concurrently.start(() -> main.post(() -> shown[row]++));
            }
            main.post(() -> main.postAtFrontOfQueue(() -> shown[6]++));
        }

        /** Any of the 2^3 sets of messages can have begun, and then any other, or none, is next: 8 + 3 * 4 classes. */
        @EventDrivenExplore
        void safe20_aFrontPostByAnotherThreadLeavesOtherPostsIndependent() {
            int[] shown = new int[4];
            for (int i = 0; i < 3; i++) {
                int row = i;
                Concurrently.start(() -> main.post(() -> shown[row]++));
            }
            main.postAtFrontOfQueue(() -> shown[3]++);
        }

        @EventDrivenExplore
        void bug_aDelayIsNoGuaranteeOfOrder() throws InterruptedException {
            main.postDelayed(note("late"), 1_000);
            main.post(note("soon"));
            expect("soon", "late");
        }

        @EventDrivenExplore
        void safe_aDelayedMessageNeverRunsEarly() throws InterruptedException {
            long start = SystemClock.uptimeMillis();
            main.postDelayed(() -> ran.add(SystemClock.uptimeMillis() - start >= 250), 250);
            expect(true);
        }

        /** The third turn's timer no longer races, but the sleep's does, and ends at the same time. */
        @EventDrivenExplore
        void safe_aPostDoesNotOvertakeAMessageThatIsDue() throws InterruptedException {
            CountDownLatch set = new CountDownLatch(1);
            long[] due = {0};
            main.post(new Runnable() {
                int turn;

                @Override
                public void run() {
                    if (++turn > 3) {
                        ran.add("tick");
                        return;
                    }
                    due[0] = SystemClock.uptimeMillis() + 10;
                    main.postAtTime(this, due[0]);
                    if (turn == 3) set.countDown();
                }
            });
            set.await();
            SystemClock.sleep(10);
            main.post(note("post"));
            expect("tick", "post");
        }

        @EventDrivenExplore
        void safe_aPeriodicMessageDoesNotKeepTheTestAlive() {
            main.post(new Runnable() {
                @Override
                public void run() {
                    main.postDelayed(this, 16);
                }
            });
        }

        @EventDrivenExplore
        void safe1_independentPostsAndMessagesDoNotConflict() {
            int[] shown = new int[8];
            Handler handler = new Handler(started().getLooper(), message -> shown[message.what]++ == 0);
            for (int i = 0; i < shown.length; i += 2) {
                int row = i;
                Concurrently.start(() -> handler.post(() -> shown[row]++));
                Concurrently.start(() -> handler.obtainMessage(row + 1).sendToTarget());
            }
        }

        @EventDrivenExplore
        void deadlock_aMessageWaitsForOneThatMayBeBehindIt() throws InterruptedException {
            Semaphore ready = new Semaphore(0);
            CountDownLatch done = new CountDownLatch(1);
            Concurrently.start(() -> main.post(() -> {
                ready.acquireUninterruptibly();
                done.countDown();
            }));
            main.post(ready::release);
            done.await();
        }
    }

    static class Dispatch extends Fixture {
        @EventDrivenExplore
        void safe_toTheRunnableThenTheCallbackThenHandleMessage() throws InterruptedException {
            Handler.Callback callback = message -> ran.add("callback " + message.what) && message.what == 1;
            Handler handler = new Handler(Looper.getMainLooper(), callback) {
                @Override
                public void handleMessage(Message message) {
                    ran.add("handleMessage " + message.what);
                }
            };
            handler.sendMessage(Message.obtain(handler, note("runnable")));
            handler.sendEmptyMessage(1);
            handler.sendEmptyMessage(2);
            expect("runnable", "callback 1", "callback 2", "handleMessage 2");
        }

        @EventDrivenExplore
        void safe_aSubclassSeesEverySendAndDispatch() throws InterruptedException {
            List<Integer> sent = new ArrayList<>();
            Handler handler = new Handler(Looper.getMainLooper()) {
                @Override
                public boolean sendMessageAtTime(Message message, long uptimeMillis) {
                    sent.add(message.what);
                    return message.what != 2 && super.sendMessageAtTime(message, uptimeMillis);
                }

                @Override
                public void dispatchMessage(Message message) {
                    ran.add(message.getCallback() == null ? getMessageName(message) : "before");
                    super.dispatchMessage(message);
                }
            };
            assertTrue(handler.post(note("runnable")));
            assertTrue(handler.sendEmptyMessage(17));
            assertFalse(handler.sendEmptyMessage(2));
            assertEquals(List.of(0, 17, 2), sent);
            expect("before", "runnable", "0x11");
        }

        @EventDrivenExplore
        void safe_aMessengerCarriesARequestAndItsReply() throws InterruptedException, RemoteException {
            Handler service = new Handler(started().getLooper(), request -> {
                assertDoesNotThrow(() -> request.replyTo.send(Message.obtain(null, request.what + 1)));
                return true;
            });
            Message request = Message.obtain(null, 1);
            request.replyTo = new Messenger(noting(main.getLooper()));
            assertEquals(new Messenger(service), new Messenger(service));
            assertNotEquals(new Messenger(service), request.replyTo);
            new Messenger(service).send(request);
            expect(2);
        }

        @EventDrivenExplore
        void safe_obtainFillsInWhatItIsGiven() {
            Object payload = new Object();
            check(Message.obtain(), null, 0, 0, 0, null);
            check(new Message(), null, 0, 0, 0, null);
            check(Message.obtain(main), main, 0, 0, 0, null);
            check(Message.obtain(main, 1), main, 1, 0, 0, null);
            check(Message.obtain(main, 1, payload), main, 1, 0, 0, payload);
            check(Message.obtain(main, 1, 2, 3), main, 1, 2, 3, null);
            check(Message.obtain(Message.obtain(main, 1, 2, 3, payload)), main, 1, 2, 3, payload);
            check(main.obtainMessage(), main, 0, 0, 0, null);
            check(main.obtainMessage(1, payload), main, 1, 0, 0, payload);
            check(main.obtainMessage(1, 2, 3), main, 1, 2, 3, null);
            Message copy = Message.obtain();
            copy.copyFrom(main.obtainMessage(1, 2, 3, payload));
            check(copy, null, 1, 2, 3, payload);
            copy.setTarget(main);
            assertEquals("{ what=1 arg1=2 arg2=3 obj=" + payload + " target=android.os.Handler }", copy.toString());
            copy.recycle();
            check(copy, null, 0, 0, 0, null);
        }

        private static void check(
                Message message, @Nullable Handler target, int what, int arg1, int arg2, @Nullable Object obj) {
            assertEquals(
                    Arrays.asList(target, what, arg1, arg2, obj),
                    Arrays.asList(message.getTarget(), message.what, message.arg1, message.arg2, message.obj));
        }

        @EventDrivenExplore(timersRace = false)
        void safe_aMessageKnowsWhenItIsDue() throws InterruptedException {
            long start = SystemClock.uptimeMillis();
            Handler handler = new Handler(main.getLooper(), message -> ran.add(message.getWhen() - start));
            handler.sendEmptyMessageDelayed(1, 40);
            handler.sendEmptyMessage(2);
            expect(0L, 40L);
        }

        @EventDrivenExplore
        void safe_aMessageInUseCannotBeSentOrRecycled() {
            Message message = main.obtainMessage(1);
            main.sendMessage(message);
            String refusal = assertThrows(IllegalStateException.class, () -> main.sendMessage(message))
                    .getMessage();
            assertTrue(refusal.endsWith("This message is already in use."), refusal);
            assertThrows(IllegalStateException.class, message::recycle);
        }

        @EventDrivenExplore
        @Says("This message is already in use.")
        void bug_twoThreadsSendOneMessage() {
            Message message = Message.obtain();
            Concurrently.start(() -> main.sendMessage(message));
            main.sendMessage(message);
        }

        @EventDrivenExplore
        void bug_aMessageIsClearedOnceItHasBeenHandled() {
            Handler handler = new Handler(main.getLooper(), message -> {
                Concurrently.start(() -> assertEquals("payload", message.obj));
                return true;
            });
            handler.obtainMessage(1, "payload").sendToTarget();
        }

        @EventDrivenExplore
        @Says("IllegalArgumentException")
        void bug_anExceptionInAMessageFailsTheTest() {
            new Handler(started().getLooper()).post(() -> {
                throw new IllegalArgumentException();
            });
        }
    }

    static class Removal extends Fixture {
        @EventDrivenExplore
        void safe_callbacksGoByIdentityAndForThatHandlerOnly() throws InterruptedException {
            Handler other = new Handler(main.getLooper());
            Runnable twice = note("twice");
            main.post(() -> {
                main.post(twice);
                main.postDelayed(twice, 10);
                main.postDelayed(twice, 20);
                main.postAtFrontOfQueue(twice);
                main.post(note("another"));
                other.post(twice);
                main.removeCallbacks(null);
                main.removeCallbacks(twice);
            });
            expect("another", "twice");
        }

        @EventDrivenExplore
        void safe_objectsAndTokensGoByIdentity() throws InterruptedException {
            Handler handler = noting(main.getLooper());
            List<String> token = new ArrayList<>();
            List<String> equal = new ArrayList<>();
            Runnable work = note("work");
            main.post(() -> {
                handler.obtainMessage(1, token).sendToTarget();
                handler.obtainMessage(2, token).sendToTarget();
                handler.obtainMessage(2, equal).sendToTarget();
                handler.postAtTime(work, token, SystemClock.uptimeMillis());
                handler.post(work);
                assertTrue(handler.hasMessages(1, token));
                assertFalse(handler.hasMessages(1, equal));
                assertFalse(main.hasMessages(1));
                handler.removeMessages(1, equal);
                handler.removeMessages(2, token);
                handler.removeCallbacks(work, token);
                assertTrue(handler.hasMessages(2));
            });
            expect(1, 2, "work");
        }

        @EventDrivenExplore
        void safe_everythingWithATokenOrEverything() throws InterruptedException {
            Handler handler = noting(main.getLooper());
            Handler cleared = noting(main.getLooper());
            main.post(() -> {
                handler.obtainMessage(1, this).sendToTarget();
                handler.postAtTime(note(2), this, SystemClock.uptimeMillis() + 5);
                handler.sendEmptyMessage(3);
                cleared.post(note(4));
                cleared.obtainMessage(5, this).sendToTarget();
                handler.removeCallbacksAndMessages(this);
                cleared.removeCallbacksAndMessages(null);
            });
            expect(3);
        }

        @EventDrivenExplore
        void safe_aRunnableHasWhatZero() throws InterruptedException {
            main.post(() -> {
                assertFalse(main.hasMessages(0), "the running message has left the queue");
                main.post(note("removed"));
                assertTrue(main.hasMessages(0));
                main.removeMessages(0);
            });
            expect();
        }

        @EventDrivenExplore
        void bug_removalFromAnotherThreadMayComeTooLate() throws InterruptedException {
            Runnable work = note("ran");
            main.post(work);
            main.removeCallbacks(work);
            expect();
        }

        /** The callback has run or it has not, whatever the six other posts do. */
        @EventDrivenExplore
        void safe2_removingOneCallbackLeavesOtherPostsIndependent() {
            int[] shown = new int[7];
            Runnable removed = () -> shown[6]++;
            main.post(removed);
            for (int i = 0; i < 6; i++) {
                int row = i;
                Concurrently.start(() -> main.post(() -> shown[row]++));
            }
            Concurrently.start(() -> main.removeCallbacks(removed));
        }

        @EventDrivenExplore
        void safe1_removalsThatFindNothingConflictWithNothing() {
            for (int i = 0; i < 4; i++) {
                Concurrently.start(() -> main.removeMessages(9));
                Concurrently.start(() -> main.sendEmptyMessage(1));
                Concurrently.start(() -> assertFalse(main.hasMessages(9)));
            }
        }

        @EventDrivenExplore
        void safe_spinningUntilAMessageHasLeft() {
            main.sendEmptyMessage(1);
            while (main.hasMessages(1)) Thread.onSpinWait();
        }
    }

    static class RecentApi extends Fixture {
        @EventDrivenExplore
        void safe_tokensAndHasCallbacks() throws InterruptedException {
            Runnable work = note("work");
            main.post(() -> {
                assertFalse(main.hasCallbacks(work));
                main.postDelayed(work, this, 10);
                main.postDelayed(work, ran, 10);
                main.removeCallbacksAndMessages(this);
                assertTrue(main.hasCallbacks(work));
                assertFalse(main.hasCallbacks(note("another")));
            });
            expect("work");
        }

        @EventDrivenExplore
        void safe_anAsynchronousHandlerMarksItsMessages() throws InterruptedException {
            Handler.Callback callback = message -> ran.add(message.isAsynchronous());
            Handler.createAsync(main.getLooper(), callback).sendEmptyMessage(1);
            Handler plain = new Handler(main.getLooper(), callback);
            plain.sendEmptyMessage(2);
            Message marked = Message.obtain();
            marked.setAsynchronous(true);
            Message copy = Message.obtain();
            copy.copyFrom(marked);
            plain.sendMessage(copy);
            expect(true, false, true);
        }

        @EventDrivenExplore(timersRace = false)
        void safe_runWithScissorsWaitsUnlessTheLooperIsItsOwn() {
            HandlerThread thread = started();
            Handler handler = thread.getThreadHandler();
            assertTrue(handler.runWithScissors(() -> handler.runWithScissors(note("nested"), 0), 0));
            assertEquals(List.of("nested"), ran);
            assertFalse(handler.runWithScissors(() -> SystemClock.sleep(20), 10));
            thread.quit();
            assertFalse(handler.runWithScissors(note("refused"), 0));
        }

        @EventDrivenExplore
        void deadlock_runWithScissorsWaitsForWorkThatQuitHasDropped() {
            HandlerThread thread = started();
            Handler handler = thread.getThreadHandler();
            Concurrently.start(thread::quit);
            handler.runWithScissors(note(1), 0);
        }

        @EventDrivenExplore
        @Says({"android.os.Handler.executeOrSendMessage(Message)", "HandlerTest.java:", "not among"})
        void error_aMethodThatIsNotSuppliedSaysSo() {
            main.executeOrSendMessage(Message.obtain());
        }
    }
}
