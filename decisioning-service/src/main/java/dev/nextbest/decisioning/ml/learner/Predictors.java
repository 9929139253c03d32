package dev.nextbest.decisioning.ml.learner;

import dev.nextbest.decisioning.ml.feature.FeatureSchema;
import dev.nextbest.decisioning.ml.feature.FeatureVector;
import dev.nextbest.decisioning.ml.feature.HistoryFeatures;
import dev.nextbest.decisioning.ml.regression.PositionLayout;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * Which features a model may use. A name also stands for all that is nested in it.
 *
 * @param only if empty, or with {@code *}, all but the customer's id and the request's context
 */
public record Predictors(List<String> only, List<String> excluded) {
    public static final Predictors ALL = new Predictors(List.of(), List.of());

    private static final String CUSTOMER_ID = FeatureSchema.keyOf("customer_id");

    private static final String USUAL = "*";

    /** Whether it lists any field of the request's context. */
    public boolean readsContext() {
        return only.stream().anyMatch(name -> isIn(FeatureVector.CONTEXT, FeatureSchema.keyOf(name) + "."));
    }

    public boolean allows(String field) {
        return allowed().test(FeatureSchema.keyOf(field));
    }

    /** Asked with a feature's key. */
    Predicate<String> allowed() {
        Predicate<String> listed = anyOf(only);
        Predicate<String> wanted = only.isEmpty() || only.contains(USUAL) ? listed.or(Predictors::isUsual) : listed;
        return wanted.or(Predictors::isPosition)
                .and(key -> !isIn(FeatureVector.REPORTED, key))
                .and(anyOf(excluded).negate());
    }

    private static boolean isUsual(String key) {
        return !key.equals(CUSTOMER_ID) && !isIn(FeatureVector.CONTEXT, key);
    }

    /** These are corrections and not predictors, so a list of predictors need not name them. */
    private static boolean isPosition(String key) {
        return key.equals(PositionLayout.RANK) || key.equals(PositionLayout.PLACEMENT);
    }

    private static boolean isIn(String prefix, String key) {
        return key.startsWith(prefix) && key.startsWith(".", prefix.length());
    }

    /** The names that stand for none of these keys, and so may be misspelt. */
    List<String> absentFrom(Set<String> keys) {
        List<String> known = Stream.concat(keys.stream(), Stream.of(PositionLayout.RANK, PositionLayout.PLACEMENT))
                .map(key ->
                        isIn(FeatureVector.REPORTED, key) ? key.substring(FeatureVector.REPORTED.length() + 1) : key)
                .toList();
        return Stream.concat(only.stream(), excluded.stream())
                .filter(name -> !name.equals(USUAL) && !name.equals(HistoryFeatures.PREFIX))
                .filter(name -> known.stream().noneMatch(anyOf(List.of(name))))
                .toList();
    }

    private static Predicate<String> anyOf(List<String> names) {
        List<String> prefixes = names.stream()
                .filter(name -> !name.equals(USUAL))
                .map(FeatureSchema::keyOf)
                .flatMap(key -> Stream.of(key, key.replaceFirst("^(customer|attributes)\\.", ""), "decision." + key))
                .map(key -> key + ".")
                .toList();
        return key -> prefixes.stream().anyMatch((key + ".")::startsWith);
    }
}
