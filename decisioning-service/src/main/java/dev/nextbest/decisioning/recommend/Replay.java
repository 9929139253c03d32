package dev.nextbest.decisioning.recommend;

import dev.nextbest.common.error.ApiException;
import dev.nextbest.decisioning.condition.Facts;
import dev.nextbest.decisioning.engine.OfferPlan;
import dev.nextbest.decisioning.engine.Pick;
import dev.nextbest.decisioning.engine.Pipeline;
import dev.nextbest.decisioning.engine.Situation;
import dev.nextbest.decisioning.engine.Snapshot;
import dev.nextbest.decisioning.engine.Treatment;
import dev.nextbest.decisioning.flow.Nodes;
import dev.nextbest.decisioning.ledger.Consent;
import dev.nextbest.decisioning.scoring.Assessor;
import dev.nextbest.decisioning.scoring.Exploration;
import java.time.ZonedDateTime;
import java.util.BitSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Decides the first offer of a logged decision again, among the same offers and on the same inputs, with another model. */
public final class Replay {
    private Replay() {}

    /** Empty if its channel, its flow or all of its offers are gone. */
    public static Optional<Pick> firstPick(
            DecisionRecord logged, Snapshot snapshot, Assessor assessor, Exploration exploration) {
        DecisionRecord.Inputs inputs = logged.inputs();
        Question question;
        try {
            question = Question.of(inputs.request(), snapshot);
        } catch (ApiException gone) {
            return Optional.empty();
        }
        BitSet qualified = logged.qualifiedOffers();
        Set<String> offerIds = snapshot.offers().stream()
                .filter(plan -> qualified.get(plan.ordinal()))
                .map(OfferPlan::id)
                .collect(Collectors.toSet());
        ZonedDateTime then = logged.reply().meta().decidedAt().atZone(snapshot.zone());
        Nodes.Score scoring = question.flow().score();
        Situation situation = new Situation(
                question.flow().onlyRanking(offerIds),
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
                inputs.ledger(),
                snapshot.metrics().of(inputs.ledger(), then),
                new Consent(inputs.optedOut()),
                Map.of(),
                Set.of(),
                Set.copyOf(inputs.request().excludeCreatives()),
                1,
                then,
                logged.seed());
        return Pipeline.decide(snapshot, situation).picks().stream().findFirst();
    }
}
