package dev.nextbest.decisioning.engine;

import static java.util.Objects.requireNonNullElseGet;

import dev.nextbest.common.text.NumberFormats;
import dev.nextbest.common.text.Text;
import dev.nextbest.decisioning.catalog.constraint.RuleContext;
import dev.nextbest.decisioning.core.contacthistory.Target;
import dev.nextbest.decisioning.ml.scoring.Contribution;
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
    private static final String IN_CONTROL_GROUP =
            "The customer is in the flow's control group, which gets no offer, so that its uplift can be measured.";

    private final Ranking ranking;
    private final PlacementAllocator allocation;
    private final DecisionContext context;

    Explainer(Ranking ranking, PlacementAllocator allocation) {
        this.ranking = ranking;
        this.allocation = allocation;
        this.context = ranking.candidateFilter.context;
    }

    List<Explanation> explain(List<OfferPlan> offers) {
        Map<String, Explanation> byOffer = new LinkedHashMap<>();
        Map<String, Rejection> crowdedOut = new HashMap<>();
        for (SelectedOffer pick : allocation.picks) {
            byOffer.put(pick.candidate().plan().id(), selected(pick, byOffer.size() + 1));
        }
        for (int offer :
                IntStream.of(ranking.qualified).boxed().sorted(ranking::compare).toList()) {
            Candidate candidate = ranking.candidate(offer);
            String id = candidate.plan().id();
            if (context.strategy().control()) {
                byOffer.put(id, scored(candidate, Explanation.Verdict.BLOCKED, IN_CONTROL_GROUP));
            } else if (!byOffer.containsKey(id)) {
                crowdedOut(offer, candidate)
                        .ifPresentOrElse(
                                rejection -> crowdedOut.put(id, rejection),
                                () -> byOffer.put(id, outranked(offer, candidate)));
            }
        }
        offers.forEach(plan -> byOffer.computeIfAbsent(
                plan.id(),
                id -> blocked(
                        plan,
                        requireNonNullElseGet(
                                crowdedOut.get(id), () -> DecisionEngine.furthestRejection(plan, context)))));
        return List.copyOf(byOffer.values());
    }

    private Explanation selected(SelectedOffer pick, int rank) {
        Candidate candidate = pick.candidate();
        String reason = candidate.mandatory()
                ? "Rank %d, because it is mandatory: %s"
                        .formatted(rank, candidate.plan().offer().mandatoryReason())
                : "Rank %d of %d that qualified, with %s of %s."
                        .formatted(
                                rank,
                                ranking.qualified.length,
                                candidate.valuation() == null ? "a score" : "a worth",
                                rounded(candidate));
        if (pick.explored()) {
            int best = pick.draw().offer(0);
            reason += String.format(
                    Locale.ROOT,
                    " It was tried, with a chance of %.3g%%, in place of %s, so that the model keeps learning.",
                    100 * pick.probability(),
                    best == ExplorationSample.NO_OFFER
                            ? "making no offer"
                            : "an offer that scored " + rounded(ranking.candidate(best)));
        }
        return scored(
                candidate,
                Explanation.Verdict.SELECTED,
                reason + pick.creatives().inWords());
    }

    private Explanation outranked(int offer, Candidate candidate) {
        if (!ranking.isWorthShowing(offer)) {
            return scored(
                    candidate, Explanation.Verdict.OUTRANKED, "It is left out, because its worth is not above 0.");
        }
        if (allocation.declined) {
            return scored(
                    candidate,
                    Explanation.Verdict.OUTRANKED,
                    "No offer was made this time, so that the model keeps learning what happens without one.");
        }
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
                .filter(best -> best != ExplorationSample.NO_OFFER)
                .max(ranking::compare)
                .orElse(offer);
        String reason = ranking.compare(offer, weakest) <= 0
                ? "Its score is %s, but the slots that it fits went to better offers, or to other categories."
                        .formatted(rounded(candidate))
                : "Its score is %s, but it had to beat %s to be among the top %d."
                        .formatted(rounded(candidate), rounded(ranking.candidate(weakest)), allocation.picks.size());
        return scored(candidate, Explanation.Verdict.OUTRANKED, reason);
    }

    /** What kept an offer that qualified out of the reply, if its score did not. */
    private Optional<Rejection> crowdedOut(int offer, Candidate candidate) {
        return allocation.unfilled.stream()
                .filter(placement -> candidate.variants().stream()
                        .anyMatch(variant ->
                                placement.channelId().equals(variant.target().channelId())))
                .findFirst()
                .map(placement -> new Rejection(
                        Stage.PLACEMENT,
                        () -> "The placements are atomic, so all must be filled, but %s is empty."
                                .formatted(Text.quote(placement.name()))))
                .or(() -> allocation.turns.stream()
                        .filter(turn -> turn.foundNothing() || ranking.compare(offer, turn.best()) < 0)
                        .flatMap(turn -> Stream.ofNullable(rejectionIn(turn, offer, candidate)))
                        .findFirst());
    }

    /** Null if one of its options was still open in that turn, or it has none for that placement. */
    private @Nullable Rejection rejectionIn(PlacementAllocator.Turn turn, int offer, Candidate candidate) {
        int[] group = ranking.candidateFilter.candidates.group;
        int max = context.flow().rank().maxPerCategory();
        if (!candidate.mandatory()
                && turn.before().stream()
                                .filter(pick -> group[pick.offer()] == group[offer])
                                .count()
                        >= max) {
            return new Rejection(
                    Stage.RANK,
                    () -> "The reply already has %d offers of this category, and the flow allows %d."
                            .formatted(max, max));
        }
        ExplainingFilter explainingFilter = new ExplainingFilter(candidate.plan(), context);
        List<Target> before =
                turn.before().stream().map(pick -> pick.variant().target()).toList();
        Rejection rejection = null;
        for (ScoredVariant variant : candidate.variants()) {
            if (Objects.equals(variant.placement(), turn.placement())) {
                rejection = ExplainingFilter.first(listener ->
                        explainingFilter.obeysPolicies(variant.ruleContext().after(before), listener));
                if (rejection == null) {
                    return null;
                }
            }
        }
        return rejection;
    }

    private Explanation scored(Candidate candidate, Explanation.Verdict verdict, String reason) {
        OfferPlan plan = candidate.plan();
        RuleContext ruleContext = candidate.variants().get(0).ruleContext();
        List<Contribution> contributions =
                context.strategy().scorer().explain(plan.scoringTarget(ruleContext.target()), ruleContext.facts());
        Valuation valuation = candidate.valuation();
        return new Explanation(
                plan.id(),
                plan.offer().name(),
                verdict,
                Stage.RANK,
                valuation == null
                        ? reason
                        : reason + " " + valuation.inWords(candidate.factors().propensity()),
                null,
                candidate.score(),
                candidate.factors(),
                contributions.stream().limit(CONTRIBUTIONS_SHOWN).toList(),
                valuation);
    }

    private static Explanation blocked(OfferPlan plan, Rejection rejection) {
        return new Explanation(
                plan.id(),
                plan.offer().name(),
                Explanation.Verdict.BLOCKED,
                rejection.stage(),
                rejection.reason(),
                rejection.ruleId(),
                null,
                null,
                List.of(),
                null);
    }

    private static String rounded(Candidate candidate) {
        return candidate.valuation() == null
                ? String.format(Locale.ROOT, "%.4f", candidate.score())
                : NumberFormats.money(candidate.score());
    }
}
