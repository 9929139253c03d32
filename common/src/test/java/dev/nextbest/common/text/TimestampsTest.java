package dev.nextbest.common.text;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Instant;
import java.time.ZoneId;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TimestampsTest {
    @ParameterizedTest
    @CsvSource({
        "2026-03-16T14:35:00Z,            2026-03-16T14:35:00.000Z",
        "2026-03-16 14:35:00.123456789+02, 2026-03-16T12:35:00.123Z",
        "2026-03-16T14:35-0530,           2026-03-16T20:05:00.000Z",
        "2026-03-16T14:35:00,             2026-03-16T09:05:00.000Z",
        "2026-03-16,                      2026-03-15T18:30:00.000Z",
        "2026-02-30,",
        "2026-03-16T25:00:00Z,",
        "16.03.2026,"
    })
    void readsIso8601(String text, String expected) {
        assertThat(Timestamps.parse(text, ZoneId.of("Asia/Kolkata"))
                        .map(Timestamps::format)
                        .orElse(null))
                .isEqualTo(expected);
    }

    @Test
    void readsWhatItWrites() {
        new Random(1)
                .longs(1000, 0, 250_000_000_000_000L)
                .mapToObj(Instant::ofEpochMilli)
                .forEach(instant -> assertThat(Timestamps.parse(Timestamps.format(instant), ZoneId.of("Europe/Berlin")))
                        .contains(instant));
    }
}
