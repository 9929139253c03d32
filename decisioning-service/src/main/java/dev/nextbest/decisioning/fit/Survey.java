package dev.nextbest.decisioning.fit;

import static java.util.Objects.requireNonNull;

import dev.nextbest.decisioning.trait.Shape;
import dev.nextbest.decisioning.trait.Traits;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/** Chooses the fields of a model, and their bins, from what a sample holds. */
final class Survey {
    private static final int MAX_ROWS = 8_000;
    private static final int MAX_FIELDS = 250;

    /** More than that are looked at, since constants and ids drop out. */
    private static final int MAX_CANDIDATES = 600;

    /** Bins times offers. It bounds a model's weights, at 8 bytes each. */
    private static final int MAX_CELLS = 1_000_000;

    private Survey() {}

    /** @param allowed asked with each trait's key */
    static Layout layoutFor(Sample sample, Predicate<String> allowed, int maxRanges) {
        List<Traits> rows =
                sample.atMost(MAX_ROWS).stream().map(Observation::traits).toList();
        return layoutFor(
                rows, allowed, maxRanges, MAX_CELLS / (sample.offerIds().size() + 1));
    }

    /** @param room how many bins there may be in all */
    static Layout layoutFor(List<Traits> rows, Predicate<String> allowed, int maxRanges, int room) {
        Map<String, String> names = commonest(rows, allowed);
        List<long[]> readings = rows.stream()
                .map(new FieldReader(List.copyOf(names.keySet()))::readings)
                .toList();

        int supported = Math.min(maxRanges, (int) (1.5 * Math.sqrt(rows.size())));
        int ranges = Math.max(4, Math.min(supported, room / (Math.min(MAX_FIELDS, names.size()) + 1) - 2));
        List<Field> fields = new ArrayList<>();
        names.forEach((key, name) -> {
            int position = fields.size();
            fields.add(Field.of(
                    key, name, readings.stream().mapToLong(row -> row[position]).toArray(), ranges));
        });
        return new Layout(fitting(fields, room), List.of());
    }

    /** Keys with their latest spelling. */
    private static Map<String, String> commonest(List<Traits> rows, Predicate<String> allowed) {
        Map<Shape, Integer> shapes = new LinkedHashMap<>();
        rows.forEach(row -> shapes.merge(row.shape(), 1, Integer::sum));
        Map<String, Integer> counts = new LinkedHashMap<>();
        Map<String, String> spellings = new HashMap<>();
        shapes.forEach((shape, count) -> {
            for (int i = 0; i < shape.keys().size(); i++) {
                counts.merge(shape.keys().get(i), count, Integer::sum);
                spellings.put(shape.keys().get(i), shape.names().get(i));
            }
        });
        Map<String, String> chosen = new LinkedHashMap<>();
        counts.entrySet().stream()
                .filter(count -> allowed.test(count.getKey()))
                .sorted(Map.Entry.<String, Integer>comparingByValue().reversed())
                .limit(MAX_CANDIDATES)
                .forEach(count -> chosen.put(count.getKey(), requireNonNull(spellings.get(count.getKey()))));
        return chosen;
    }

    /** When not all fit, those with the most bins go: they are the likeliest to be ids. */
    private static List<Field> fitting(List<Field> fields, int room) {
        List<Field> kept = fields.stream()
                .filter(Field::varies)
                .limit(MAX_FIELDS)
                .collect(Collectors.toCollection(ArrayList::new));
        while (kept.stream().mapToInt(Field::bins).sum() > room) {
            kept.remove(Collections.max(kept, Comparator.comparingInt(Field::bins)));
        }
        return List.copyOf(kept);
    }
}
