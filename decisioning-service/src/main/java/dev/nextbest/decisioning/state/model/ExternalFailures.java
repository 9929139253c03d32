package dev.nextbest.decisioning.state.model;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.nextbest.common.text.Text;
import dev.nextbest.common.text.Timestamps;
import dev.nextbest.decisioning.catalog.model.ModelPlan;
import dev.nextbest.decisioning.ml.learner.ModelType;
import dev.nextbest.decisioning.ml.scoring.ScoringFailure;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.stereotype.Component;

/** Counts the failures of imported models and endpoints, and remembers each one's latest for its page. */
@Component
public class ExternalFailures {
    private static final Logger LOG = LoggerFactory.getLogger(ExternalFailures.class);

    private record Failure(Instant at, String reason) {}

    private final Cache<String, Failure> latest = Caffeine.newBuilder()
            .maximumSize(10_000)
            .expireAfterWrite(Duration.ofMinutes(10))
            .build();

    private final Counter imported;
    private final Counter endpoints;
    private final Clock clock;

    ExternalFailures(MeterRegistry meters, Clock clock) {
        this.imported = meters.counter("nextbest.model.failures", "type", Text.lower(ModelType.ONNX_IMPORTED));
        this.endpoints = meters.counter("nextbest.model.failures", "type", Text.lower(ModelType.EXTERNAL_ENDPOINT));
        this.clock = clock;
    }

    /** Of a failure on this replica in the last ten minutes. */
    public Optional<String> warningAbout(String modelId) {
        return Optional.ofNullable(latest.getIfPresent(modelId))
                .map(failure ->
                        "It could not score at %s. %s".formatted(Timestamps.format(failure.at()), failure.reason()));
    }

    /** Only the first of a series is logged, and without its reason, which may quote a customer's value. */
    void note(ModelPlan plan, ScoringFailure failure) {
        count(plan);
        Failure noted = new Failure(Timestamps.now(clock), String.valueOf(failure.getMessage()));
        if (latest.asMap().put(plan.stateId(), noted) == null) {
            LOG.warn("The model {} could not score. Its warnings say why.", plan.stateId());
        }
    }

    /** For a failure that only follows from earlier ones, whose reason tells more. */
    void count(ModelPlan plan) {
        (plan.endpoint().isPresent() ? endpoints : imported).increment();
    }
}
