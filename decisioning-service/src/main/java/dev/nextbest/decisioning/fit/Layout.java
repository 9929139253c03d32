package dev.nextbest.decisioning.fit;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonProperty;
import dev.nextbest.decisioning.trait.Reading;
import dev.nextbest.decisioning.trait.Traits;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The predictors of a model, which are its fields followed by its pairs, and the bin of each that a customer is in. */
public final class Layout {
    public static final Layout EMPTY = new Layout(List.of(), List.of());

    private final List<Field> fields;
    private final List<Pair> pairs;
    private final Map<String, Integer> positions = new HashMap<>();

    @JsonCreator
    Layout(@JsonProperty("fields") List<Field> fields, @JsonProperty("pairs") List<Pair> pairs) {
        this.fields = fields;
        this.pairs = pairs;
        fields.forEach(field -> positions.put(field.key(), positions.size()));
    }

    @JsonProperty
    public List<Field> fields() {
        return fields;
    }

    @JsonProperty
    List<Pair> pairs() {
        return pairs;
    }

    public int predictors() {
        return fields.size() + pairs.size();
    }

    public String name(int predictor) {
        if (predictor < fields.size()) {
            return fields.get(predictor).name();
        }
        Pair pair = pairs.get(predictor - fields.size());
        return name(pair.first()) + " × " + name(pair.second());
    }

    public int bins(int predictor) {
        return predictor < fields.size() ? fields.get(predictor).bins() : Pair.BINS;
    }

    /** By field. */
    long[] readings(Traits traits) {
        return readings(traits, positions);
    }

    static long[] readings(Traits traits, Map<String, Integer> positions) {
        long[] readings = new long[positions.size()];
        Arrays.fill(readings, Reading.MISSING);
        List<String> keys = traits.shape().keys();
        for (int i = 0; i < keys.size(); i++) {
            Integer position = positions.get(keys.get(i));
            if (position != null) {
                readings[position] = traits.readings()[i];
            }
        }
        return readings;
    }

    /** By predictor. */
    public int[] binsOf(Traits traits) {
        long[] readings = readings(traits);
        int[] bins = new int[predictors()];
        for (int i = 0; i < readings.length; i++) {
            bins[i] = fields.get(i).bin(readings[i]);
        }
        for (int i = 0; i < pairs.size(); i++) {
            Pair pair = pairs.get(i);
            bins[fields.size() + i] = pair.bin(bins[pair.first()], bins[pair.second()]);
        }
        return bins;
    }
}
