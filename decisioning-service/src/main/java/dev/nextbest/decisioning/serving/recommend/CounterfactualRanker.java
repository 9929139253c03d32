package dev.nextbest.decisioning.serving.recommend;

import dev.nextbest.common.condition.Facts;
import dev.nextbest.common.error.ApiException;
import dev.nextbest.decisioning.catalog.flow.FlowPlan;
import dev.nextbest.decisioning.catalog.flow.NodeConfigs;
import dev.nextbest.decisioning.core.contacthistory.Consent;
import dev.nextbest.decisioning.core.contacthistory.ContactHistory;
import dev.nextbest.decisioning.engine.CatalogSnapshot;
import dev.nextbest.decisioning.engine.DecisionContext;
import dev.nextbest.decisioning.engine.DecisionEngine;
import dev.nextbest.decisioning.engine.ExplorationSample;
import dev.nextbest.decisioning.engine.OfferPlan;
import dev.nextbest.decisioning.engine.ScoringStrategy;
import dev.nextbest.decisioning.ml.scoring.Exploration;
import dev.nextbest.decisioning.ml.scoring.Scorer;
import dev.nextbest.decisioning.ml.value.OfferValues;
import java.time.ZonedDateTime;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Decides the first offer of logged decisions again, among the same offers and on the same inputs, with another model. */
public final class CounterfactualRanker {
    private final CatalogSnapshot snapshot;
    private final Map<String, FlowPlan> rankingOnly = new HashMap<>();

    public CounterfactualRanker(CatalogSnapshot snapshot) {
        this.snapshot = snapshot;
    }

    /** Empty if its channel, its flow or all of its offers are gone. */
    public Optional<ExplorationSample> firstDraw(
            DecisionRecord logged, Scorer scorer, Exploration exploration, OfferValues values) {
        DecisionRecord.Inputs inputs = logged.inputs();
        ResolvedRequest resolved;
        try {
            resolved = ResolvedRequest.of(inputs.request(), snapshot);
        } catch (ApiException gone) {
            return Optional.empty();
        }
        BitSet qualified = logged.qualifiedOffers();
        ZonedDateTime then = logged.reply().meta().decidedAt().atZone(snapshot.zone());
        NodeConfigs.Score scoring = resolved.flow().score();
        boolean ranksByResponse =
                scoring.method() != NodeConfigs.ScoreMethod.PRIORITY_WEIGHTED && scoring.goalId() == null;
        ContactHistory contactHistory = inputs.contactHistory().unpack(snapshot::target);
        DecisionContext context = new DecisionContext(
                rankingOnly.computeIfAbsent(
                        resolved.flow().key(), key -> resolved.flow().onlyRanking()),
                resolved.channelContext(),
                ScoringStrategy.of(ranksByResponse ? scoring : NodeConfigs.Score.STANDARD, scorer, exploration, values),
                Facts.of(
                        inputs.profile(),
                        inputs.request().attributes(),
                        inputs.request().fullContext(),
                        then),
                Stream.concat(
                                inputs.request().segments().stream(),
                                inputs.segments().stream().flatMap(segment -> Stream.of(segment.id(), segment.name())))
                        .collect(Collectors.toSet()),
                contactHistory,
                snapshot.metrics().of(contactHistory, inputs.eventMetrics(), then),
                new Consent(inputs.optedOut()),
                Map.of(),
                snapshot.offers().stream()
                        .filter(plan -> !qualified.get(plan.ordinal()))
                        .map(OfferPlan::id)
                        .collect(Collectors.toSet()),
                Set.copyOf(inputs.request().excludeCreatives()),
                1,
                then,
                logged.seed());
        return DecisionEngine.decide(snapshot, context).firstDraw();
    }
}
