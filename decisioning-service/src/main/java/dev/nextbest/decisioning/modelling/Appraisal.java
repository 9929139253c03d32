package dev.nextbest.decisioning.modelling;

import dev.nextbest.common.error.ApiException;
import dev.nextbest.decisioning.condition.Facts;
import dev.nextbest.decisioning.engine.OfferPlan;
import dev.nextbest.decisioning.fit.Weights;
import dev.nextbest.decisioning.learning.Knowledge;
import dev.nextbest.decisioning.model.ModelPlan;
import dev.nextbest.decisioning.scoring.Assessor;
import dev.nextbest.decisioning.scoring.Belief;
import dev.nextbest.decisioning.scoring.Contribution;
import dev.nextbest.decisioning.training.LiveModels;
import dev.nextbest.decisioning.trait.Traits;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One model's view of one customer on one channel. A null offer stands for any. */
record Appraisal(
        Assessor assessor, Facts customer, @Nullable String channelId) {

    static Appraisal of(
            ModelPlan plan, LiveModels.Edition edition, Traits traits, Facts customer, @Nullable String channelId) {
        Knowledge knowledge = edition.knowledge();
        if (knowledge == null) {
            throw ApiException.conflict("What this model has learned cannot be read. Train it, or reset it.");
        }
        return new Appraisal(plan.assessor(knowledge.weights(), traits), customer, channelId);
    }

    Belief of(@Nullable OfferPlan offer) {
        return assessor.assess(idOf(offer), channelId, about(offer));
    }

    List<Contribution> explain(@Nullable OfferPlan offer) {
        return assessor.explain(idOf(offer), channelId, about(offer));
    }

    private Facts about(@Nullable OfferPlan offer) {
        return offer == null ? customer : customer.about(offer.fields(), customer.metrics());
    }

    private static String idOf(@Nullable OfferPlan offer) {
        return offer == null ? Weights.ANY_OFFER : offer.id();
    }
}
