package dev.nextbest.common.condition;

import dev.nextbest.common.json.Json;
import dev.nextbest.common.text.Flags;
import dev.nextbest.common.text.Text;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Finds a comparison that can never tell customers apart, because of what its field holds. For an operator that denies
 * another, such as {@code neq}, that means that everybody passes. A bound that nobody reaches today is no mismatch.
 */
public final class MismatchFinder {
    private final Comparison comparison;
    private final List<Value> stored;
    private final boolean complete;
    private final ZonedDateTime now;

    /**
     * @param stored distinct values of the comparison's field; at least one
     * @param complete whether the field has no others
     */
    private MismatchFinder(Comparison comparison, List<Value> stored, boolean complete, ZonedDateTime now) {
        this.comparison = comparison;
        this.stored = stored;
        this.complete = complete;
        this.now = now;
    }

    /** Says what is wrong, without quoting any customer's value but the one that was probably meant. */
    public static Optional<String> among(
            Comparison comparison, List<Value> stored, boolean complete, ZonedDateTime now) {
        MismatchFinder finder = new MismatchFinder(comparison, stored, complete, now);
        return finder.versionsAsNumbers().or(finder::mismatch);
    }

    /** @param example stands for all values of a type: a number, a date or a boolean */
    public static Optional<String> ofType(Comparison comparison, Value example, String type) {
        MismatchFinder finder =
                new MismatchFinder(comparison, List.of(example), false, Instant.EPOCH.atZone(ZoneOffset.UTC));
        if (!comparison.field().inner().isEmpty()) {
            return Optional.of("%s never has a value, because the field is of the type %s and holds no list or object."
                    .formatted(finder.field(), type));
        }
        return finder.incomparable()
                .map(value -> "%s is of the type %s, so it never matches %s.".formatted(finder.field(), type, value));
    }

    private Optional<String> mismatch() {
        if (comparison.operator().operand == Operator.Operand.NONE) {
            return Optional.empty();
        }
        if (stored.stream().allMatch(value -> value.isList() && !value.isCollected()) && !readsLists()) {
            return Optional.of("%s holds lists, which %s never matches. Use has_any, or any for a list of objects."
                    .formatted(field(), Text.lower(comparison.operator())));
        }
        return incomparable()
                .map(value -> "No stored value of %s can be compared with %s, so that never matches."
                        .formatted(field(), value))
                .or(this::unseenText);
    }

    /** One of the comparison's values that no stored one is even of a kind with. */
    private Optional<Value> incomparable() {
        boolean looksIntoText = Set.of(Operator.CONTAINS, Operator.STARTS_WITH, Operator.ENDS_WITH)
                .contains(comparison.operator().affirmed());
        if (looksIntoText || comparison.operator().operand == Operator.Operand.NONE) {
            return Optional.empty();
        }
        return comparison.expected().parts().stream()
                .filter(expected -> storedItems().noneMatch(value -> comparable(value, expected)))
                .findFirst();
    }

    private boolean comparable(Value value, Value expected) {
        if (comparison.collation().compares(value, expected, now, order -> true)) {
            return true;
        }
        if (comparison.operator().orders()
                || comparison.operator() == Operator.ANNIVERSARY
                || comparison.collation() == Collation.VERSION) {
            return false;
        }
        if (expected.flag() != null || value.flag() != null) {
            return (Flags.lenient(value.text()) != null && Flags.lenient(expected.text()) != null)
                    || (value.json().isString() && expected.json().isString() && !value.orderable());
        }
        return value.json().isString() && !value.isDate();
    }

    /** A word that no customer has is as a rule misspelt. A number or a date is just not there yet. */
    private Optional<String> unseenText() {
        if (comparison.operator().orders() || comparison.collation() == Collation.VERSION) {
            return Optional.empty();
        }
        return comparison.expected().parts().stream()
                .filter(expected -> expected.flag() == null
                        && !expected.isDate()
                        && !matches(expected, comparison.operator(), comparison.collation()))
                .flatMap(expected -> advice(expected)
                        .map(advice -> "No stored value of %s matches %s.%s"
                                .formatted(field(), Text.quote(expected.text()), advice))
                        .stream())
                .findFirst();
    }

    private Optional<String> advice(Value expected) {
        boolean wholeValues =
                Set.of(Operator.EQ, Operator.IN).contains(comparison.operator().affirmed());
        if (matches(expected, comparison.operator(), Collation.IGNORING_CASE)) {
            return Optional.of(" Some do in another case, or without blanks. Check the spelling, or set ignoreCase.");
        }
        if (wholeValues && matches(expected, Operator.HAS_ANY, Collation.IGNORING_CASE)) {
            return Optional.of(" Some list it among others. Use has_any.");
        }
        if (expected.asNumber().isPresent()
                && storedItems().anyMatch(value -> value.asNumber().isPresent())) {
            return storedItems()
                    .filter(value -> value.isCode()
                            && value.asNumber()
                                    .filter(expected.asNumber().get()::equals)
                                    .isPresent())
                    .findFirst()
                    .map(code -> " Did you mean %s, with its zeros?".formatted(Text.quote(code.text())));
        }
        String nearest = Text.nearest(
                        expected.text(), storedItems().map(Value::text).toList())
                .map(text -> " Did you mean " + Text.quote(text) + "?")
                .orElse("");
        return Optional.of(nearest).filter(unused -> complete);
    }

    /** As plain numbers 4.10 comes before 4.9, and 4.9.1 has no order at all. */
    private Optional<String> versionsAsNumbers() {
        boolean numeric = comparison.collation() == Collation.PLAIN
                && comparison.expected().parts().stream()
                        .anyMatch(value -> value.asNumber().isPresent());
        boolean named = Text.fold(comparison.field().written()).matches(".*(?<!con)version.*");
        boolean versions = storedItems()
                .anyMatch(value -> value.json().isString()
                        && value.text().matches(named ? "v?\\d+\\.\\d.*" : "v?\\d{1,2}\\.\\d{1,2}\\.\\d"));
        return numeric && versions && comparison.operator().takes(Collation.VERSION)
                ? Optional.of(
                        "%s holds versions, which compare wrongly as numbers. Add \"as\": \"version\", and write the value as text."
                                .formatted(field()))
                : Optional.empty();
    }

    private boolean matches(Value expected, Operator operator, Collation collation) {
        Value operand = operator.operand == Operator.Operand.LIST
                ? Value.operand(Json.MAPPER.createArrayNode().add(expected.json()))
                : expected;
        Comparison single = new Comparison(comparison.field(), operator, operand, false, collation);
        return stored.stream().anyMatch(value -> single.affirms(value, now));
    }

    private boolean readsLists() {
        return comparison.operator().operand == Operator.Operand.LIST
                || comparison.operator().affirmed() == Operator.CONTAINS;
    }

    private Stream<Value> storedItems() {
        boolean byTags = Set.of(Operator.HAS_ANY, Operator.HAS_ALL)
                .contains(comparison.operator().affirmed());
        return stored.stream().flatMap(value -> (byTags ? value.tags() : value.parts()).stream());
    }

    private String field() {
        return Text.quote(comparison.field().written());
    }
}
