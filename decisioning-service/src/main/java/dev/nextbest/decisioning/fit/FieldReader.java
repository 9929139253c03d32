package dev.nextbest.decisioning.fit;

import dev.nextbest.decisioning.trait.Reading;
import dev.nextbest.decisioning.trait.Shape;
import dev.nextbest.decisioning.trait.Traits;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Picks some fields out of traits. Thread-safe. */
final class FieldReader {
    private static final int UNWANTED = -1;

    /** @param fields for each trait of that shape, which field it is */
    @SuppressWarnings("ArrayRecordComponent") // Read for every row of every fit.
    private record Route(Shape shape, int[] fields) {}

    private final Map<String, Integer> positions = new HashMap<>();

    /** Nearly every customer has the shape of the one before. */
    private volatile @Nullable Route latest;

    FieldReader(List<String> keys) {
        keys.forEach(key -> positions.put(key, positions.size()));
    }

    /** By field. */
    long[] readings(Traits traits) {
        Route route = latest;
        if (route == null || !route.shape().equals(traits.shape())) {
            route = new Route(
                    traits.shape(),
                    traits.shape().keys().stream()
                            .mapToInt(key -> positions.getOrDefault(key, UNWANTED))
                            .toArray());
            latest = route;
        }
        long[] readings = new long[positions.size()];
        Arrays.fill(readings, Reading.MISSING);
        for (int i = 0; i < route.fields().length; i++) {
            if (route.fields()[i] != UNWANTED) {
                readings[route.fields()[i]] = traits.readings()[i];
            }
        }
        return readings;
    }
}
