package dev.nextbest.decisioning.serving.recommend;

import static java.util.Objects.requireNonNull;

import dev.nextbest.common.text.Text;
import dev.nextbest.decisioning.engine.Decision;
import dev.nextbest.decisioning.engine.SuppressionReason;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Timer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.stream.LongStream;
import org.springframework.stereotype.Component;

/** Times recorded decisions, and counts what they held back. No label names a tenant, an offer or a rule. */
@Component
class DecisionMetrics {
    private static final Duration[] BUCKETS = LongStream.of(1, 2, 5, 10, 25, 50, 100, 250, 500, 1000, 2500, 10_000)
            .mapToObj(Duration::ofMillis)
            .toArray(Duration[]::new);

    /** What a request waits for. Those of one batch share all but the first. */
    enum Step {
        QUEUE,
        LOCK,
        READ,
        DECIDE,
        COMMIT,
        TOTAL
    }

    private final Map<Step, Timer> timers = new EnumMap<>(Step.class);
    private final Map<SuppressionReason, Counter> suppressions = new EnumMap<>(SuppressionReason.class);
    private final Counter offering;
    private final Counter empty;
    private final Counter control;
    private final Counter contentErrors;

    DecisionMetrics(MeterRegistry meters) {
        for (Step step : Step.values()) {
            timers.put(
                    step,
                    Timer.builder("nextbest.decision.stage")
                            .tag("stage", Text.lower(step))
                            .serviceLevelObjectives(BUCKETS)
                            .register(meters));
        }
        SuppressionReason.ALL.forEach(reason ->
                suppressions.put(reason, meters.counter("nextbest.suppressions", "reason", Text.lower(reason))));
        this.offering = meters.counter("nextbest.decisions", "result", "offered");
        this.empty = meters.counter("nextbest.decisions", "result", "empty");
        this.control = meters.counter("nextbest.control.decisions");
        this.contentErrors = meters.counter("nextbest.content.errors");
    }

    /** @param askedAt of each request of a batch, oldest first, by {@link System#nanoTime} */
    Watch watch(long[] askedAt) {
        return new Watch(askedAt);
    }

    /** Follows one batch. The total is taken for each request, and the stages for the one that waited longest. */
    final class Watch {
        private final long[] askedAt;
        private final List<Decision> decisions = new ArrayList<>();
        private long stepBegan;
        private long unrendered;
        private long withheld;

        private Watch(long[] askedAt) {
            this.askedAt = askedAt;
            this.stepBegan = askedAt[0];
        }

        void ended(Step step) {
            long now = System.nanoTime();
            record(step, now - stepBegan);
            stepBegan = now;
        }

        void decided(Decision decision, Recommendation reply) {
            decisions.add(decision);
            Recommendation.UpliftArm uplift = reply.meta().uplift();
            withheld += uplift != null && uplift.control() ? 1 : 0;
            unrendered += reply.decisions().stream()
                    .filter(offer -> offer.contentError() != null)
                    .count();
        }

        void committed() {
            ended(Step.COMMIT);
            for (long asked : askedAt) {
                record(Step.TOTAL, stepBegan - asked);
            }
            decisions.forEach(decision -> (decision.picks().isEmpty() ? empty : offering).increment());
            control.increment((double) withheld);
            contentErrors.increment((double) unrendered);
            suppressions.forEach((reason, counter) -> counter.increment(decisions.stream()
                    .mapToInt(decision -> decision.suppressed(reason))
                    .sum()));
        }

        private void record(Step step, long nanos) {
            requireNonNull(timers.get(step)).record(nanos, TimeUnit.NANOSECONDS);
        }
    }
}
