package dev.nextbest.common.condition;

import dev.nextbest.common.text.Timestamps;
import java.math.BigDecimal;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Finds comparisons that no customer could pass together, by trying the values at and around the ones that they name. */
public final class ContradictionFinder {

    private static final BigDecimal STEP = new BigDecimal("1e-20");

    /** The others can hold together in ways that those values would not show. */
    private static final Set<Operator> JUDGED = EnumSet.of(
            Operator.EQ,
            Operator.NEQ,
            Operator.GT,
            Operator.GTE,
            Operator.LT,
            Operator.LTE,
            Operator.IN,
            Operator.NOT_IN,
            Operator.BETWEEN,
            Operator.EXISTS,
            Operator.NOT_EXISTS);

    private static final int MAX_VALUES = 200;

    private ContradictionFinder() {}

    /** The comparisons that must all hold, by the field that they read. */
    public static Map<String, List<Comparison>> requirementsOf(Criterion criterion) {
        return requirements(criterion)
                .filter(ContradictionFinder::isJudged)
                .collect(Collectors.groupingBy(comparison -> key(comparison.field())));
    }

    /** @param requirements on one field; false if they name too many values to try */
    public static boolean excludeEveryone(List<Comparison> requirements, ZoneId zone) {
        List<Value> named = requirements.stream()
                .flatMap(requirement -> requirement.expected().parts().stream())
                .toList();
        if (named.size() > MAX_VALUES
                || requirements.stream()
                        .allMatch(requirement ->
                                requirement.passOnMissing() || requirement.operator() == Operator.NOT_EXISTS)) {
            return false;
        }
        return Stream.concat(
                        named.stream().flatMap(value -> around(value, zone)),
                        Stream.of(Value.ofText("\u0001 any other value")))
                .noneMatch(candidate -> requirements.stream()
                        .allMatch(requirement -> requirement.holdsFor(candidate, Instant.EPOCH.atZone(zone))));
    }

    /** A path may go through a list, whose items can meet one requirement each. */
    private static boolean isJudged(Comparison comparison) {
        return JUDGED.contains(comparison.operator())
                && comparison.collation() == Collation.PLAIN
                && !comparison.readsClock()
                && comparison.field().inner().isEmpty();
    }

    private static Stream<Comparison> requirements(Criterion criterion) {
        if (criterion instanceof Criterion.All all) {
            return all.parts().stream().flatMap(ContradictionFinder::requirements);
        }
        return criterion instanceof Comparison comparison ? Stream.of(comparison) : Stream.empty();
    }

    /** A bare name is nearly always a customer's field. */
    private static String key(FieldPath field) {
        return (field.source() == FieldPath.Source.BARE ? FieldPath.Source.CUSTOMER : field.source()) + "."
                + field.name();
    }

    private static Stream<Value> around(Value value, ZoneId zone) {
        Stream<String> numbers = value.asNumber().stream()
                .flatMap(number -> Stream.of(number.add(STEP), number.subtract(STEP)))
                .map(BigDecimal::toPlainString);
        Stream<String> times = value.asNumber().isPresent()
                ? Stream.empty()
                : Timestamps.parse(value.text(), zone).stream()
                        .flatMap(moment -> Stream.of(
                                moment.plusMillis(1), moment.minusMillis(1), moment.plus(Duration.ofHours(25))))
                        .map(Timestamps::format);
        return Stream.concat(Stream.of(value), Stream.concat(numbers, times).map(Value::ofText));
    }
}
