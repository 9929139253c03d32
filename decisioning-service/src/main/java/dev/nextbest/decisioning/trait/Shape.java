package dev.nextbest.decisioning.trait;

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

/** The names of a set of {@link Traits}. Most customers have the same ones, so each distinct list is kept once. */
public final class Shape {
    private static final LoadingCache<List<String>, Shape> KNOWN = Caffeine.newBuilder()
            .maximumWeight(200_000)
            .<List<String>, Shape>weigher((names, shape) -> names.size() + 1)
            .executor(Runnable::run)
            .build(Shape::new);

    private final List<String> names;
    private final List<String> keys;
    private final Map<String, Shape> extended = new ConcurrentHashMap<>();

    private Shape(List<String> names) {
        this.names = names;
        this.keys = names.stream().map(Shape::keyOf).toList();
    }

    @JsonCreator(mode = JsonCreator.Mode.DELEGATING)
    public static Shape of(List<String> names) {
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

    /** @param name one of a few constants */
    Shape with(String name) {
        return extended.computeIfAbsent(
                name,
                unused -> of(Stream.concat(names.stream(), Stream.of(name)).toList()));
    }

    public List<String> keys() {
        return keys;
    }
}
