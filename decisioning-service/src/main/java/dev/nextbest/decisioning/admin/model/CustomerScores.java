package dev.nextbest.decisioning.admin.model;

import dev.nextbest.common.condition.Facts;
import dev.nextbest.common.error.ApiException;
import dev.nextbest.decisioning.catalog.metric.MetricSet;
import dev.nextbest.decisioning.catalog.model.ModelPlan;
import dev.nextbest.decisioning.engine.OfferPlan;
import dev.nextbest.decisioning.ml.feature.CustomerFeatures;
import dev.nextbest.decisioning.ml.learner.TrainedModel;
import dev.nextbest.decisioning.ml.regression.Action;
import dev.nextbest.decisioning.ml.regression.ModelWeights;
import dev.nextbest.decisioning.ml.scoring.Contribution;
import dev.nextbest.decisioning.ml.scoring.Prediction;
import dev.nextbest.decisioning.ml.scoring.Scorer;
import dev.nextbest.decisioning.ml.scoring.ScoringTarget;
import dev.nextbest.decisioning.training.LiveModels;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One model's view of one customer on one channel. A null offer stands for any.
 *
 * @param metrics for a model that reads them from the facts
 */
record CustomerScores(
        Scorer scorer, Facts customer, @Nullable String channelId, MetricSet.@Nullable MetricValues metrics) {
    static CustomerScores of(
            ModelPlan plan,
            LiveModels.LoadedModel loaded,
            CustomerFeatures features,
            Facts customer,
            @Nullable String channelId) {
        TrainedModel trained = loaded.trained();
        if (trained == null) {
            throw ApiException.conflict("What this model has learned cannot be read. Train it, or reset it.");
        }
        return new CustomerScores(plan.scorer(trained.weights(), features), customer, channelId, null);
    }

    Prediction of(@Nullable OfferPlan offer) {
        return scorer.predict(targetOf(offer), about(offer));
    }

    List<Contribution> explain(@Nullable OfferPlan offer) {
        return scorer.explain(targetOf(offer), about(offer));
    }

    private Facts about(@Nullable OfferPlan offer) {
        if (offer == null) {
            return metrics == null ? customer : metrics.addTo(customer);
        }
        return customer.about(
                offer.fields(),
                metrics == null
                        ? customer.metrics()
                        : metrics.about(offer.target().shownAs(null, channelId, null)));
    }

    private ScoringTarget targetOf(@Nullable OfferPlan offer) {
        return offer == null
                ? new ScoringTarget(Action.ungrouped(ModelWeights.ANY_OFFER), "", channelId, null)
                : offer.scoringTarget(offer.target().shownAs(null, channelId, null));
    }
}
