package dev.nextbest.decisioning.ml.learner;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.nextbest.decisioning.core.statistics.LabeledPrediction;
import dev.nextbest.decisioning.ml.feature.StableHash;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleSupplier;
import org.jspecify.annotations.Nullable;

/** A model's latest predictions, each made before it learned the outcome. */
final class PrequentialMetrics {
    /** In place of an external model's prediction, until that arrives. */
    static final double NOT_RATED = -1;

    private static final int CAPACITY = 50_000;

    /** @param label null while only an external model's prediction has arrived */
    record Entry(
            long key,
            float predicted,
            @JsonProperty("verdict") @Nullable Label label,
            long shownAt) {}

    /** @param share of new predictions that are kept */
    record Saved(List<Entry> entries, double share) {}

    private final Map<Long, Entry> entries = new LinkedHashMap<>();
    private double share;

    PrequentialMetrics(Saved saved) {
        saved.entries().forEach(entry -> entries.put(entry.key(), entry));
        share = saved.share();
    }

    Saved save() {
        return new Saved(List.copyOf(entries.values()), share);
    }

    int size() {
        return entries.size();
    }

    /** @param closedBefore impressions shown before this moment have had their whole window */
    void note(TrainingExample example, DoubleSupplier prediction, long closedBefore) {
        if (example.previous() != null) {
            entries.computeIfPresent(
                    example.key(), (key, entry) -> new Entry(key, entry.predicted(), example.label(), entry.shownAt()));
        } else if (isSampled(example)) {
            Entry rated = entries.get(example.key());
            float predicted =
                    rated != null && rated.label() == null ? rated.predicted() : (float) prediction.getAsDouble();
            put(new Entry(example.key(), predicted, example.label(), example.shownAt()), closedBefore);
        }
    }

    /** Takes an external model's prediction, unless it is another model's. */
    void rate(TrainingExample rating, String modelId, long closedBefore) {
        Double predicted = rating.ratings().get(modelId);
        Entry known = entries.get(rating.key());
        if (predicted != null && known != null) {
            put(new Entry(known.key(), predicted.floatValue(), known.label(), known.shownAt()), closedBefore);
        } else if (predicted != null && isSampled(rating)) {
            put(new Entry(rating.key(), predicted.floatValue(), null, rating.shownAt()), closedBefore);
        }
    }

    /** Oldest first. */
    List<LabeledPrediction> forecasts(PendingImpressions pending) {
        return entries.values().stream()
                .filter(entry -> entry.label() != null && entry.predicted() != NOT_RATED)
                .map(entry -> new LabeledPrediction(
                        entry.predicted(),
                        entry.label() == Label.SUCCESS,
                        pending.weight(requireNonNull(entry.label()), entry.shownAt())))
                .filter(forecast -> forecast.weight() > 0)
                .toList();
    }

    private boolean isSampled(TrainingExample example) {
        return StableHash.toFraction(example.key()) < share;
    }

    private void put(Entry entry, long closedBefore) {
        entries.put(entry.key(), entry);
        if (entries.size() > CAPACITY) {
            makeRoom(closedBefore);
        }
    }

    /** Under heavy traffic it keeps a sample, since an entry that left before its answer came would tell nothing. */
    private void makeRoom(long closedBefore) {
        Entry oldest = entries.values().iterator().next();
        if ((oldest.label() == null || oldest.label() == Label.UNANSWERED) && oldest.shownAt() >= closedBefore) {
            share *= 0.8;
            entries.keySet().removeIf(key -> StableHash.toFraction(key) >= share);
        } else {
            entries.remove(oldest.key());
            share = Math.min(1, share * (1 + 0.1 / CAPACITY));
        }
    }
}
