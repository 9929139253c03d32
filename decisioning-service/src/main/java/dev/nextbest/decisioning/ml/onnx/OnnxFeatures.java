package dev.nextbest.decisioning.ml.onnx;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.nextbest.common.condition.Facts;
import dev.nextbest.common.condition.FieldPath;
import dev.nextbest.common.condition.Value;
import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.text.Flags;
import dev.nextbest.common.text.Text;
import dev.nextbest.decisioning.ml.onnx.inspection.ElementType;
import dev.nextbest.decisioning.ml.onnx.inspection.OnnxInspector;
import dev.nextbest.decisioning.ml.onnx.inspection.OnnxSignature;
import dev.nextbest.decisioning.ml.scoring.ScoringFailure;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/** Reads a model's row of input from a customer's facts. */
public final class OnnxFeatures {
    /** @param fallback null if the tenant has given no default */
    private record Feature(
            FieldPath field, boolean isText, @Nullable Object fallback, boolean mayBeNaN) {
        @Nullable
        Object read(@Nullable Value value) {
            if (value == null) {
                return null;
            }
            if (isText) {
                return value.text().getBytes(UTF_8).length <= OnnxInspector.MAX_TEXT ? value.text() : null;
            }
            Boolean flag = Flags.strict(value.text());
            return flag == null
                    ? value.asNumber().map(BigDecimal::doubleValue).orElse(null)
                    : Double.valueOf(flag ? 1 : 0);
        }

        /** What stands in for a missing value, or null if nothing can. */
        @Nullable
        Object substitute() {
            if (fallback != null) {
                return fallback;
            }
            if (isText) {
                return "";
            }
            return mayBeNaN ? Double.valueOf(Double.NaN) : null;
        }
    }

    private final List<Feature> features = new ArrayList<>();

    /** Throws a 400 for names or defaults that do not fit the model. */
    public OnnxFeatures(OnnxSignature signature, List<String> names, JsonNode defaults) {
        if (names.size() != signature.features()) {
            throw ApiException.badRequest("featureNames has %d names, but the model takes %d features."
                    .formatted(names.size(), signature.features()));
        }
        defaults.propertyNames().stream().filter(name -> !names.contains(name)).forEach(name -> {
            throw ApiException.badRequest("featureDefaults: %s is not in featureNames.".formatted(Text.quote(name)));
        });
        Iterator<String> next = inModelOrder(signature, names).iterator();
        for (OnnxSignature.OnnxInput input : signature.inputs()) {
            for (int i = 0; i < input.features(); i++) {
                features.add(feature(next.next(), input.type(), defaults, signature.handlesMissing()));
            }
        }
    }

    public Stream<FieldPath> fields() {
        return features.stream().map(Feature::field);
    }

    /** Whether this customer has one row for all offers. A bare name that they lack may be a metric about the offer. */
    boolean areSameForAllOffers(Facts facts) {
        return fields().allMatch(field -> switch (field.source()) {
            case OFFER, METRIC -> false;
            case BARE -> facts.customer().get(field) != null;
            case CUSTOMER, ATTRIBUTES, CONTEXT, EVENT, ITEM -> true;
        });
    }

    /** Throws a {@link ScoringFailure} for a missing number that nothing can stand in for. */
    List<Object> row(Facts facts) {
        List<Object> row = new ArrayList<>(features.size());
        for (Feature feature : features) {
            Object value = feature.read(facts.get(feature.field()));
            value = value == null ? feature.substitute() : value;
            if (value == null) {
                throw new ScoringFailure(
                        "The feature %s is missing or is not a number. Send it, or give it a value in featureDefaults."
                                .formatted(Text.quote(feature.field().written())),
                        null);
            }
            row.add(value);
        }
        return row;
    }

    /** The row of a customer of whom nothing is known, with 0 where that would have no value. */
    List<Object> baseline() {
        return features.stream()
                .map(feature -> requireNonNullElse(feature.substitute(), 0.0))
                .toList();
    }

    String name(int position) {
        return features.get(position).field().written();
    }

    /** Inputs that are named exactly as the features are matched by name, and any others by position. */
    private static List<String> inModelOrder(OnnxSignature signature, List<String> names) {
        List<String> inputs =
                signature.inputs().stream().map(OnnxSignature.OnnxInput::name).toList();
        return inputs.size() == names.size() && names.containsAll(inputs) ? inputs : names;
    }

    private static Feature feature(String name, ElementType type, JsonNode defaults, boolean handlesMissing) {
        FieldPath field = FieldPath.require(name, "featureNames");
        boolean isText = type == ElementType.STRING;
        boolean mayBeNaN = handlesMissing && type.isFloatingPoint();
        Feature bare = new Feature(field, isText, null, mayBeNaN);
        if (!defaults.hasNonNull(name)) {
            return bare;
        }
        Object fallback = defaults.get(name).isValueNode() ? bare.read(Value.of(defaults.get(name))) : null;
        if (fallback == null) {
            throw ApiException.badRequest("featureDefaults: %s must be %s."
                    .formatted(Text.quote(name), isText ? "a text of up to 1,000 bytes" : "a number"));
        }
        return new Feature(field, isText, fallback, mayBeNaN);
    }
}
