package example;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.mockito.Mockito.inOrder;
import static org.mockito.Mockito.times;
import static org.mockito.Mockito.verify;

import dev.interloop.EventDrivenExplore;
import org.junit.jupiter.api.extension.ExtendWith;
import org.mockito.InOrder;
import org.mockito.InjectMocks;
import org.mockito.Mock;
import org.mockito.junit.jupiter.MockitoExtension;

@ExtendWith(MockitoExtension.class)
class AccountTest {
    @Mock
    Account.Listener listener;

    @InjectMocks
    Account account;

    /** Each branch of {@code withdraw} is taken in only one of the two executions. */
    @EventDrivenExplore
    void paysIfTheDepositCameFirst() throws InterruptedException {
        Thread other = new Thread(() -> account.deposit(10));
        other.start();
        boolean paid = account.withdraw(20);
        other.join();
        verify(listener, times(paid ? 1 : 0)).paid(20);
    }

    /** The threads share nothing but the probes of {@code fee}. */
    @EventDrivenExplore
    void probesAreNoSteps() throws InterruptedException {
        Thread other = new Thread(() -> assertEquals(1, Account.fee(1) + Account.fee(200)));
        other.start();
        assertEquals(1, Account.fee(1) + Account.fee(200));
        other.join();
    }

    @EventDrivenExplore
    void orderOnAFinalClass(@Mock Account mock) throws InterruptedException {
        Thread other = new Thread(() -> mock.deposit(1));
        other.start();
        mock.withdraw(1);
        other.join();
        InOrder order = inOrder(mock);
        order.verify(mock).withdraw(1);
        order.verify(mock).deposit(1);
    }
}
