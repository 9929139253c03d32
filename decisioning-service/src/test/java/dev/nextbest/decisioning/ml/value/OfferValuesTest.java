package dev.nextbest.decisioning.ml.value;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Map;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.RepeatedTest;
import org.junit.jupiter.api.RepetitionInfo;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class OfferValuesTest {
    private final ValueSample sample = new ValueSample(ValueSample.Saved.EMPTY);

    private void convert(double value) {
        sample.addSuccess();
        sample.apply(new ValueChange(null, value));
    }

    private ValueEstimate estimate(double stated) {
        return new OfferValues(Map.of("a", sample.summary())).estimator().apply("a", stated);
    }

    @RepeatedTest(20)
    void movesToTheMeanOfALongTailWhateverWasStatedAndWhateverOneOrderSays(RepetitionInfo repetition) {
        Random random = new Random(repetition.getCurrentRepetition());
        double[] orders = DoubleStream.generate(() -> 80 * Math.exp(random.nextGaussian()))
                .limit(400)
                .toArray();
        DoubleStream.of(orders).forEach(this::convert);
        convert(1e12);

        double mean = DoubleStream.of(orders).average().orElseThrow();
        for (double stated : new double[] {0, 1, 100, 10_000}) {
            assertThat(estimate(stated).amount()).isCloseTo(mean, withinPercentage(8));
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1, 2, 10})
    void oneHugeOrderAmongFewDoesNotDecide(int others) {
        IntStream.range(0, others).forEach(i -> convert(50));
        convert(1e9);

        assertThat(estimate(50).amount()).isBetween(50.0, 75.0);
    }

    @Test
    void aRefundLowersItsOwnOrder() {
        IntStream.range(0, 200).forEach(i -> convert(100));
        IntStream.range(0, 100).forEach(i -> sample.apply(new ValueChange(100.0, 0.0)));

        assertThat(estimate(100).amount()).isCloseTo(50, within(1.0));
        assertThat(estimate(100).reported()).isEqualTo(200);
    }

    @Test
    void clicksEarnNothingOnceConversionsAreReportedToo() {
        IntStream.range(0, 900).forEach(i -> sample.addSuccess());
        assertThat(estimate(40)).isEqualTo(ValueEstimate.fixed(40));

        IntStream.range(0, 100).forEach(i -> convert(ValueChange.UNVALUED));
        assertThat(estimate(40).amount()).isEqualTo(40);
        assertThat(estimate(40).conversionShare()).isCloseTo(0.1, within(0.001));
    }
}
