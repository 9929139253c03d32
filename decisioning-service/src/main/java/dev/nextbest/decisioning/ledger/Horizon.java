package dev.nextbest.decisioning.ledger;

import java.time.Instant;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * How much of a ledger is needed to count in some windows.
 *
 * @param edges where those windows begin and end, in order
 * @param lifetime whether one of them takes in all time
 */
public record Horizon(List<Instant> edges, boolean lifetime) {
    public static final Horizon LIFETIME = of(List.of(Window.EVER));

    private record Kind(String type, String classification, boolean contact, Target target, int span) {}

    public static Horizon of(List<Window> windows) {
        List<Instant> edges = windows.stream()
                .flatMap(window -> Stream.of(window.start(), window.end()))
                .filter(edge -> !edge.equals(Instant.MIN) && !edge.equals(Instant.MAX))
                .distinct()
                .sorted()
                .toList();
        return new Horizon(edges, windows.contains(Window.EVER));
    }

    /** Adds up like tallies, whenever they happened. */
    public static List<Tally> total(Stream<Tally> tallies) {
        return LIFETIME.sum(tallies);
    }

    /** @param entries single events, among them all that lie in the windows */
    public List<Tally> recent(Stream<Tally> entries) {
        return edges.isEmpty()
                ? List.of()
                : sum(entries.filter(entry -> !entry.last().isBefore(edges.get(0))));
    }

    /** Adds up the like tallies that lie between the same two edges. */
    private List<Tally> sum(Stream<Tally> tallies) {
        Map<Kind, Tally> sums = new LinkedHashMap<>();
        tallies.forEach(tally -> {
            int found = Collections.binarySearch(edges, tally.last());
            sums.merge(
                    new Kind(
                            tally.type(),
                            tally.classification(),
                            tally.contact(),
                            tally.target(),
                            found >= 0 ? found + 1 : -found - 1),
                    tally,
                    Tally::plus);
        });
        return List.copyOf(sums.values());
    }
}
