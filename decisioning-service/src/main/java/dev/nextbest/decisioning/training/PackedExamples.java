package dev.nextbest.decisioning.training;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonFormat;
import com.fasterxml.jackson.annotation.JsonProperty;
import dev.nextbest.common.json.StoredFormat;
import dev.nextbest.decisioning.ml.feature.FeatureSchema;
import dev.nextbest.decisioning.ml.feature.FeatureVector;
import dev.nextbest.decisioning.ml.learner.Label;
import dev.nextbest.decisioning.ml.learner.Presentation;
import dev.nextbest.decisioning.ml.learner.TrainingExample;
import dev.nextbest.decisioning.ml.value.ValueChange;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Training examples as they are stored: each customer, and each list of names, only once. */
@StoredFormat("training-examples")
record PackedExamples(
        @JsonProperty("shapes") List<FeatureSchema> schemas, List<Customer> customers, List<Entry> entries) {
    @SuppressWarnings("ArrayRecordComponent") // Those of Features.
    record Customer(int shape, @JsonProperty("readings") long[] values) {}

    /** One that an earlier release wrote ends before its presentation. */
    @JsonFormat(shape = JsonFormat.Shape.ARRAY)
    record Entry(
            long key,
            String offerId,
            int customer,
            Map<String, Double> ratings,
            @JsonProperty("verdict") Label label,
            @Nullable Label previous,
            long shownAt,
            long answeredAt,
            @JsonProperty("firstTaughtAt") long firstTrainedAt,
            @Nullable Presentation presentation,
            @Nullable ValueChange value,
            @Nullable String goalId) {}

    static PackedExamples of(List<TrainingExample> examples) {
        Map<FeatureSchema, Integer> schemas = new LinkedHashMap<>();
        Map<FeatureVector, Integer> customers = new LinkedHashMap<>();
        List<Entry> entries = new ArrayList<>();
        for (TrainingExample example : examples) {
            schemas.putIfAbsent(example.features().schema(), schemas.size());
            int customer = customers.computeIfAbsent(example.features(), unused -> customers.size());
            entries.add(new Entry(
                    example.key(),
                    example.offerId(),
                    customer,
                    example.ratings(),
                    example.label(),
                    example.previous(),
                    example.shownAt(),
                    example.answeredAt(),
                    example.firstTrainedAt(),
                    example.presentation(),
                    example.value(),
                    example.goalId()));
        }
        return new PackedExamples(
                List.copyOf(schemas.keySet()),
                customers.keySet().stream()
                        .map(features ->
                                new Customer(requireNonNull(schemas.get(features.schema())), features.values()))
                        .toList(),
                entries);
    }

    List<TrainingExample> examples() {
        List<FeatureVector> features = customers.stream()
                .map(customer -> new FeatureVector(schemas.get(customer.shape()), customer.values()))
                .toList();
        return entries.stream()
                .map(entry -> new TrainingExample(
                        entry.key(),
                        entry.offerId(),
                        features.get(entry.customer()),
                        entry.ratings(),
                        entry.label(),
                        entry.previous(),
                        entry.shownAt(),
                        entry.answeredAt(),
                        entry.firstTrainedAt(),
                        requireNonNullElse(entry.presentation(), Presentation.UNKNOWN),
                        entry.value(),
                        entry.goalId()))
                .toList();
    }
}
