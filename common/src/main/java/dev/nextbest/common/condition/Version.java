package dev.nextbest.common.condition;

import static java.util.Objects.requireNonNullElse;

import java.math.BigInteger;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A version number, ordered as in Semantic Versioning, but with any number of parts: 4.9 comes before 4.10, 5 equals 5.0.0,
 * and 5.0.0-beta comes before both. A leading "v" and a build number are ignored.
 */
record Version(List<String> numbers, List<String> preRelease) implements Comparable<Version> {
    private static final int MAX_LENGTH = 100;
    private static final Pattern FORM = Pattern.compile(
            "(?i)v?(?<numbers>\\d+(?:\\.\\d+)*+)(?<pre>-[a-z\\d.-]+|[._ ]?[a-z][a-z\\d.-]*)?(?:\\+[a-z\\d.-]+| ?\\([^()]*\\))?");
    private static final Pattern PART = Pattern.compile("\\d+|[a-z]+");

    static Optional<Version> parse(String text) {
        Matcher form = FORM.matcher(text);
        if (text.length() > MAX_LENGTH || !form.matches()) {
            return Optional.empty();
        }
        return Optional.of(
                new Version(partsOf(form.group("numbers")), partsOf(requireNonNullElse(form.group("pre"), ""))));
    }

    @Override
    public int compareTo(Version other) {
        int byNumbers = compare(numbers, other.numbers, "0");
        if (byNumbers != 0) {
            return byNumbers;
        }
        return preRelease.isEmpty() || other.preRelease.isEmpty()
                ? Boolean.compare(preRelease.isEmpty(), other.preRelease.isEmpty())
                : compare(preRelease, other.preRelease, "");
    }

    private static List<String> partsOf(String text) {
        return PART.matcher(text.toLowerCase(Locale.ROOT))
                .results()
                .map(MatchResult::group)
                .toList();
    }

    /** @param absent stands for the parts that the shorter one lacks */
    private static int compare(List<String> left, List<String> right, String absent) {
        int order = 0;
        for (int i = 0; order == 0 && i < Math.max(left.size(), right.size()); i++) {
            order = compare(i < left.size() ? left.get(i) : absent, i < right.size() ? right.get(i) : absent);
        }
        return order;
    }

    /** In the order of characters, nothing comes before digits, and digits before letters. */
    private static int compare(String left, String right) {
        return isNumber(left) && isNumber(right)
                ? new BigInteger(left).compareTo(new BigInteger(right))
                : left.compareTo(right);
    }

    private static boolean isNumber(String part) {
        return !part.isEmpty() && Character.isDigit(part.charAt(0));
    }
}
