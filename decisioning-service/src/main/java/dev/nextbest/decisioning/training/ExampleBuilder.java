package dev.nextbest.decisioning.training;

import dev.nextbest.common.condition.Facts;
import dev.nextbest.decisioning.catalog.model.ModelPlan;
import dev.nextbest.decisioning.engine.CatalogSnapshot;
import dev.nextbest.decisioning.ml.feature.CustomerFeatures;
import dev.nextbest.decisioning.ml.feature.FeatureVector;
import dev.nextbest.decisioning.ml.learner.TrainingExample;
import dev.nextbest.decisioning.ml.scoring.ScoringTarget;
import dev.nextbest.decisioning.ml.value.ValueChange;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Makes the training examples of one occasion. */
public final class ExampleBuilder {
    private final CatalogSnapshot snapshot;
    private final DecisionFeatures decisionFeatures;
    private final CustomerFeatures features;

    public ExampleBuilder(CatalogSnapshot snapshot, DecisionFeatures decisionFeatures) {
        this(snapshot, decisionFeatures, decisionFeatures.features(snapshot.models()));
    }

    /** @param features the occasion's, for a caller that has them already */
    public ExampleBuilder(CatalogSnapshot snapshot, DecisionFeatures decisionFeatures, CustomerFeatures features) {
        this.snapshot = snapshot;
        this.decisionFeatures = decisionFeatures;
        this.features = features;
    }

    /** @param before null for the first news of that offer */
    public TrainingExample example(LabeledOffer now, @Nullable LabeledOffer before) {
        OfferProgress progress = now.progress();
        Double earnedBefore = before == null ? null : before.earned();
        return new TrainingExample(
                TrainingExample.keyOf(decisionFeatures.id().toString(), progress.offerId()),
                progress.offerId(),
                featuresOf(progress),
                before == null && progress.goalId() == null ? ratings(progress.offerId()) : Map.of(),
                progress.label(),
                before == null ? null : before.progress().label(),
                progress.shownAt().toEpochMilli(),
                progress.answeredAt().toEpochMilli(),
                progress.firstTrainedAt().toEpochMilli(),
                progress.presentation(),
                Objects.equals(earnedBefore, now.earned()) ? null : new ValueChange(earnedBefore, now.earned()),
                progress.goalId());
    }

    private FeatureVector featuresOf(OfferProgress progress) {
        FeatureVector known = (progress.goalId() == null ? features : features.withOverallHistory())
                .about(progress.offerId(), snapshot.actions().categoryOf(progress.offerId()), progress.channelId());
        return progress.attributes() == null ? known : known.plus(decisionFeatures.reported(progress.attributes()));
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
                                .predict(ScoringTarget.bare(offerId), facts)
                                .propensity()));
    }
}
