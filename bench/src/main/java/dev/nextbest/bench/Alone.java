package dev.nextbest.bench;

import dev.nextbest.common.json.Json;
import dev.nextbest.decisioning.condition.Facts;
import dev.nextbest.decisioning.engine.Decision;
import dev.nextbest.decisioning.engine.Pipeline;
import dev.nextbest.decisioning.engine.Situation;
import dev.nextbest.decisioning.engine.Snapshot;
import dev.nextbest.decisioning.engine.Treatment;
import dev.nextbest.decisioning.engine.Venue;
import dev.nextbest.decisioning.flow.FlowPlan;
import dev.nextbest.decisioning.learning.Learner;
import dev.nextbest.decisioning.ledger.Consent;
import dev.nextbest.decisioning.ledger.Ledger;
import dev.nextbest.decisioning.model.ModelPlan;
import dev.nextbest.decisioning.trait.Traits;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.util.List;
import java.util.Map;
import java.util.Set;
import tools.jackson.databind.node.ObjectNode;

/** The engine without the services around it. */
public final class Alone {
    private static final ZonedDateTime NOW = Instant.EPOCH.atZone(ZoneOffset.UTC);

    private Alone() {}

    /** By the default flow and the champion's settings, for a customer without a history. */
    public static Decision decide(
            Snapshot snapshot, Learner learner, ObjectNode customer, Traits traits, int limit, long seed) {
        Venue anywhere = snapshot.venues().resolve(null, null, List.of());
        FlowPlan flow = anywhere.flowAmong(snapshot.flows(), null);
        ModelPlan plan = snapshot.models().champion();
        return Pipeline.decide(
                snapshot,
                new Situation(
                        flow,
                        anywhere,
                        new Treatment(
                                flow.score(),
                                plan.assessor(learner.weights(), traits),
                                plan.exploration(learner.evidence(0))),
                        Facts.of(customer, Json.object(), Json.object(), ZoneOffset.UTC),
                        Set.of(),
                        Ledger.EMPTY,
                        snapshot.metrics().of(Ledger.EMPTY, NOW),
                        Consent.GIVEN,
                        Map.of(),
                        Set.of(),
                        Set.of(),
                        limit,
                        NOW,
                        seed));
    }
}
