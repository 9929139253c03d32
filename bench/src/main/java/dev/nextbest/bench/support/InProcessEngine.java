package dev.nextbest.bench.support;

import dev.nextbest.common.condition.Facts;
import dev.nextbest.common.json.Json;
import dev.nextbest.decisioning.catalog.flow.FlowPlan;
import dev.nextbest.decisioning.catalog.model.ModelPlan;
import dev.nextbest.decisioning.core.contacthistory.Consent;
import dev.nextbest.decisioning.core.contacthistory.ContactHistory;
import dev.nextbest.decisioning.engine.CatalogSnapshot;
import dev.nextbest.decisioning.engine.ChannelContext;
import dev.nextbest.decisioning.engine.Decision;
import dev.nextbest.decisioning.engine.DecisionContext;
import dev.nextbest.decisioning.engine.DecisionEngine;
import dev.nextbest.decisioning.engine.ScoringStrategy;
import dev.nextbest.decisioning.ml.feature.CustomerFeatures;
import dev.nextbest.decisioning.ml.learner.Learner;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.util.List;
import java.util.Map;
import java.util.Set;
import tools.jackson.databind.node.ObjectNode;

/** The engine without the services around it. */
public final class InProcessEngine {
    private static final ZonedDateTime NOW = Instant.EPOCH.atZone(ZoneOffset.UTC);

    private InProcessEngine() {}

    /** @param excludedOffers by id */
    public record Request(
            ObjectNode customer, CustomerFeatures features, Set<String> excludedOffers, int limit, long seed) {}

    /** By the default flow, whose policies and metrics see no history. */
    public static Decision decide(CatalogSnapshot snapshot, ModelPlan plan, Learner learner, Request request) {
        ChannelContext anywhere = snapshot.channelResolver().resolve(null, null, List.of());
        FlowPlan flow = anywhere.flowAmong(snapshot.flows(), null);

        return DecisionEngine.decide(
                snapshot,
                new DecisionContext(
                        flow,
                        anywhere,
                        ScoringStrategy.of(
                                flow.score(),
                                plan.scorer(learner.weights(), request.features()),
                                plan.exploration(learner.evidence(0)),
                                learner.weights().values()),
                        Facts.of(request.customer(), NOW),
                        Set.of(),
                        ContactHistory.EMPTY,
                        snapshot.metrics().of(ContactHistory.EMPTY, Json.object(), NOW),
                        Consent.GIVEN,
                        Map.of(),
                        request.excludedOffers(),
                        Set.of(),
                        request.limit(),
                        NOW,
                        request.seed()));
    }
}
