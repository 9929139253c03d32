package dev.nextbest.decisioning.ml.learner;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.nextbest.common.json.Json;
import dev.nextbest.decisioning.ml.feature.FeatureVector;
import dev.nextbest.decisioning.ml.regression.Action;
import dev.nextbest.decisioning.ml.regression.CountingFit;
import dev.nextbest.decisioning.ml.regression.Position;
import java.time.Instant;
import java.util.Comparator;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.Random;
import java.util.function.IntToLongFunction;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Impressions reach the learner at once, as on an implicit channel, and their outcomes later and in bursts. */
class DelayedFeedbackTest {

    private static final int ROUND_MILLIS = 10;
    private static final int ROUNDS_PER_STEP = 20;
    private static final int BURST_MILLIS = 370;

    /** How long after a round its outcome is reported, and how long after that it arrives. */
    enum Feedback {
        AT_ONCE(round -> 3, round -> 0),
        DELAYED(round -> 2000, round -> 0),
        SCATTERED(round -> 50 + round * 7919L % 3000, round -> 0),
        OUTAGE(round -> 3, round -> round < 1200 ? 0 : Math.max(0, (2000L - round) * ROUND_MILLIS)),
        ONE_PARTITION_STUCK(
                round -> 3, round -> (round < 1200 || round % 3 > 0) ? 0 : Math.max(0, (2000L - round) * ROUND_MILLIS));

        @SuppressWarnings("ImmutableEnumChecker")
        final IntToLongFunction reportedAfter;

        @SuppressWarnings("ImmutableEnumChecker")
        final IntToLongFunction heldFor;

        Feedback(IntToLongFunction reportedAfter, IntToLongFunction heldFor) {
            this.reportedAfter = reportedAfter;
            this.heldFor = heldFor;
        }
    }

    private record InTransit(long arrivesAt, TrainingExample example) {}

    private final Learner learner = Learner.blank(
            new Hyperparameters(
                    "id", ModelType.ADAPTIVE, new CountingFit.Arm(1, 1), Predictors.ALL, 86_400_000, true, null),
            0);
    private final PriorityQueue<InTransit> travelling =
            new PriorityQueue<>(Comparator.comparingLong(InTransit::arrivesAt));
    private final Random random = new Random(1);
    private int round;
    private long now = 1_000_000;

    private static FeatureVector customer(boolean young) {
        return FeatureVector.of(Instant.EPOCH, Json.object().put("young", young));
    }

    private void play(int rounds, Feedback feedback, boolean negativesReported, double ofYoung, double ofOld) {
        for (int end = round + rounds; round < end; round++) {
            now += ROUND_MILLIS;
            boolean young = random.nextBoolean();
            boolean success = random.nextDouble() < (young ? ofYoung : ofOld);
            learner.observe(example(young, Label.UNANSWERED, null, now), now);
            if (success || negativesReported) {
                long reportedAt = now + feedback.reportedAfter.applyAsLong(round);
                long arrivesAt = ((reportedAt + feedback.heldFor.applyAsLong(round)) / BURST_MILLIS + 1) * BURST_MILLIS;
                travelling.add(new InTransit(
                        arrivesAt,
                        example(young, success ? Label.SUCCESS : Label.FAILURE, Label.UNANSWERED, reportedAt)));
            }
            if (round % ROUNDS_PER_STEP == 0) {
                step();
            }
        }
    }

    private TrainingExample example(boolean young, Label label, Label previous, long answeredAt) {
        return new TrainingExample(
                TrainingExample.keyOf("o" + round, "a"),
                "a",
                customer(young),
                Map.of(),
                label,
                previous,
                now,
                answeredAt,
                now,
                Presentation.UNKNOWN,
                null,
                null);
    }

    private void step() {
        while (!travelling.isEmpty() && travelling.peek().arrivesAt() <= now) {
            learner.observe(travelling.remove().example(), now);
        }
        learner.setWatermark(
                travelling.stream().mapToLong(one -> one.example().answeredAt()).reduce(now, Math::min) - 300);
        if (learner.fitIsDue()) {
            learner.refit(now);
        }
    }

    private double propensity(boolean young) {
        return learner.weights().probability(customer(young), Action.ungrouped("a"), Position.TOP);
    }

    static Stream<Arguments> everyKind() {
        return Stream.of(Feedback.values())
                .flatMap(feedback -> Stream.of(Arguments.of(feedback, true), Arguments.of(feedback, false)));
    }

    @ParameterizedTest
    @MethodSource("everyKind")
    void outcomesOnTheirWayAreNoChangeOfBehaviour(Feedback feedback, boolean negativesReported) {
        play(3000, feedback, negativesReported, 0.95, 0.4);

        assertThat(learner.report(now).drift().behaviourChanges()).isEmpty();
        assertThat(propensity(true)).isCloseTo(0.95, within(0.04));
        assertThat(propensity(false)).isCloseTo(0.4, within(0.04));
    }

    @Test
    void anOutageDoesNotEvenLowerThePropensityWhileItLasts() {
        play(1900, Feedback.OUTAGE, false, 0.95, 0.4);

        assertThat(propensity(true)).isCloseTo(0.95, within(0.04));
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aRealChangeIsFollowedWithinAFewHundredRounds(boolean negativesReported) {
        play(2000, Feedback.AT_ONCE, negativesReported, 0.9, 0.1);
        play(500, Feedback.AT_ONCE, negativesReported, 0.1, 0.9);

        assertThat(learner.report(now).drift().behaviourChanges()).isNotEmpty();
        assertThat(propensity(true)).isLessThan(0.25);
        assertThat(propensity(false)).isGreaterThan(0.75);
    }

    @Test
    void soIsSilenceWhileNothingIsHeldUp() {
        play(2000, Feedback.AT_ONCE, false, 0.5, 0.5);
        play(500, Feedback.AT_ONCE, false, 0, 0);

        assertThat(propensity(true)).isLessThan(0.1);
    }

    @Test
    void theWatermarkIsNeededUntilItHasPassedTheImpressionsAndTheirWindowsHaveClosed() {
        play(100, Feedback.AT_ONCE, false, 0.5, 0.5);
        long closed = now + learner.hyperparameters().windowMillis();

        learner.setWatermark(0);
        learner.refit(closed);
        assertThat(learner.fitAwaitsWatermark()).isTrue();
        assertThat(learner.needsWatermark(closed)).isTrue();

        learner.setWatermark(closed);
        learner.refit(closed);
        assertThat(learner.needsWatermark(closed)).isFalse();
    }

    @Test
    void theWatermarkIsNeededWhileAWindowIsOpen() {
        learner.observe(example(true, Label.UNANSWERED, null, now), now);

        assertThat(learner.needsWatermark(now)).isTrue();
    }
}
