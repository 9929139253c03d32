package dev.nextbest.decisioning.recommend;

import dev.nextbest.common.error.ApiException;
import dev.nextbest.decisioning.condition.Facts;
import dev.nextbest.decisioning.engine.OfferPlan;
import dev.nextbest.decisioning.engine.Pick;
import dev.nextbest.decisioning.engine.Pipeline;
import dev.nextbest.decisioning.engine.Situation;
import dev.nextbest.decisioning.engine.Snapshot;
import dev.nextbest.decisioning.engine.Treatment;
import dev.nextbest.decisioning.flow.FlowPlan;
import dev.nextbest.decisioning.flow.Nodes;
import dev.nextbest.decisioning.ledger.Consent;
import dev.nextbest.decisioning.ledger.Ledger;
import dev.nextbest.decisioning.scoring.Assessor;
import dev.nextbest.decisioning.scoring.Exploration;
import java.time.ZonedDateTime;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Decides the first offer of logged decisions again, among the same offers and on the same inputs, with another model. */
public final class Replay {
    private final Snapshot snapshot;
    private final Map<String, FlowPlan> rankingOnly = new HashMap<>();

    public Replay(Snapshot snapshot) {
        this.snapshot = snapshot;
    }

    /** Empty if its channel, its flow or all of its offers are gone. */
    public Optional<Pick> firstPick(DecisionRecord logged, Assessor assessor, Exploration exploration) {
        DecisionRecord.Inputs inputs = logged.inputs();
        Question question;
        try {
            question = Question.of(inputs.request(), snapshot);
        } catch (ApiException gone) {
            return Optional.empty();
        }
        BitSet qualified = logged.qualifiedOffers();
        ZonedDateTime then = logged.reply().meta().decidedAt().atZone(snapshot.zone());
        Nodes.Score scoring = question.flow().score();
        Ledger ledger = inputs.ledger().unpack(snapshot::target);
        Situation situation = new Situation(
                rankingOnly.computeIfAbsent(
                        question.flow().key(), key -> question.flow().onlyRanking()),
                question.venue(),
                new Treatment(
                        scoring.method() == Nodes.ScoreMethod.PRIORITY_WEIGHTED ? Nodes.Score.STANDARD : scoring,
                        assessor,
                        exploration),
                Facts.of(
                        inputs.profile(),
                        inputs.request().attributes(),
                        inputs.request().fullContext(),
                        snapshot.zone()),
                Stream.concat(
                                inputs.request().segments().stream(),
                                inputs.segments().stream().flatMap(segment -> Stream.of(segment.id(), segment.name())))
                        .collect(Collectors.toSet()),
                ledger,
                snapshot.metrics().of(ledger, then),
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
        return Pipeline.decide(snapshot, situation).picks().stream().findFirst();
    }
}
