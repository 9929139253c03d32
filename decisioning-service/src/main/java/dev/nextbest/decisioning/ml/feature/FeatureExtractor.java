package dev.nextbest.decisioning.ml.feature;

import dev.nextbest.common.condition.Value;
import dev.nextbest.common.text.Flags;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.LongStream;
import tools.jackson.databind.JsonNode;

/** Flattens JSON into {@link FeatureVector}, reading values as conditions do. */
final class FeatureExtractor {
    private static final int MAX_FEATURES = 500;
    private static final int MAX_NAME_LENGTH = 128;
    private static final int MAX_DEPTH = 3;
    private static final int MAX_LIST_ITEMS = 20;
    private static final long PRESENT = FeatureValue.category("true");

    private final ZonedDateTime now;
    private final List<String> names = new ArrayList<>();
    private final LongStream.Builder readings = LongStream.builder();

    FeatureExtractor(Instant now) {
        this.now = now.atZone(ZoneOffset.UTC);
    }

    FeatureVector read(JsonNode... layers) {
        for (JsonNode layer : layers) {
            readObject("", layer, 1);
        }
        return new FeatureVector(FeatureSchema.of(names), readings.build().toArray());
    }

    private void readObject(String prefix, JsonNode object, int depth) {
        object.forEachEntry((name, value) -> {
            if (value.isObject() && depth < MAX_DEPTH) {
                readObject(prefix + name + ".", value, depth + 1);
            } else if (value.isArray()) {
                readList(prefix + name + ".", value);
            } else if (value.isValueNode() && !value.isNull()) {
                add(prefix.isEmpty() ? name : prefix + name, value(value));
            }
        });
    }

    /** Each item is a feature of its own, which a customer has or lacks. */
    private void readList(String prefix, JsonNode list) {
        list.valueStream()
                .filter(item -> item.isValueNode() && !item.isNull())
                .limit(MAX_LIST_ITEMS)
                .forEach(item -> add(prefix + item.asString(), PRESENT));
    }

    private void add(String name, long value) {
        if (names.size() < MAX_FEATURES && name.length() <= MAX_NAME_LENGTH && value != FeatureValue.MISSING) {
            names.add(name);
            readings.add(value);
        }
    }

    /** A date counts as its age in days, which still means the same next year. */
    private long value(JsonNode json) {
        if (json.isNumber()) {
            return FeatureValue.number(json.numberValue().doubleValue());
        }
        Value value = Value.of(json);
        Boolean flag = Flags.strict(value.text());
        if (flag != null) {
            return FeatureValue.category(flag.toString());
        }
        if (value.text().isBlank()) {
            return FeatureValue.MISSING;
        }
        return value.daysUntil(now)
                .map(number -> FeatureValue.number(number.doubleValue()))
                .orElseGet(() -> FeatureValue.category(value.text()));
    }
}
