package dev.nextbest.interaction.attribution;

import static org.assertj.core.api.Assertions.assertThat;

import java.math.BigDecimal;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.TreeMap;
import java.util.UUID;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ReversalsTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            100 -100          | 0
            100 -30           | 70
            100 30 -100       | 0 30
            100 100 -100 -100 | 0 0
            100 30 -50        | 80 0
            100 -150          | -50
            -20 100           | 100
            """)
    void aReversalLowersTheConversionsBeforeIt(String values, String left) {
        List<ConversionStore.Conversion> outcomes = new ArrayList<>();
        for (String value : values.split(" ", -1)) {
            outcomes.add(new ConversionStore.Conversion(
                    new UUID(0, 0), "c", "id" + outcomes.size(), "", new BigDecimal(value), Instant.EPOCH));
        }

        assertThat(new TreeMap<>(Reversals.net(outcomes)).values())
                .map(BigDecimal::toPlainString)
                .containsExactly(left.split(" ", -1));
    }
}
