package dev.nextbest.decisioning.engine;

import dev.nextbest.decisioning.catalog.flow.NodeConfigs;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Gives the best offers to the requested placements, in order and without repeats. After each pick the policies close
 * what it rules out, so that one reply cannot overshoot a cap. The first offer of each placement is drawn by the
 * treatment's exploration, and the rest are the best that remain. A slot stays empty if no offer is worth showing.
 */
final class PlacementAllocator {
    private static final int NONE = -1;

    /**
     * One search for an offer, kept for explaining.
     *
     * @param before the picks that had been made
     * @param best the offer that it found, if any
     */
    record Turn(ChannelResolver.@Nullable ResolvedPlacement placement, List<SelectedOffer> before, int best) {
        boolean foundNothing() {
            return best == NONE;
        }
    }

    final List<SelectedOffer> picks = new ArrayList<>();
    final List<Turn> turns = new ArrayList<>();

    /** The atomic placements that stayed empty, and so emptied their channels. */
    final List<ChannelResolver.ResolvedPlacement> unfilled = new ArrayList<>();

    private final Ranking ranking;
    private final CandidateFilter candidateFilter;
    private final CandidateIndex candidates;
    private final DecisionContext context;
    private final SplittableRandom random;
    private final boolean[] available;
    private final byte[] picksInGroup;
    private final boolean diverse;
    private int accountedFor;

    /** Whether exploration has drawn to make no offer, though one was worth showing. */
    boolean declined;

    /** The one that gave the reply its first offer, or else the last. */
    @Nullable
    ExplorationSample firstDraw;

    PlacementAllocator(Ranking ranking) {
        this.ranking = ranking;
        this.candidateFilter = ranking.candidateFilter;
        this.candidates = candidateFilter.candidates;
        this.context = candidateFilter.context;
        this.random = new SplittableRandom(context.seed());
        this.available = candidateFilter.open.clone();
        this.picksInGroup = new byte[candidates.offers.size()];
        this.diverse = context.flow().rank().method() == NodeConfigs.RankMethod.DIVERSITY;
        if (!context.strategy().control()) {
            fill(Math.min(context.limit(), context.flow().rank().maxCandidates()));
        }
    }

    private void fill(int limit) {
        List<ChannelResolver.ResolvedPlacement> placements =
                context.channelContext().placements();
        if (placements.isEmpty()) {
            fill(null, limit);
        }
        placements.forEach(placement -> fill(placement, Math.min(limit, picks.size() + placement.slots())));
        for (ChannelResolver.ResolvedPlacement placement : placements) {
            if (placement.atomic()
                    && picks.stream()
                            .noneMatch(pick -> placement.equals(pick.variant().placement()))) {
                unfilled.add(placement);
            }
        }
        unfilled.forEach(placement -> picks.removeIf(
                pick -> placement.channelId().equals(pick.variant().target().channelId())));
    }

    private void fill(ChannelResolver.@Nullable ResolvedPlacement placement, int end) {
        boolean mayDraw = context.strategy().explores();
        Ranking order = ranking;
        while (picks.size() < end && !declined) {
            accountForLastPick();
            order = order.forSlot(placement, available);
            int best = best(order, placement);
            turns.add(new Turn(placement, List.copyOf(picks), best));
            if (best == NONE || !pick(order, contest(order, best, placement, mayDraw), placement)) {
                return;
            }
            mayDraw &= order.isMandatory(best);
        }
    }

    private ExplorationSample contest(
            Ranking order, int best, ChannelResolver.@Nullable ResolvedPlacement placement, boolean mayDraw) {
        boolean worthShowing = order.isWorthShowing(best);
        int[] rivals = mayDraw && !order.isMandatory(best) && (!worthShowing || order.isWorthTrying(best))
                ? rivals(order, best, placement)
                : new int[0];
        return rivals.length > 0
                ? order.draw(rivals, picks.isEmpty())
                : new ExplorationSample(
                        candidates.offers, new int[] {worthShowing ? best : ExplorationSample.NO_OFFER}, new double[] {1
                        });
    }

