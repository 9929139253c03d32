package dev.nextbest.decisioning.engine;

import dev.nextbest.decisioning.flow.Nodes;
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
 * treatment's exploration, and the rest are the best that remain.
 */
final class Allocation {
    private static final int NONE = -1;

    /**
     * One search for an offer, kept for explaining.
     *
     * @param before the picks that had been made
     * @param best the offer that it found, if any
     */
    record Turn(Venues.@Nullable Spot spot, List<Pick> before, int best) {
        boolean foundNothing() {
            return best == NONE;
        }
    }

    final List<Pick> picks = new ArrayList<>();
    final List<Turn> turns = new ArrayList<>();

    /** The atomic placements that stayed empty, and so emptied their channels. */
    final List<Venues.Spot> unfilled = new ArrayList<>();

    private final Ranking ranking;
    private final Screening screening;
    private final Lineup lineup;
    private final Situation situation;
    private final SplittableRandom random;
    private final boolean[] available;
    private final byte[] picksInGroup;
    private final boolean diverse;
    private int accountedFor;

    Allocation(Ranking ranking) {
        this.ranking = ranking;
        this.screening = ranking.screening;
        this.lineup = screening.lineup;
        this.situation = screening.situation;
        this.random = new SplittableRandom(situation.seed());
        this.available = screening.open.clone();
        this.picksInGroup = new byte[lineup.offers.size()];
        this.diverse = situation.flow().rank().method() == Nodes.RankMethod.DIVERSITY;
        fill(Math.min(situation.limit(), situation.flow().rank().maxCandidates()));
    }

    private void fill(int limit) {
        List<Venues.Spot> spots = situation.venue().spots();
        if (spots.isEmpty()) {
            fill(null, limit);
        }
        spots.forEach(spot -> fill(spot, Math.min(limit, picks.size() + spot.slots())));
        for (Venues.Spot spot : spots) {
            if (spot.atomic()
                    && picks.stream()
                            .noneMatch(pick -> spot.equals(pick.option().spot()))) {
                unfilled.add(spot);
            }
        }
        unfilled.forEach(spot -> picks.removeIf(
                pick -> spot.channelId().equals(pick.option().target().channelId())));
    }

    private void fill(Venues.@Nullable Spot spot, int end) {
        boolean mayDraw = situation.treatment().explores();
        while (picks.size() < end) {
            accountForLastPick();
            int best = best(spot);
            turns.add(new Turn(spot, List.copyOf(picks), best));
            if (best == NONE) {
                return;
            }
            boolean drawn = mayDraw && !ranking.isMandatory(best) && ranking.scoresAboveZero(best);
            mayDraw &= ranking.isMandatory(best);
            int[] contenders = drawn ? rivals(best, spot) : new int[] {best};
            pick(new Draw(lineup.offers, contenders, drawn ? ranking.chances(contenders) : new double[] {1}), spot);
        }
    }

    private void pick(Draw draw, Venues.@Nullable Spot spot) {
        int winner = draw.settle(random);
        int offer = draw.offer(winner);
        picks.add(new Pick(
                ranking.candidate(offer),
                byWeight(preferred(offer, spot)),
                draw,
                winner,
                ranking.scoresBelow(offer, draw.offer(0))));
    }

    private void accountForLastPick() {
        if (accountedFor == picks.size()) {
            return;
        }
        int picked = picks.get(accountedFor++).offer();
        close(picked);
        if (++picksInGroup[lineup.group[picked]] >= situation.flow().rank().maxPerCategory()) {
            IntStream.of(ranking.qualified)
                    .filter(offer -> lineup.group[offer] == lineup.group[picked] && !ranking.isMandatory(offer))
                    .forEach(this::close);
        }
        screening.closeAfter(picks.stream().map(pick -> pick.option().target()).toList(), available);
    }

    private void close(int offer) {
        Arrays.fill(available, lineup.firstSlot[offer], lineup.firstSlot[offer + 1], false);
    }

    private int best(Venues.@Nullable Spot spot) {
        int best = NONE;
        for (int offer : ranking.qualified) {
            if ((best == NONE || comesBefore(offer, best)) && fits(offer, spot)) {
                best = offer;
            }
        }
        return best;
    }

    private boolean comesBefore(int one, int other) {
        return round(one) == round(other) ? ranking.compare(one, other) < 0 : round(one) < round(other);
    }

    /** With diversity, no category gets a second offer while another can have its first. */
    private int round(int offer) {
        return diverse && !ranking.isMandatory(offer) ? picksInGroup[lineup.group[offer]] : 0;
    }

    /** The best, and then those that could take its place. */
    private int[] rivals(int best, Venues.@Nullable Spot spot) {
        int[] rivals = new int[ranking.qualified.length];
        rivals[0] = best;
        int count = 1;
        for (int offer : ranking.qualified) {
            if (offer != best && ranking.scoresAboveZero(offer) && round(offer) == round(best) && fits(offer, spot)) {
                rivals[count++] = offer;
            }
        }
        return Arrays.copyOf(rivals, count);
    }

    private boolean fits(int offer, Venues.@Nullable Spot spot) {
        for (int slot = lineup.firstSlot[offer]; slot < lineup.firstSlot[offer + 1]; slot++) {
            if (isAvailable(slot, spot)) {
                return true;
            }
        }
        return false;
    }

    private boolean isAvailable(int slot, Venues.@Nullable Spot spot) {
        return available[slot]
                && (spot == null || spot.id().equals(lineup.slots[slot].target().placementId()));
    }

    /** The best match and, among equals, creatives made for the placement before those for its whole channel. */
    private List<Option> preferred(int offer, Venues.@Nullable Spot spot) {
        Comparator<Integer> preference = Comparator.<Integer>comparingDouble(slot -> screening.fit[slot])
                .thenComparing(slot -> lineup.slots[slot].tailored());
        List<Integer> open = IntStream.range(lineup.firstSlot[offer], lineup.firstSlot[offer + 1])
                .filter(slot -> isAvailable(slot, spot))
                .boxed()
                .toList();
        Integer best = Collections.max(open, preference);
        return open.stream()
                .filter(slot -> preference.compare(slot, best) == 0)
                .map(screening::option)
                .toList();
    }

    private Option byWeight(List<Option> options) {
        int ticket = random.nextInt(options.stream().mapToInt(Option::weight).sum());
        int index = 0;
        while (ticket >= options.get(index).weight()) {
            ticket -= options.get(index++).weight();
        }
        return options.get(index);
    }
}
