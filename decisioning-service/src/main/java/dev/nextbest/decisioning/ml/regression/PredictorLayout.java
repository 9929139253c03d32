package dev.nextbest.decisioning.ml.regression;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonProperty;
import dev.nextbest.decisioning.ml.feature.FeatureVector;
import java.util.List;

/** The predictors of a model, which are its fields followed by its pairs, and the bin of each that a customer is in. */
public final class PredictorLayout {
    public static final PredictorLayout EMPTY = new PredictorLayout(List.of(), List.of());

    private final List<BinnedFeature> fields;
    private final List<FeaturePair> pairs;
    private final FeatureSelector reader;

    @JsonCreator
    PredictorLayout(
            @JsonProperty("fields") List<BinnedFeature> fields, @JsonProperty("pairs") List<FeaturePair> pairs) {
        this.fields = fields;
        this.pairs = pairs;
        this.reader =
                new FeatureSelector(fields.stream().map(BinnedFeature::key).toList());
    }

    @JsonProperty
    public List<BinnedFeature> fields() {
        return fields;
    }

    @JsonProperty
    List<FeaturePair> pairs() {
        return pairs;
    }

    public int predictors() {
        return fields.size() + pairs.size();
    }

    public String name(int predictor) {
        if (predictor < fields.size()) {
            return fields.get(predictor).name();
        }
        FeaturePair pair = pairs.get(predictor - fields.size());
        return name(pair.first()) + " × " + name(pair.second());
    }

    public int bins(int predictor) {
        return predictor < fields.size() ? fields.get(predictor).bins() : FeaturePair.BINS;
    }

    /** By predictor. */
    public int[] binsOf(FeatureVector features) {
        long[] values = reader.values(features);
        int[] bins = new int[predictors()];
        for (int i = 0; i < values.length; i++) {
            bins[i] = fields.get(i).bin(values[i]);
        }
        return withPairs(bins);
    }

    /** The bins with a few more features; the same array if the model reads none of those. */
    int[] overlay(int[] bins, FeatureVector more) {
        int[] changed = null;
        int[] route = reader.fieldsOf(more.schema());
        for (int i = 0; i < route.length; i++) {
            if (route[i] != FeatureSelector.UNWANTED) {
                changed = changed == null ? bins.clone() : changed;
                changed[route[i]] = fields.get(route[i]).bin(more.values()[i]);
            }
        }
        return changed == null ? bins : withPairs(changed);
    }

    private int[] withPairs(int[] bins) {
        for (int i = 0; i < pairs.size(); i++) {
            FeaturePair pair = pairs.get(i);
            bins[fields.size() + i] = pair.bin(bins[pair.first()], bins[pair.second()]);
        }
        return bins;
    }
}
