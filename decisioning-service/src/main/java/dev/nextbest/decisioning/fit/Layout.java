package dev.nextbest.decisioning.fit;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonProperty;
import dev.nextbest.decisioning.trait.Traits;
import java.util.List;

/** The predictors of a model, which are its fields followed by its pairs, and the bin of each that a customer is in. */
public final class Layout {
    public static final Layout EMPTY = new Layout(List.of(), List.of());

    private final List<Field> fields;
    private final List<Pair> pairs;
    private final FieldReader reader;

    @JsonCreator
    Layout(@JsonProperty("fields") List<Field> fields, @JsonProperty("pairs") List<Pair> pairs) {
        this.fields = fields;
        this.pairs = pairs;
        this.reader = new FieldReader(fields.stream().map(Field::key).toList());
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

    /** By predictor. */
    public int[] binsOf(Traits traits) {
        long[] readings = reader.readings(traits);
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
