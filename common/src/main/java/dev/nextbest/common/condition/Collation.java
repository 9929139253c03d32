package dev.nextbest.common.condition;

import dev.nextbest.common.text.Flags;
import dev.nextbest.common.text.Text;
import java.time.ZonedDateTime;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.IntPredicate;

/** How two single values are compared. */
enum Collation {
    PLAIN,
    IGNORING_CASE,
    VERSION;

    boolean same(Value actual, Value expected, ZonedDateTime now) {
        if (this == VERSION) {
            return compares(actual, expected, now, order -> order == 0);
        }
        if (actual.flag() != null || expected.flag() != null) {
            return sameFlag(actual, expected) || sameFlag(expected, actual);
        }
        return textOf(actual).equals(textOf(expected))
                || (!actual.isCode() && !expected.isCode() && compares(actual, expected, now, order -> order == 0));
    }

    /** False when the two have no order, such as a word and a number. */
    boolean compares(Value actual, Value expected, ZonedDateTime now, IntPredicate wanted) {
        if (this == VERSION) {
            return compares(Version.parse(actual.text()), Version.parse(expected.text()), wanted);
        }
        return (actual.isDate() || expected.isDate())
                ? compares(actual.moment(now), expected.moment(now), wanted)
                : compares(actual.asNumber(), expected.asNumber(), wanted);
    }

    boolean includes(List<Value> actual, Value expected, ZonedDateTime now) {
        for (Value item : actual) {
            if (same(item, expected, now)) {
                return true;
            }
        }
        return false;
    }

    /** By way of upper case, so that ß equals ss. The dot that is left of a Turkish İ goes. */
    String textOf(Value value) {
        return this == IGNORING_CASE
                ? Text.plain(value.text())
                        .toUpperCase(Locale.ROOT)
                        .toLowerCase(Locale.ROOT)
                        .replace("i\u0307", "i")
                        .replace('ς', 'σ')
                : value.text();
    }

    private static <T extends Comparable<T>> boolean compares(
            Optional<T> actual, Optional<T> expected, IntPredicate wanted) {
        return actual.isPresent()
                && expected.isPresent()
                && wanted.test(actual.get().compareTo(expected.get()));
    }

    /** NO in capitals may be Norway, which is not to equal the code F or 0. */
    private static boolean sameFlag(Value flag, Value other) {
        Boolean meant = flag.flag();
        return meant != null && meant.equals(flag.text().equals("NO") ? other.flag() : Flags.lenient(other.text()));
    }
}
