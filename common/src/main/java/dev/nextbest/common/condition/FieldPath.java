package dev.nextbest.common.condition;

import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.text.Text;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.commons.text.similarity.LevenshteinDistance;

/**
 * A reference such as {@code customer.age} or {@code context.page.url}. Names match whatever their case, spaces and
 * underscores.
 *
 * @param written as the user wrote it
 * @param name folded
 * @param inner the folded steps into nested objects and lists
 */
public record FieldPath(String written, Source source, String name, List<String> inner) {
    private static final int MAX_LENGTH = 255;
    private static final LevenshteinDistance ONE_EDIT = new LevenshteinDistance(1);
    private static final List<String> PREFIXES = List.of("customer", "attributes", "context", "offer", "metric");

    /** Where a field's value comes from. */
    public enum Source {
        CUSTOMER,
        ATTRIBUTES,
        CONTEXT,
        OFFER,
        METRIC,
        /** A property of the event that a metric or a goal is looking at. */
        EVENT,
        /** No prefix: a customer field, or else a metric. */
        BARE,
        /** No prefix, in the value of the operator {@code any}: a field of the list's object. */
        ITEM
    }

    /** Empty for text that names no field, or whose prefix is misspelt. */
    public static Optional<FieldPath> parse(String written) {
        List<String> steps = Stream.of(written.split("\\.", -1)).map(Text::fold).toList();
        if (written.length() > MAX_LENGTH || steps.contains("")) {
            return Optional.empty();
        }
        String first = steps.get(0);
        if (steps.size() > 1 && PREFIXES.contains(first)) {
            Source source = Source.valueOf(first.toUpperCase(Locale.ROOT));
            return Optional.of(new FieldPath(written, source, steps.get(1), steps.subList(2, steps.size())));
        }
        return steps.size() > 1 && resemblesPrefix(first)
                ? Optional.empty()
                : Optional.of(new FieldPath(written, Source.BARE, first, steps.subList(1, steps.size())));
    }

    /** Such as "custmer" or "metrics". A wider net would catch "contact" and "order". */
    private static boolean resemblesPrefix(String step) {
        return PREFIXES.stream().anyMatch(prefix -> ONE_EDIT.apply(prefix, step) >= 0) && !step.equals("content");
    }

    /** The path that goes through this list to a field of its objects. */
    FieldPath then(FieldPath item) {
        List<String> steps = Stream.of(inner, List.of(item.name), item.inner)
                .flatMap(List::stream)
                .toList();
        return new FieldPath(written + "." + item.written, source, name, steps);
    }

    /** Only a condition on events has the prefix "event". Elsewhere it may be a customer's field. */
    FieldPath orIn(Source fallback) {
        if (fallback == Source.EVENT && source == Source.BARE && name.equals("event") && !inner.isEmpty()) {
            return new FieldPath(written, fallback, inner.get(0), inner.subList(1, inner.size()));
        }
        return source == Source.BARE ? new FieldPath(written, fallback, name, inner) : this;
    }

    /** As {@link #parse}, with a 400 that names {@code path} instead of an empty result. */
    public static FieldPath require(String written, String path) {
        return parse(written)
                .orElseThrow(() -> ApiException.badRequest(
                        "%s: %s is not a field. Write customer.x, attributes.x, context.x, offer.x, metric.x or a bare customer field."
                                .formatted(path, Text.quote(written))));
    }
}
