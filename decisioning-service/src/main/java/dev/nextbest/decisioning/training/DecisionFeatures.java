package dev.nextbest.decisioning.training;

import static java.util.Objects.requireNonNullElse;
import static java.util.Objects.requireNonNullElseGet;

import dev.nextbest.common.json.Json;
import dev.nextbest.decisioning.catalog.model.ModelSet;
import dev.nextbest.decisioning.ml.feature.CustomerFeatures;
import dev.nextbest.decisioning.ml.feature.FeatureSchema;
import dev.nextbest.decisioning.ml.feature.FeatureVector;
import dev.nextbest.decisioning.ml.feature.HistoryFeatures;
import java.time.Instant;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import tools.jackson.databind.node.ObjectNode;

/**
 * A customer at the moment when an offer was made. Models learn from this, and never from a later profile or history.
 *
 * @param metrics the tenant's, by name
 */
public record DecisionFeatures(
        UUID id,
        Instant at,
        ObjectNode profile,
        ObjectNode attributes,
        ObjectNode context,
        HistoryFeatures history,
        ObjectNode metrics) {
    private static final String METRIC = "metric";

    /** An orphan that an earlier release stored has neither of the last two. */
    public DecisionFeatures {
        history = requireNonNullElse(history, HistoryFeatures.NONE);
        metrics = requireNonNullElseGet(metrics, Json::object);
    }

    public CustomerFeatures features(ModelSet models) {
        ObjectNode prefixed = Json.object().set(METRIC, metrics);
        if (models.readsContext()) {
            prefixed.set(FeatureVector.CONTEXT, context);
        }
        return new CustomerFeatures(FeatureVector.of(at, prefixed, profile, attributes), history);
    }

    /** Those of an outcome's attributes that the decision did not have. */
    FeatureVector reported(ObjectNode outcomeAttributes) {
        Set<String> known = Stream.concat(profile.propertyNames().stream(), attributes.propertyNames().stream())
                .map(FeatureSchema::keyOf)
                .collect(Collectors.toSet());
        ObjectNode fresh = Json.object();
        outcomeAttributes.forEachEntry((name, value) -> {
            if (!known.contains(FeatureSchema.keyOf(name))) {
                fresh.set(FeatureVector.REPORTED + "." + name, value);
            }
        });
        return FeatureVector.of(at, fresh);
    }
}
