package dev.nextbest.decisioning.serving.recommend;

import dev.nextbest.common.json.Json;
import dev.nextbest.common.privacy.Visitor;
import dev.nextbest.decisioning.catalog.flow.UpliftPlan;
import dev.nextbest.decisioning.catalog.schema.Profile;
import dev.nextbest.decisioning.core.formula.Formula;
import dev.nextbest.decisioning.engine.CatalogSnapshot;
import dev.nextbest.decisioning.engine.Decision;
import dev.nextbest.decisioning.engine.DecisionContext;
import dev.nextbest.decisioning.engine.OfferPlan;
import dev.nextbest.decisioning.engine.SelectedOffer;
import dev.nextbest.decisioning.ml.feature.CustomerFeatures;
import dev.nextbest.decisioning.state.model.EndpointRequest;
import dev.nextbest.decisioning.training.DecisionFeatures;
import java.util.ArrayList;
import java.util.Base64;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.node.ObjectNode;

/** A request that has been decided, with all that it was decided on. Replies and explanations are read off it. */
public record DecisionResult(
        RecommendRequest request,
        CatalogSnapshot snapshot,
        Profile profile,
        DecisionFeatures decisionFeatures,
        CustomerFeatures features,
        ModelSelection modelSelection,
        DecisionContext context,
        Decision decision) {
    DecisionRecord toRecord(UUID tenantId, @Nullable String idempotencyKey) {
        DecisionRecord.Inputs inputs = new DecisionRecord.Inputs(
                request,
                profile.fields(),
                snapshot.segments().named(context.segments()),
                context.consent().optedOut(),
                context.contactHistory().pack(),
                context.metrics().eventValues(),
                decisionFeatures.history(),
                decisionFeatures
                        .metrics()
                        .deepCopy()
                        .without(context.metrics().eventValues().propertyNames()));
        Map<String, Double> creativeChances = new LinkedHashMap<>();
        decision.picks().forEach(pick -> creativeChances.putAll(pick.creatives().learnedChances()));
        return new DecisionRecord(
                tenantId,
                idempotencyKey,
                inputs,
                context.seed(),
                Base64.getEncoder().encodeToString(decision.qualifiedOffers().toByteArray()),
                creativeChances,
                reply());
    }

    EndpointRequest toEndpointRequest() {
        return EndpointRequest.of(
                request.customerKey(), context.facts(), snapshot.offersAmong(decision.qualifiedOffers()));
    }

    public Recommendation reply() {
        List<RankedOffer> offers = new ArrayList<>();
        for (SelectedOffer pick : decision.picks()) {
            offers.add(RankedOffer.of(offers.size() + 1, pick, computed(pick), request.dryRun()));
        }
        UpliftPlan uplift = context.flow().uplift();
        Recommendation.DecisionMeta meta = new Recommendation.DecisionMeta(
                context.now().toInstant(),
                request.dryRun(),
                profile.stored(),
                context.flow().key(),
                context.flow().version(),
                snapshot.revision(),
                snapshot.offers().size(),
                decision.qualified(),
                modelSelection.model(),
                modelSelection.arm(),
                uplift == null
                        ? null
                        : new Recommendation.UpliftArm(
                                uplift.goalId(), modelSelection.assignment().control()));
        return new Recommendation(
                decisionFeatures.id(),
                decisionFeatures.id(),
                Visitor.customerIdIn(request.customerKey()),
                Visitor.anonymousIdIn(request.customerKey()),
                offers.size(),
                offers,
                modelSelection.assignment().holdout(),
                modelSelection.isDegraded(),
                meta,
                request.explain() ? decision.explain() : null);
    }

    private ObjectNode computed(SelectedOffer pick) {
        ObjectNode values = Json.object();
        if (!context.flow().formulas().isEmpty()) {
            OfferPlan plan = pick.candidate().plan();
            Map<String, Object> variables = Map.of(
                    "customer", Formula.variable(profile.fields().deepCopy().setAll(request.attributes())),
                    "attributes", Formula.variable(request.attributes()),
                    "context", Formula.variable(request.fullContext()),
                    "offer", Formula.variable(plan.json()),
                    "score", pick.candidate().score());
            context.flow()
                    .formulas()
                    .forEach(
                            (name, formula) -> formula.evaluate(variables).ifPresent(value -> values.set(name, value)));
        }
        return values;
    }
}