    /** False if the slot stays empty. */
    private boolean pick(Ranking order, ExplorationSample draw, ChannelResolver.@Nullable ResolvedPlacement placement) {
        firstDraw = picks.isEmpty() ? draw : firstDraw;
        int winner = draw.settle(random);
        int offer = draw.offer(winner);
        if (offer == ExplorationSample.NO_OFFER) {
            declined = winner > 0;
            return false;
        }
        CreativeDraw creatives = CreativeDraw.among(
                candidates.offers.get(offer),
                preferred(order, offer, placement),
                context.strategy().creativeScorer(),
                random);
        return picks.add(new SelectedOffer(
                order.candidate(offer), creatives, draw, winner, order.scoresBelow(offer, draw.offer(0))));
    }

    private void accountForLastPick() {
        if (accountedFor == picks.size()) {
            return;
        }
        int picked = picks.get(accountedFor++).offer();
        close(picked);
        if (++picksInGroup[candidates.group[picked]] >= context.flow().rank().maxPerCategory()) {
            IntStream.of(ranking.qualified)
                    .filter(offer -> candidates.group[offer] == candidates.group[picked] && !ranking.isMandatory(offer))
                    .forEach(this::close);
        }
        candidateFilter.closeAfter(
                picks.stream().map(pick -> pick.variant().target()).toList(), available);
    }

    private void close(int offer) {
        Arrays.fill(available, candidates.firstVariant[offer], candidates.firstVariant[offer + 1], false);
    }

    private int best(Ranking order, ChannelResolver.@Nullable ResolvedPlacement placement) {
        int best = NONE;
        for (int offer : order.qualified) {
            if ((best == NONE || comesBefore(order, offer, best)) && fits(offer, placement)) {
                best = offer;
            }
        }
        return best;
    }

    private boolean comesBefore(Ranking order, int one, int other) {
        boolean byKey = round(one) == round(other) || order.isWorthShowing(one) != order.isWorthShowing(other);
        return byKey ? order.compare(one, other) < 0 : round(one) < round(other);
    }

    /** With diversity, no category gets a second offer while another can have its first. */
    private int round(int offer) {
        return diverse && !ranking.isMandatory(offer) ? picksInGroup[candidates.group[offer]] : 0;
    }

    /** The best, and then those that could take its place. */
    private int[] rivals(Ranking order, int best, ChannelResolver.@Nullable ResolvedPlacement placement) {
        int[] rivals = new int[order.qualified.length];
        rivals[0] = best;
        int count = order.isWorthTrying(best) ? 1 : 0;
        for (int offer : order.qualified) {
            if (offer != best && order.isWorthTrying(offer) && round(offer) == round(best) && fits(offer, placement)) {
                rivals[count++] = offer;
            }
        }
        return Arrays.copyOf(rivals, count);
    }

    private boolean fits(int offer, ChannelResolver.@Nullable ResolvedPlacement placement) {
        for (int variant = candidates.firstVariant[offer]; variant < candidates.firstVariant[offer + 1]; variant++) {
            if (isAvailable(variant, placement)) {
                return true;
            }
        }
        return false;
    }

    private boolean isAvailable(int variant, ChannelResolver.@Nullable ResolvedPlacement placement) {
        return available[variant] && (placement == null || candidates.isIn(variant, placement));
    }

    /** The best match and, among equals, creatives made for the placement before those for its whole channel. */
    private List<ScoredVariant> preferred(
            Ranking order, int offer, ChannelResolver.@Nullable ResolvedPlacement placement) {
        Comparator<Integer> preference = Comparator.<Integer>comparingDouble(variant -> candidateFilter.fit[variant])
                .thenComparing(variant -> candidates.variants[variant].tailored());
        List<Integer> open = IntStream.range(candidates.firstVariant[offer], candidates.firstVariant[offer + 1])
                .filter(variant -> isAvailable(variant, placement) && order.allows(offer, variant))
                .boxed()
                .toList();
        Integer best = Collections.max(open, preference);
        return open.stream()
                .filter(variant -> preference.compare(variant, best) == 0)
                .map(candidateFilter::variant)
                .toList();
    }
}
