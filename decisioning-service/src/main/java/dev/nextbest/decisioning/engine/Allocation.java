package dev.nextbest.decisioning.engine;

import dev.nextbest.common.text.Text;
import dev.nextbest.decisioning.check.Trial;
import dev.nextbest.decisioning.flow.Nodes;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/**
 * Gives the best candidates to the requested placements, in order and without repeats. Each is checked against the
 * policies once more with the earlier picks counted, so that one reply cannot overshoot a cap. The first offer of each
 * placement is drawn by the treatment's exploration, and the rest are the best that remain.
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
        List<Candidate> waiting = new ArrayList<>(ranked);
        picks.forEach(pick -> waiting.removeIf(candidate ->
                candidate.plan().id().equals(pick.candidate().plan().id())));
        boolean mayDraw = situation.treatment().explores();
        while (picks.size() < end && bringNextToFront(waiting, spot)) {
            Candidate best = waiting.get(0);
            Draw draw = mayDraw && !best.mandatory() && best.score() > 0
                    ? Draw.among(rivals(waiting, spot), situation.treatment())
                    : Draw.certain(best);
            mayDraw &= best.mandatory();
            int position = draw.chances().length == 1 ? 0 : draw.settle(random);
            Candidate winner = draw.contenders().get(position);
            picks.add(new Pick(
                    draw(preferred(open(winner, spot), new Gates(winner.plan(), situation))), draw, position));
            waiting.removeIf(
                    candidate -> candidate.plan().id().equals(winner.plan().id()));
        }
    }

    /** False if none is left. Those that are ruled out leave, since further picks cannot let them back in. */
    private boolean bringNextToFront(List<Candidate> waiting, Venues.@Nullable Spot spot) {
        if (situation.flow().rank().method() == Nodes.RankMethod.DIVERSITY) {
            waiting.sort(Comparator.comparingLong(this::round).thenComparing(Candidate.BEST_FIRST));
        }
        int closed = 0;
        while (closed < waiting.size() && open(waiting.get(closed), spot).isEmpty()) {
            closed++;
        }
        waiting.subList(0, closed).clear();
        return !waiting.isEmpty();
    }

    /** Those that could take the slot of the first. */
    private List<Candidate> rivals(List<Candidate> waiting, Venues.@Nullable Spot spot) {
        long round = round(waiting.get(0));
        return waiting.stream()
                .filter(candidate -> candidate.score() > 0
                        && round(candidate) == round
                        && !open(candidate, spot).isEmpty())
                .toList();
    }

    /** With diversity, no category gets a second offer while another can have its first. */
    private long round(Candidate candidate) {
        return situation.flow().rank().method() != Nodes.RankMethod.DIVERSITY || candidate.mandatory()
                ? 0
                : picksInGroup(candidate);
    }

    private long picksInGroup(Candidate candidate) {
        long count = 0;
        for (Pick pick : picks) {
            count += pick.candidate().group().equals(candidate.group()) ? 1 : 0;
        }
        return count;
    }

    private List<Option> open(Candidate candidate, Venues.@Nullable Spot spot) {
        if (!hasRoomInCategory(candidate)) {
            return List.of();
        }
        Gates gates = new Gates(candidate.plan(), situation);
        return candidate.options().stream()
                .filter(option -> Objects.equals(option.spot(), spot) && stillAllowed(option, gates))
                .toList();
    }

    private boolean hasRoomInCategory(Candidate candidate) {
        int max = situation.flow().rank().maxPerCategory();
        if (candidate.mandatory() || picksInGroup(candidate) < max) {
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
