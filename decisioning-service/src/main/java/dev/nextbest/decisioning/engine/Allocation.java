package dev.nextbest.decisioning.engine;

import dev.nextbest.common.text.Text;
import dev.nextbest.decisioning.check.Trial;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/**
 * Gives the best candidates to the requested placements, in order and without repeats. Each is checked against the
 * policies once more with the earlier picks counted, so that one reply cannot overshoot a cap.
 */
final class Allocation {
    private final List<Candidate> ranked;
    private final Situation situation;
    private final Map<String, Block> blocks;
    private final SplittableRandom random;
    private final int limit;
    private final List<Pick> picks = new ArrayList<>();

    /** @param blocks gains the candidates that the reply's other offers ruled out */
    Allocation(List<Candidate> ranked, Situation situation, Map<String, Block> blocks) {
        this.ranked = ranked;
        this.situation = situation;
        this.blocks = blocks;
        this.random = new SplittableRandom(situation.seed());
        this.limit = Math.min(situation.limit(), situation.flow().rank().maxCandidates());
    }

    List<Pick> fill() {
        List<Venues.Spot> spots = situation.venue().spots();
        if (spots.isEmpty()) {
            fill(null, limit);
        }
        spots.forEach(spot -> fill(spot, Math.min(limit, picks.size() + spot.slots())));
        spots.stream()
                .filter(spot -> spot.atomic()
                        && picks.stream()
                                .noneMatch(pick -> spot.equals(pick.option().spot())))
                .toList()
                .forEach(this::emptyChannel);
        return picks;
    }

    private void fill(Venues.@Nullable Spot spot, int end) {
        for (Iterator<Candidate> next = ranked.iterator(); next.hasNext() && picks.size() < end; ) {
            Candidate candidate = next.next();
            if (picks.stream()
                            .noneMatch(pick -> pick.candidate()
                                    .plan()
                                    .id()
                                    .equals(candidate.plan().id()))
                    && hasRoomInCategory(candidate)) {
                Gates gates = new Gates(candidate.plan(), situation);
                List<Option> open = candidate.options().stream()
                        .filter(option -> Objects.equals(option.spot(), spot) && stillAllowed(option, gates))
                        .toList();
                if (!open.isEmpty()) {
                    picks.add(new Pick(candidate, draw(preferred(open, gates))));
                }
            }
        }
    }

    private boolean hasRoomInCategory(Candidate candidate) {
        int max = situation.flow().rank().maxPerCategory();
        if (candidate.mandatory()
                || picks.stream()
                                .filter(pick -> pick.candidate().group().equals(candidate.group()))
                                .count()
                        < max) {
            return true;
        }
        blocks.put(
                candidate.plan().id(),
                new Block(
                        Stage.RANK,
                        () -> "The reply already has %d offers of this category, and the flow allows %d."
                                .formatted(max, max)));
        return false;
    }

    private boolean stillAllowed(Option option, Gates gates) {
        Trial trial = option.trial()
                .after(picks.stream().map(pick -> pick.option().target()).toList());
        Block block = picks.isEmpty() ? null : Gates.first(listener -> gates.obeysPolicies(trial, listener));
        if (block != null) {
            blocks.put(option.target().offerId(), block);
        }
        return block == null;
    }

    private void emptyChannel(Venues.Spot empty) {
        picks.removeIf(pick -> empty.channelId().equals(pick.option().target().channelId()));
        Block block = new Block(
                Stage.PLACEMENT,
                () -> "The placements are atomic, so all must be filled, but %s is empty."
                        .formatted(Text.quote(empty.name())));
        ranked.stream()
                .filter(candidate -> candidate.options().stream()
                        .anyMatch(option ->
                                empty.channelId().equals(option.target().channelId())))
                .forEach(candidate -> blocks.put(candidate.plan().id(), block));
    }

    /** The best match and, among equals, creatives made for the placement before those for its whole channel. */
    private static List<Option> preferred(List<Option> open, Gates gates) {
        Comparator<Option> preference = Comparator.comparingDouble(gates::fit).thenComparing(Option::tailored);
        Option best = Collections.max(open, preference);
        return open.stream()
                .filter(option -> preference.compare(option, best) == 0)
                .toList();
    }

    private Option draw(List<Option> options) {
        int ticket = random.nextInt(options.stream().mapToInt(Option::weight).sum());
        int index = 0;
        while (ticket >= options.get(index).weight()) {
            ticket -= options.get(index++).weight();
        }
        return options.get(index);
    }
}
