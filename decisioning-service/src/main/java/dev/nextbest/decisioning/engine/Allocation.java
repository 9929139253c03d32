package dev.nextbest.decisioning.engine;

import static java.util.Objects.requireNonNull;

import dev.nextbest.common.text.Text;
import dev.nextbest.decisioning.condition.Facts;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/** Gives the best candidates to the requested placements, in order and without repeats, and draws their creatives. */
final class Allocation {
    private final List<Candidate> ranked;
    private final Situation situation;
    private final Map<String, Block> blocks;
    private final SplittableRandom random;
    private final List<Pick> picks = new ArrayList<>();

    /** @param blocks gains the candidates that no placement would take */
    Allocation(List<Candidate> ranked, Situation situation, Map<String, Block> blocks) {
        this.ranked = ranked;
        this.situation = situation;
        this.blocks = blocks;
        this.random = new SplittableRandom(situation.seed());
    }

    List<Pick> fill() {
        List<Venues.Spot> spots = situation.venue().spots();
        if (spots.isEmpty()) {
            ranked.stream()
                    .limit(situation.limit())
                    .forEach(candidate -> picks.add(new Pick(candidate, draw(candidate.creatives()), null)));
            return picks;
        }
        ranked.forEach(this::blockIfUntargeted);
        spots.forEach(this::fill);
        spots.stream()
                .filter(spot -> spot.atomic() && picks.stream().noneMatch(pick -> spot.equals(pick.spot())))
                .toList()
                .forEach(this::emptyChannel);
        return picks;
    }

    private void fill(Venues.Spot spot) {
        int end = Math.min(situation.limit(), picks.size() + spot.placement().maxSlots());
        for (Candidate candidate : ranked) {
            if (picks.size() < end
                    && takes(spot, candidate)
                    && picks.stream()
                            .noneMatch(pick -> pick.candidate()
                                    .plan()
                                    .id()
                                    .equals(candidate.plan().id()))) {
                picks.add(new Pick(candidate, draw(creativesFor(spot, candidate)), spot));
            }
        }
    }

    private boolean takes(Venues.Spot spot, Candidate candidate) {
        return !creativesFor(spot, candidate).isEmpty() && spot.targeting().holds(facts(candidate));
    }

    private void blockIfUntargeted(Candidate candidate) {
        List<Venues.Spot> spots = situation.venue().spots();
        if (spots.stream().noneMatch(spot -> takes(spot, candidate))) {
            Venues.Spot first = spots.stream()
                    .filter(spot -> !creativesFor(spot, candidate).isEmpty())
                    .findFirst()
                    .orElseThrow();
            blocks.put(
                    candidate.plan().id(),
                    new Block(
                            Stage.PLACEMENT,
                            () -> "The placement %s is not for this customer: %s."
                                    .formatted(
                                            Text.quote(first.placement().name()),
                                            first.targeting().failure(facts(candidate)))));
        }
    }

    private void emptyChannel(Venues.Spot empty) {
        String channelId = empty.placement().channelId();
        picks.removeIf(
                pick -> requireNonNull(pick.spot()).placement().channelId().equals(channelId));
        Block block = new Block(
                Stage.PLACEMENT,
                () -> "The channel is atomic, so all its placements must be filled, but %s is empty."
                        .formatted(Text.quote(empty.placement().name())));
        ranked.stream()
                .filter(candidate -> candidate.creatives().stream()
                        .anyMatch(creative -> creative.creative().channelId().equals(channelId)))
                .forEach(candidate -> blocks.putIfAbsent(candidate.plan().id(), block));
    }

    private Facts facts(Candidate candidate) {
        return situation.facts().about(candidate.plan().fields());
    }

    /** Creatives made for the placement win over those for the whole channel. */
    private static List<CreativePlan> creativesFor(Venues.Spot spot, Candidate candidate) {
        List<CreativePlan> fitting = candidate.creatives().stream()
                .filter(creative -> Venue.fits(creative.creative(), spot))
                .toList();
        List<CreativePlan> tailored = fitting.stream()
                .filter(creative -> creative.creative().placementId() != null)
                .toList();
        return tailored.isEmpty() ? fitting : tailored;
    }

    private @Nullable CreativePlan draw(List<CreativePlan> creatives) {
        if (creatives.isEmpty()) {
            return null;
        }
        int ticket = random.nextInt(creatives.stream()
                .mapToInt(creative -> creative.creative().weight())
                .sum());
        int index = 0;
        while (ticket >= creatives.get(index).creative().weight()) {
            ticket -= creatives.get(index++).creative().weight();
        }
        return creatives.get(index);
    }
}
