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
import dev.nextbest.decisioning.ml.feature.FeatureVector;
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

    /** By the default flow and the champion's settings, for a customer without a history. */
    public static Decision decide(
            CatalogSnapshot snapshot,
            Learner learner,
            ObjectNode customer,
            FeatureVector features,
            int limit,
            long seed) {
        ChannelContext anywhere = snapshot.channelResolver().resolve(null, null, List.of());
        FlowPlan flow = anywhere.flowAmong(snapshot.flows(), null);
        ModelPlan plan = snapshot.models().champion();
        return DecisionEngine.decide(
                snapshot,
                new DecisionContext(
                        flow,
                        anywhere,
                        new ScoringStrategy(
                                flow.score(),
                                plan.scorer(learner.weights(), features),
                                plan.exploration(learner.evidence(0))),
                        Facts.of(customer, NOW),
                        Set.of(),
                        ContactHistory.EMPTY,
                        snapshot.metrics().of(ContactHistory.EMPTY, Json.object(), NOW),
                        Consent.GIVEN,
                        Map.of(),
                        Set.of(),
                        Set.of(),
                        limit,
                        NOW,
                        seed));
    }
}
