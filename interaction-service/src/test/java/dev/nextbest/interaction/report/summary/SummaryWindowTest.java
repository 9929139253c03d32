package dev.nextbest.interaction.report.summary;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.LocalDate;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class SummaryWindowTest {
    @ParameterizedTest
    @CsvSource({
        "DAY, 2027-01-01, 2027-01-02",
        "WEEK, 2026-12-28, 2027-01-04",
        "FORTNIGHT, 2026-12-21, 2027-01-04",
        "MONTH, 2027-01-01, 2027-02-01",
        "QUARTER, 2027-01-01, 2027-04-01"
    })
    void newYearsDayLiesInThesePeriods(SummaryWindow window, LocalDate start, LocalDate end) {
        LocalDate day = LocalDate.of(2027, 1, 1);

        assertThat(List.of(window.start(day), window.end(day))).containsExactly(start, end);
    }

    @ParameterizedTest
    @EnumSource
    void periodsFollowEachOtherWithoutAGapOrAnOverlap(SummaryWindow window) {
        new Random(1).longs(500, -2000, 40_000).mapToObj(LocalDate::ofEpochDay).forEach(day -> {
            LocalDate end = window.end(day);
            assertThat(day).isAfterOrEqualTo(window.start(day)).isBefore(end);
            assertThat(window.start(end)).isEqualTo(end);
            assertThat(window.start(end.minusDays(1))).isEqualTo(window.start(day));
        });
    }
}
