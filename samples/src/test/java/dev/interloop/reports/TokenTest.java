package dev.interloop.reports;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.interloop.agent.runtime.Settings;
import dev.interloop.agent.trace.Departure;
import dev.interloop.engine.report.replay.Bookmark;
import dev.interloop.engine.report.replay.Token;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class TokenTest {
    /** Written by version 0.1.0. Every later version must read them. */
    private static final String PLAIN = "1.Bv_-HcAD5wB0y7EH6AcCAgG-76wCCQAHAQAAACoNyv4CyAE9KNMw";

    private static final String DEFLATED = "1.Dvv_T_YA83OGktMb2V-wMzEx7nu_homTgZ2RgYFBi5-BkYlvFI7CUTjMIQBD0bs1";

    private static Token withDepartures(List<Departure> departures) {
        List<Bookmark> blamed = List.of(new Bookmark(2, 0xBEEF, 1), new Bookmark(300, 7, 9));
        return new Token(
                -123_456,
                new Settings(7, 1_000, false, true),
                true,
                List.of(42),
                departures,
                (short) 999,
                7_654_321,
                blamed);
    }

    @Test
    void storedTokensOfVersion1KeepTheirMeaning() throws Token.Unreadable {
        assertThat(Token.parse(PLAIN))
                .isEqualTo(withDepartures(List.of(new Departure(0xCAFE, 1, 3), new Departure(0xCAFE, 200, 0))));
        assertThat(Token.parse(DEFLATED)).isEqualTo(withDepartures(Collections.nCopies(500, new Departure(1, 2, 3))));
    }

    @Test
    void anyTokenIsReadBackAndNeedsNoQuotes() throws Token.Unreadable {
        Random random = new Random(1);
        for (int round = 0; round < 200; round++) {
            Token token = withDepartures(
                    Stream.generate(() -> new Departure(random.nextInt(1 << 16), 1 + anySize(random), anySize(random)))
                            .limit(random.nextInt(40))
                            .toList());
            assertThat(token.text()).matches("1\\.[A-Za-z0-9._~-]+");
            assertThat(Token.parse(token.text())).isEqualTo(token);
        }
    }

    private static int anySize(Random random) {
        return random.nextInt(1 << random.nextInt(31));
    }

    @Test
    void everyCutAndEveryWrongCharacterIsNoticed() {
        for (int i = 1; i < PLAIN.length(); i++) {
            String start = PLAIN.substring(0, i);
            assertIsDamaged(start);
            assertIsDamaged(start + PLAIN.substring(i + 1));
            for (char wrong : "Aa0_-~. %".toCharArray()) {
                if (wrong != PLAIN.charAt(i)) assertIsDamaged(start + wrong + PLAIN.substring(i + 1));
            }
        }
    }

    private static void assertIsDamaged(String text) {
        assertThatThrownBy(() -> Token.parse(text), text)
                .isInstanceOf(Token.Unreadable.class)
                .hasMessageContaining("damaged");
    }
}
