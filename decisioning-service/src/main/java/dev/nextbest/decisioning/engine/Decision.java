package dev.nextbest.decisioning.engine;

import static java.util.Objects.requireNonNull;

import dev.nextbest.decisioning.check.Trial;
import dev.nextbest.decisioning.scoring.Assessor;
import dev.nextbest.decisioning.scoring.Contribution;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** The result of the pipeline. Explanations are read off it afterwards, so asking for them cannot change it. */
public final class Decision {
    private static final int CONTRIBUTIONS_SHOWN = 10;

    private final List<Pick> picks;
    private final List<Candidate> ranked;
    private final Map<String, Block> blocks;
    private final List<OfferPlan> offers;
    private final Assessor assessor;

    Decision(
            List<Pick> picks,
            List<Candidate> ranked,
            Map<String, Block> blocks,
            List<OfferPlan> offers,
            Assessor assessor) {
        this.assessor = assessor;
        this.picks = picks;
        this.ranked = ranked;
        this.blocks = blocks;
        this.offers = offers;
    }

    /** Rank 1 first. */
    public List<Pick> picks() {
        return picks;
    }

    public int qualified() {
        return ranked.size();
    }

    /** By their ordinals. */
    public BitSet qualifiedOffers() {
        BitSet ordinals = new BitSet();
        ranked.forEach(candidate -> ordinals.set(candidate.plan().ordinal()));
        return ordinals;
    }

    /** Every offer: the selected by rank, the outranked by score, then the blocked. */
    public List<Explanation> explain() {
        Map<String, Explanation> byOffer = new LinkedHashMap<>();
        for (Pick pick : picks) {
            byOffer.put(pick.candidate().plan().id(), selected(pick, byOffer.size() + 1));
        }
        ranked.stream()
                .filter(candidate -> !blocks.containsKey(candidate.plan().id()))
                .forEach(candidate -> byOffer.computeIfAbsent(candidate.plan().id(), id -> outranked(candidate)));
        offers.forEach(plan -> byOffer.computeIfAbsent(plan.id(), id -> blocked(plan, requireNonNull(blocks.get(id)))));
        return List.copyOf(byOffer.values());
    }

    private Explanation selected(Pick pick, int rank) {
        Candidate candidate = pick.candidate();
        String reason = candidate.mandatory()
                ? "Rank %d, because it is mandatory: %s"
                        .formatted(rank, candidate.plan().offer().mandatoryReason())
                : "Rank %d of %d that qualified, with a score of %s."
                        .formatted(rank, ranked.size(), rounded(candidate));
        return scored(candidate, Explanation.Verdict.SELECTED, pick.explored() ? reason + tried(pick) : reason);
    }

    private static String tried(Pick pick) {
        return String.format(
                Locale.ROOT,
                " It was tried, with a chance of %.2g%%, in place of an offer that scored %s, so that the model keeps learning.",
                100 * pick.probability(),
                rounded(pick.draw().contenders().get(0)));
    }

    private Explanation outranked(Candidate candidate) {
        if (picks.stream()
                .anyMatch(pick ->
                        pick.draw().contenders().subList(0, pick.position()).contains(candidate))) {
            return scored(
                    candidate,
                    Explanation.Verdict.OUTRANKED,
                    "Its score is %s, but another offer was drawn for the slot, so that the model keeps learning."
                            .formatted(rounded(candidate)));
        }
        Candidate weakest = picks.stream()
                .map(pick -> pick.draw().contenders().get(0))
                .max(Candidate.BEST_FIRST)
                .orElseThrow();
        String reason = Candidate.BEST_FIRST.compare(weakest, candidate) > 0
                ? "Its score is %s, but the slots that it fits went to better offers, or to other categories."
                        .formatted(rounded(candidate))
                : "Its score is %s, but it had to beat %s to be among the top %d."
                        .formatted(rounded(candidate), rounded(weakest), picks.size());
        return scored(candidate, Explanation.Verdict.OUTRANKED, reason);
    }

    private Explanation scored(Candidate candidate, Explanation.Verdict verdict, String reason) {
        OfferPlan plan = candidate.plan();
        Trial trial = candidate.options().get(0).trial();
        List<Contribution> contributions =
                assessor.explain(plan.id(), trial.target().channelId(), trial.facts());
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
