package dev.nextbest.common.condition;

import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.text.Text;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** What a metric or a goal reads of an event. A property is written {@code event.amount}, or just {@code amount}. */
public final class EventProperties {
    /** The most that an outcome's value may be, too. */
    private static final BigDecimal MAX_AMOUNT = new BigDecimal("999999999999999");

    private static final int MAX_DECIMALS = 9;

    private EventProperties() {}

    /** Throws a 400 for a condition that reads anything but the event. */
    public static Criterion criterion(Condition condition, String path) {
        Criterion criterion = condition.compile(path, FieldPath.Source.EVENT);
        criterion.fields().forEach(field -> requireProperty(field, path));
        return criterion;
    }

    /** Throws a 400 for text that names no property. */
    public static FieldPath property(String written, String path) {
        return requireProperty(FieldPath.require(written, path).orIn(FieldPath.Source.EVENT), path);
    }

    /** Empty unless the property is a number, or a text that is one, and could be an amount of money. Of a list it is the sum. */
    public static Optional<BigDecimal> amount(Facts event, FieldPath property) {
        return Stream.ofNullable(event.get(property))
                .flatMap(value -> value.parts().stream())
                .flatMap(part -> part.asNumber().stream())
                .reduce(BigDecimal::add)
                .filter(number -> number.abs().compareTo(MAX_AMOUNT) <= 0)
                .map(number ->
                        number.setScale(Math.max(0, Math.min(MAX_DECIMALS, number.scale())), RoundingMode.HALF_EVEN));
    }

    /** The property's text, or that of each item if it is a list. */
    public static List<String> texts(Facts event, FieldPath property) {
        return Stream.ofNullable(event.get(property))
                .flatMap(value -> value.parts().stream())
                .map(Value::text)
                .toList();
    }

    private static FieldPath requireProperty(FieldPath field, String path) {
        if (field.source() != FieldPath.Source.EVENT) {
            throw ApiException.badRequest(
                    "%s can read only the event's properties, not %s. For a property of that name, write %s."
                            .formatted(path, Text.quote(field.written()), Text.quote("event." + field.written())));
        }
        return field;
    }
}
