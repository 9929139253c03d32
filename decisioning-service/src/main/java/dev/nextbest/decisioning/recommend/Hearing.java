package dev.nextbest.decisioning.recommend;

import dev.nextbest.common.json.Json;
import dev.nextbest.decisioning.customer.Profile;
import dev.nextbest.decisioning.engine.Decision;
import dev.nextbest.decisioning.engine.OfferPlan;
import dev.nextbest.decisioning.engine.Pick;
import dev.nextbest.decisioning.engine.Situation;
import dev.nextbest.decisioning.engine.Snapshot;
import dev.nextbest.decisioning.formula.Formula;
import dev.nextbest.decisioning.trait.Traits;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.node.ObjectNode;

/** A question that has been decided, with all that it was decided on. Replies and explanations are read off it. */
public record Hearing(
        UUID id,
        RecommendRequest request,
        Snapshot snapshot,
        Profile profile,
        Traits traits,
        Handling handling,
        Situation situation,
        Decision decision) {
    DecisionRecord toRecord(UUID tenantId, @Nullable String idempotencyKey) {
        DecisionRecord.Inputs inputs = new DecisionRecord.Inputs(
                request,
                profile.fields(),
                snapshot.segments().named(situation.segments()),
                situation.consent().optedOut(),
                situation.ledger().pack());
        return new DecisionRecord(
                tenantId,
                idempotencyKey,
                inputs,
                situation.seed(),
                Base64.getEncoder().encodeToString(decision.qualifiedOffers().toByteArray()),
                reply());
    }

    Recommendation reply() {
        List<RankedOffer> offers = new ArrayList<>();
        for (Pick pick : decision.picks()) {
            offers.add(RankedOffer.of(offers.size() + 1, pick, computed(pick), request.dryRun()));
        }
        Recommendation.DecisionMeta meta = new Recommendation.DecisionMeta(
                situation.now().toInstant(),
                request.dryRun(),
                profile.stored(),
                situation.flow().key(),
                situation.flow().version(),
                snapshot.revision(),
                snapshot.offers().size(),
                decision.qualified(),
                handling.model(),
                handling.arm());

        return new Recommendation(
                id,
                id,
                request.customerId(),
                offers.size(),
                offers,
                handling.assignment().holdout(),
                handling.isDegraded(),
                meta,
                request.explain() ? decision.explain() : null);
    }

    private ObjectNode computed(Pick pick) {
        ObjectNode values = Json.object();
        if (!situation.flow().formulas().isEmpty()) {
            OfferPlan plan = pick.candidate().plan();
            Map<String, Object> variables = Map.of(
                    "customer", Formula.variable(profile.fields().deepCopy().setAll(request.attributes())),
                    "attributes", Formula.variable(request.attributes()),
                    "context", Formula.variable(request.fullContext()),
                    "offer", Formula.variable(plan.json()),
                    "score", pick.candidate().score());
            situation
                    .flow()
                    .formulas()
                    .forEach(
                            (name, formula) -> formula.evaluate(variables).ifPresent(value -> values.set(name, value)));
        }
        return values;
    }
}
