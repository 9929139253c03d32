package dev.nextbest.decisioning.ml.feature;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonValue;
import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.LoadingCache;
import dev.nextbest.common.text.Text;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The names of a set of {@link FeatureVector}. Most customers have the same ones, so each distinct list is kept once. */
public final class FeatureSchema {
    private static final LoadingCache<List<String>, FeatureSchema> KNOWN = Caffeine.newBuilder()
            .maximumWeight(200_000)
            .<List<String>, FeatureSchema>weigher((names, schema) -> names.size() + 1)
            .executor(Runnable::run)
            .build(FeatureSchema::new);

    /** Outcomes may bring any names, so only the first few extensions of a list are remembered. */
    private static final int MAX_EXTENSIONS = 16;

    private final List<String> names;
    private final List<String> keys;
    private final int commonSize;
    private final Map<FeatureSchema, FeatureSchema> extended = new ConcurrentHashMap<>();

    private FeatureSchema(List<String> names) {
        this.names = names;
        this.keys = names.stream().map(FeatureSchema::keyOf).toList();
        this.commonSize =
                (int) keys.stream().takeWhile(key -> !isAboutOffer(key)).count();
    }

    @JsonCreator(mode = JsonCreator.Mode.DELEGATING)
    public static FeatureSchema of(List<String> names) {
        return KNOWN.get(List.copyOf(names));
    }

    /** As in conditions, a name matches whatever its case, spaces and underscores. */
    public static String keyOf(String name) {
        return Stream.of(name.split("\\.", -1)).map(Text::fold).collect(Collectors.joining("."));
    }

    /** As they were written. */
    @JsonValue
    public List<String> names() {
        return names;
    }

    /** Whether a feature depends on which offer was made and how it ended, and not on the customer alone. */
    public static boolean isAboutOffer(String key) {
        return key.equals(FeatureVector.CHANNEL)
                || key.startsWith(HistoryFeatures.PREFIX + ".")
                || key.startsWith(FeatureVector.REPORTED + ".");
    }

    /** How many features come before the first that is about an offer. */
    int commonSize() {
        return commonSize;
    }

    FeatureSchema plus(FeatureSchema more) {
        FeatureSchema both = extended.get(more);
        if (both == null) {
            both = of(Stream.concat(names.stream(), more.names.stream()).toList());
            if (extended.size() < MAX_EXTENSIONS) {
                extended.put(more, both);
            }
        }
        return both;
    }

    public List<String> keys() {
        return keys;
    }
}
