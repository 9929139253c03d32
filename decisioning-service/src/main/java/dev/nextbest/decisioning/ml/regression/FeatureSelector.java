package dev.nextbest.decisioning.ml.regression;

import dev.nextbest.decisioning.ml.feature.FeatureSchema;
import dev.nextbest.decisioning.ml.feature.FeatureValue;
import dev.nextbest.decisioning.ml.feature.FeatureVector;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** Picks some fields out of features. Thread-safe. */
final class FeatureSelector {
    static final int UNWANTED = -1;

    /** Most customers have one of a few schemas. */
    private static final int MAX_ROUTES = 256;

    private final Map<String, Integer> positions = new HashMap<>();
    private final Map<FeatureSchema, int[]> routes = new ConcurrentHashMap<>();

    FeatureSelector(List<String> keys) {
        keys.forEach(key -> positions.put(key, positions.size()));
    }

    /** By field. */
    long[] values(FeatureVector features) {
        int[] fields = fieldsOf(features.schema());
        long[] values = new long[positions.size()];
        Arrays.fill(values, FeatureValue.MISSING);
        for (int i = 0; i < fields.length; i++) {
            if (fields[i] != UNWANTED) {
                values[fields[i]] = features.values()[i];
            }
        }
        return values;
    }

    /** For each feature of the schema, which field it is. */
    int[] fieldsOf(FeatureSchema schema) {
        int[] fields = routes.get(schema);
        if (fields == null) {
            fields = schema.keys().stream()
                    .mapToInt(key -> positions.getOrDefault(key, UNWANTED))
                    .toArray();
            if (routes.size() >= MAX_ROUTES) {
                routes.clear();
            }
            routes.put(schema, fields);
        }
        return fields;
    }
}
