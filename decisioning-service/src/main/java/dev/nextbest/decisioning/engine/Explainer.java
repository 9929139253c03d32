package dev.nextbest.decisioning.engine;

import static java.util.Objects.requireNonNullElseGet;

import dev.nextbest.common.text.Text;
import dev.nextbest.decisioning.check.Trial;
import dev.nextbest.decisioning.ledger.Target;
import dev.nextbest.decisioning.scoring.Contribution;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Puts into words what became of each offer of a decision. */
final class Explainer {
    private static final int CONTRIBUTIONS_SHOWN = 10;

    private final Ranking ranking;
    private final Allocation allocation;
    private final Situation situation;

    Explainer(Ranking ranking, Allocation allocation) {
        this.ranking = ranking;
        this.allocation = allocation;
        this.situation = ranking.screening.situation;
    }

    List<Explanation> explain(List<OfferPlan> offers) {
        Map<String, Explanation> byOffer = new LinkedHashMap<>();
        Map<String, Block> crowdedOut = new HashMap<>();
        for (Pick pick : allocation.picks) {
            byOffer.put(pick.candidate().plan().id(), selected(pick, byOffer.size() + 1));
        }
        for (int offer :
                IntStream.of(ranking.qualified).boxed().sorted(ranking::compare).toList()) {
            Candidate candidate = ranking.candidate(offer);
            String id = candidate.plan().id();
            if (!byOffer.containsKey(id)) {
                crowdedOut(offer, candidate)
                        .ifPresentOrElse(
                                block -> crowdedOut.put(id, block), () -> byOffer.put(id, outranked(offer, candidate)));
            }
        }
        offers.forEach(plan -> byOffer.computeIfAbsent(
                plan.id(),
                id -> blocked(
                        plan,
                        requireNonNullElseGet(crowdedOut.get(id), () -> Pipeline.furthestBlock(plan, situation)))));
        return List.copyOf(byOffer.values());
    }

    private Explanation selected(Pick pick, int rank) {
        Candidate candidate = pick.candidate();
        String reason = candidate.mandatory()
                ? "Rank %d, because it is mandatory: %s"
                        .formatted(rank, candidate.plan().offer().mandatoryReason())
                : "Rank %d of %d that qualified, with a score of %s."
                        .formatted(rank, ranking.qualified.length, rounded(candidate));
        if (pick.explored()) {
            reason += String.format(
                    Locale.ROOT,
                    " It was tried, with a chance of %.3g%%, in place of an offer that scored %s, so that the model keeps learning.",
                    100 * pick.probability(),
                    rounded(ranking.candidate(pick.draw().offer(0))));
        }
        return scored(candidate, Explanation.Verdict.SELECTED, reason);
    }

    private Explanation outranked(int offer, Candidate candidate) {
        if (allocation.picks.stream()
                .anyMatch(pick ->
                        ranking.compare(offer, pick.offer()) < 0 && pick.draw().includes(offer))) {
            return scored(
                    candidate,
                    Explanation.Verdict.OUTRANKED,
                    "Its score is %s, but another offer was drawn for the slot, so that the model keeps learning."
                            .formatted(rounded(candidate)));
        }
        int weakest = allocation.picks.stream()
                .map(pick -> pick.draw().offer(0))
                .max(ranking::compare)
                .orElseThrow();
        String reason = ranking.compare(offer, weakest) < 0
                ? "Its score is %s, but the slots that it fits went to better offers, or to other categories."
                        .formatted(rounded(candidate))
                : "Its score is %s, but it had to beat %s to be among the top %d."
                        .formatted(rounded(candidate), rounded(ranking.candidate(weakest)), allocation.picks.size());
        return scored(candidate, Explanation.Verdict.OUTRANKED, reason);
    }

    /** What kept an offer that qualified out of the reply, if its score did not. */
    private Optional<Block> crowdedOut(int offer, Candidate candidate) {
        return allocation.unfilled.stream()
                .filter(spot -> candidate.options().stream()
                        .anyMatch(option ->
                                spot.channelId().equals(option.target().channelId())))
                .findFirst()
                .map(spot -> new Block(
                        Stage.PLACEMENT,
                        () -> "The placements are atomic, so all must be filled, but %s is empty."
                                .formatted(Text.quote(spot.name()))))
                .or(() -> allocation.turns.stream()
                        .filter(turn -> turn.foundNothing() || ranking.compare(offer, turn.best()) < 0)
                        .flatMap(turn -> Stream.ofNullable(blockIn(turn, offer, candidate)))
                        .findFirst());
    }

    /** Null if one of its options was still open in that turn, or it has none for that placement. */
    private @Nullable Block blockIn(Allocation.Turn turn, int offer, Candidate candidate) {
        int[] group = ranking.screening.lineup.group;
        int max = situation.flow().rank().maxPerCategory();
        if (!candidate.mandatory()
                && turn.before().stream()
                                .filter(pick -> group[pick.offer()] == group[offer])
                                .count()
                        >= max) {
            return new Block(
                    Stage.RANK,
                    () -> "The reply already has %d offers of this category, and the flow allows %d."
                            .formatted(max, max));
        }
        Gates gates = new Gates(candidate.plan(), situation);
        List<Target> before =
                turn.before().stream().map(pick -> pick.option().target()).toList();
        Block block = null;
        for (Option option : candidate.options()) {
            if (Objects.equals(option.spot(), turn.spot())) {
                block = Gates.first(
                        listener -> gates.obeysPolicies(option.trial().after(before), listener));
                if (block == null) {
                    return null;
                }
            }
        }
        return block;
    }

    private Explanation scored(Candidate candidate, Explanation.Verdict verdict, String reason) {
        OfferPlan plan = candidate.plan();
        Trial trial = candidate.options().get(0).trial();
        List<Contribution> contributions = situation
                .treatment()
                .assessor()
                .explain(plan.id(), trial.target().channelId(), trial.facts());
        return new Explanation(
                plan.id(),
                plan.offer().name(),
                verdict,
                Stage.RANK,
                reason,
                null,
                candidate.score(),
                candidate.factors(),
                contributions.stream().limit(CONTRIBUTIONS_SHOWN).toList());
    }

    private static Explanation blocked(OfferPlan plan, Block block) {
        return new Explanation(
                plan.id(),
                plan.offer().name(),
                Explanation.Verdict.BLOCKED,
                block.stage(),
                block.reason(),
                block.ruleId(),
                null,
                null,
                List.of());
    }

    private static String rounded(Candidate candidate) {
        return String.format(Locale.ROOT, "%.4f", candidate.score());
    }
}
