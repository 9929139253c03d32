package dev.nextbest.decisioning.engine;

import static java.util.Objects.requireNonNull;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** The result of the pipeline. Explanations are read off it afterwards, so asking for them cannot change it. */
public final class Decision {
    private final List<Pick> picks;
    private final List<Candidate> ranked;
    private final Map<String, Block> blocks;
    private final List<OfferPlan> offers;

    Decision(List<Pick> picks, List<Candidate> ranked, Map<String, Block> blocks, List<OfferPlan> offers) {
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

    /** Every offer: the selected by rank, the outranked by score, then the blocked. */
    public List<Explanation> explain() {
        Map<String, Explanation> byOffer = new LinkedHashMap<>();
        for (Pick pick : picks) {
            byOffer.put(pick.candidate().plan().id(), selected(pick.candidate(), byOffer.size() + 1));
        }
        ranked.stream()
                .filter(candidate -> !blocks.containsKey(candidate.plan().id()))
                .forEach(candidate -> byOffer.computeIfAbsent(candidate.plan().id(), id -> outranked(candidate)));
        offers.forEach(plan -> byOffer.computeIfAbsent(plan.id(), id -> blocked(plan, requireNonNull(blocks.get(id)))));
        return List.copyOf(byOffer.values());
    }

    private Explanation selected(Candidate candidate, int rank) {
        String reason = candidate.mandatory()
                ? "Rank %d, because it is mandatory: %s"
                        .formatted(rank, candidate.plan().offer().mandatoryReason())
                : "Rank %d of %d that qualified, with a score of %s."
                        .formatted(rank, ranked.size(), rounded(candidate));
        return scored(candidate, Explanation.Verdict.SELECTED, reason);
    }

    private Explanation outranked(Candidate candidate) {
        Candidate weakest =
                picks.stream().map(Pick::candidate).max(Candidate.BEST_FIRST).orElseThrow();
        String reason = Candidate.BEST_FIRST.compare(weakest, candidate) > 0
                ? "Its score is %s, but the slots that it fits went to better offers, or to other categories."
                        .formatted(rounded(candidate))
                : "Its score is %s, but it had to beat %s to be among the top %d."
                        .formatted(rounded(candidate), rounded(weakest), picks.size());
        return scored(candidate, Explanation.Verdict.OUTRANKED, reason);
    }

    private static Explanation scored(Candidate candidate, Explanation.Verdict verdict, String reason) {
        OfferPlan plan = candidate.plan();
        return new Explanation(
                plan.id(),
                plan.offer().name(),
                verdict,
                Stage.RANK,
                reason,
                null,
                candidate.score(),
                candidate.factors());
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
                null);
    }

    private static String rounded(Candidate candidate) {
        return String.format(Locale.ROOT, "%.4f", candidate.score());
    }
}
