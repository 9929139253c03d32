package dev.nextbest.decisioning.ml.regression;

import dev.nextbest.decisioning.ml.feature.FeatureSchema;
import dev.nextbest.decisioning.ml.feature.FeatureVector;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * The attributes that came with outcomes, and that a caller could send with a decision too. Such an attribute may be an effect
 * of the outcome, so it is fitted after everything else, and counts only in a decision that has it.
 */
final class ReportedFeatures {
    private static final String PREFIX = FeatureVector.REPORTED + ".";

    /** If it comes this much more often with one label than with the other, its mere presence gives the label away. */
    private static final double MAX_IMBALANCE = 1.5;

    /** Weights of rows. */
    private static final class Presence {
        double successes;
        double failures;

        void add(Presence more) {
            successes += more.successes;
            failures += more.failures;
        }

        double total() {
            return successes + failures;
        }
    }

    /** Without the prefix. */
    private final Set<String> keys = new HashSet<>();

    ReportedFeatures(TrainingSet sample) {
        Presence all = new Presence();
        Map<String, Presence> byKey = new HashMap<>();
        bySchema(sample).forEach((schema, presence) -> {
            all.add(presence);
            schema.keys()
                    .forEach(key ->
                            byKey.computeIfAbsent(key, unused -> new Presence()).add(presence));
        });
        byKey.forEach((key, reported) -> {
            if (key.startsWith(PREFIX) && isBalanced(reported, all)) {
                String plain = key.substring(PREFIX.length());
                // An attribute that most decisions have is learned from those.
                if (reported.total() > byKey.getOrDefault(plain, new Presence()).total()) {
                    keys.add(plain);
                }
            }
        });
    }

    boolean isEmpty() {
        return keys.isEmpty();
    }

    boolean contains(String key) {
        return keys.contains(key);
    }

    /** The sample in which they have the names that a decision would give them. */
    TrainingSet asIfDecidedWith(TrainingSet sample) {
        Map<FeatureSchema, FeatureSchema> renamed = new HashMap<>();
        List<WeightedExample> rows = sample.observations().stream()
                .map(row -> new WeightedExample(
                        row.offer(),
                        new FeatureVector(
                                renamed.computeIfAbsent(row.features().schema(), ReportedFeatures::withoutPrefix),
                                row.features().values()),
                        row.position(),
                        row.success(),
                        row.weight()))
                .toList();
        return new TrainingSet(sample.actions(), sample.thinning(), rows);
    }

    private static FeatureSchema withoutPrefix(FeatureSchema schema) {
        return FeatureSchema.of(schema.names().stream()
                .map(name -> name.startsWith(PREFIX) ? name.substring(PREFIX.length()) : name)
                .toList());
    }

    private static Map<FeatureSchema, Presence> bySchema(TrainingSet sample) {
        Map<FeatureSchema, Presence> found = new HashMap<>();
        for (WeightedExample row : sample.observations()) {
            Presence presence = found.computeIfAbsent(row.features().schema(), unused -> new Presence());
            presence.successes += row.success() ? row.weight() : 0;
            presence.failures += row.success() ? 0 : row.weight();
        }
        return found;
    }

    private static boolean isBalanced(Presence some, Presence all) {
        double ratio = (some.successes / all.successes) / (some.failures / all.failures);
        return ratio < MAX_IMBALANCE && ratio > 1 / MAX_IMBALANCE;
    }
}
