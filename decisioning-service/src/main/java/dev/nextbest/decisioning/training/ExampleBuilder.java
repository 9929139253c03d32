package dev.nextbest.decisioning.training;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.nextbest.common.condition.Facts;
import dev.nextbest.decisioning.catalog.model.ModelPlan;
import dev.nextbest.decisioning.engine.CatalogSnapshot;
import dev.nextbest.decisioning.ml.feature.FeatureVector;
import dev.nextbest.decisioning.ml.learner.Label;
import dev.nextbest.decisioning.ml.learner.TrainingExample;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Makes the training examples of one occasion. */
public final class ExampleBuilder {
    /**
     * Where one offer stands.
     *
     * @param firstTrainedAt by the server's clock; the other times are the sender's
     */
    public record Progress(
            String offerId,
            @Nullable String channelId,
            @JsonProperty("verdict") Label label,
            Instant shownAt,
            Instant answeredAt,
            @JsonProperty("firstTaughtAt") Instant firstTrainedAt) {
        /** An impression that recommend recorded itself. */
        public static Progress shown(String offerId, @Nullable String channelId, Instant at) {
            return new Progress(offerId, channelId, Label.UNANSWERED, at, at, at);
        }
    }

    private final CatalogSnapshot snapshot;
    private final DecisionFeatures decisionFeatures;
    private final FeatureVector features;
    private final Map<@Nullable String, FeatureVector> byChannel = new HashMap<>();

    /** @param features the occasion's */
    public ExampleBuilder(CatalogSnapshot snapshot, DecisionFeatures decisionFeatures, FeatureVector features) {
        this.snapshot = snapshot;
        this.decisionFeatures = decisionFeatures;
        this.features = features;
    }

    public TrainingExample example(Progress progress, @Nullable Label previous) {
        return new TrainingExample(
                TrainingExample.keyOf(decisionFeatures.id().toString(), progress.offerId()),
                progress.offerId(),
                byChannel.computeIfAbsent(progress.channelId(), features::on),
                previous == null ? ratings(progress.offerId()) : Map.of(),
                progress.label(),
                previous,
                progress.shownAt().toEpochMilli(),
                progress.answeredAt().toEpochMilli(),
                progress.firstTrainedAt().toEpochMilli());
    }

    private Map<String, Double> ratings(String offerId) {
        if (snapshot.models().scorecards().isEmpty()) {
            return Map.of();
        }
        Facts customer = Facts.of(
                decisionFeatures.profile(),
                decisionFeatures.attributes(),
                decisionFeatures.context(),
                decisionFeatures.at().atZone(snapshot.zone()));
        Facts facts = snapshot.offer(offerId)
                .map(offer -> customer.about(offer.fields(), customer.metrics()))
                .orElse(customer);
        return snapshot.models().scorecards().stream()
                .collect(Collectors.toMap(
                        ModelPlan::stateId,
                        plan -> plan.scorecard()
                                .orElseThrow()
                                .predict(offerId, null, facts)
                                .propensity()));
    }
}
