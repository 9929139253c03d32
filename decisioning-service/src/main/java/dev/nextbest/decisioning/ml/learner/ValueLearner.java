package dev.nextbest.decisioning.ml.learner;

import dev.nextbest.decisioning.ml.value.OfferValues;
import dev.nextbest.decisioning.ml.value.ValueSample;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.stream.Collectors;

/** Keeps a {@link ValueSample} for each offer. */
final class ValueLearner {
    private static final int MAX_OFFERS = 5_000;

    /** Least recently updated first. */
    private final Map<String, ValueSample> samples = new LinkedHashMap<>(16, 0.75f, true);

    ValueLearner(Map<String, ValueSample.Saved> saved) {
        saved.forEach((offerId, sample) -> samples.put(offerId, new ValueSample(sample)));
    }

    Map<String, ValueSample.Saved> save() {
        Map<String, ValueSample.Saved> saved = new LinkedHashMap<>();
        samples.forEach((offerId, sample) -> saved.put(offerId, sample.save()));
        return saved;
    }

    void note(TrainingExample example) {
        if (example.label() != Label.SUCCESS) {
            return;
        }
        ValueSample sample =
                samples.computeIfAbsent(example.offerId(), unused -> new ValueSample(ValueSample.Saved.EMPTY));
        if (example.previous() != Label.SUCCESS) {
            sample.addSuccess();
        }
        if (example.value() != null) {
            sample.apply(example.value());
        }
        if (samples.size() > MAX_OFFERS) {
            samples.remove(samples.keySet().iterator().next());
        }
    }

    OfferValues values() {
        return new OfferValues(samples.entrySet().stream()
                .collect(Collectors.toMap(
                        Map.Entry::getKey, sample -> sample.getValue().summary())));
    }
}
