package dev.nextbest.ai.rule.grammar;

import dev.nextbest.files.value.Numbers;
import java.math.BigDecimal;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;

/**
 * Words such as "over $500", "25 or older" or "between 3 and 5".
 *
 * @param operator "equals" for a bare number, and "between" for a range
 */
record Quantity(String operator, BigDecimal value, BigDecimal high) {
    private static final List<String> WORDS = List.of(
            "zero", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten", "eleven", "twelve");

    /** "1.000" is left alone, since it is a thousand to some and one to others. */
    private static final String DIGITS =
            "(?<![\\w.,])(?:\\d{1,3}(?:,\\d{3}){1,4}|\\d{1,15})(?:\\.\\d{1,2})?(?![.,]?\\d)(?:k\\b|m\\b| million| thousand)?(?![\\w%])";

    static final String NUMBER =
            "(?:(?:(?<= )-)?[$€£]?" + DIGITS + "|\\b(?:once|twice|" + String.join("|", WORDS) + ")\\b)";

    private static final String AMOUNT = NUMBER
            + "(?: ?(?:dollars|euros?|pounds|usd|eur|gbp|€)(?!\\w)|[ -]years?(?:[ -]olds?| of age)?\\b| times?\\b)?";

    private static final Map<String, String> BEFORE = Map.of(
            "gte",
                    "at least|no (?:less|fewer|younger) than|(?:a )?minimum(?: of)?|min\\.?|greater than or equal to|>=|≥",
            "lte",
                    "at most|no (?:more|older|higher) than|(?:a )?maximum(?: of)?|max\\.?|up to|less than or equal to|<=|≤",
            "gt", "over|above|(?:more|greater|older|higher) than|exceed(?:s|ing)|in excess of|>",
            "lt", "under|below|(?:less|fewer|younger|lower) than|<",
            "equals", "exactly|equal to|equals|=");

    private static final Map<String, String> AFTER = Map.of(
            "gte", "(?:or|and) (?:older|more|higher|greater|up(?:wards)?|above|over)\\b|\\+|plus\\b",
            "lte", "(?:or|and) (?:younger|less|fewer|lower|below|under)\\b");

    private static final String RANGE =
            "(?:between " + AMOUNT + " and |(?:from )?" + AMOUNT + "(?: to | ?[-–] ?))" + AMOUNT;

    /** In "over 25 and under 40", "and under" begins the next one. */
    private static final String SUFFIX = " ?(?:" + String.join("|", AFTER.values()) + ")(?! ?(?:than )?" + NUMBER + ")";

    static final String COMPARATOR = "(?:" + String.join("|", BEFORE.values()) + ")";

    /** With a word that compares. */
    static final String COMPARED = "(?:" + RANGE + "|(?<!\\w)" + COMPARATOR + " ?(?:(?:the )?age (?:of )?)?" + AMOUNT
            + "|" + AMOUNT + SUFFIX + ")";

    static final String ANY = "(?:" + COMPARED + "|" + AMOUNT + ")";

    private static final Pattern ONE_NUMBER = Pattern.compile(NUMBER);

    static Quantity of(String words) {
        List<MatchResult> numbers = ONE_NUMBER.matcher(" " + words).results().toList();
        BigDecimal first = number(numbers.get(0).group());
        if (numbers.size() > 1) {
            BigDecimal second = number(
                    words.contains("between") || words.contains(" to ")
                            ? numbers.get(1).group()
                            : numbers.get(1).group().replace("-", ""));
            // In "30 to 50k" both are thousands.
            BigDecimal scaled = first.multiply(number("1"
                    + numbers.get(1)
                            .group()
                            .replaceAll("[^a-z ]", "")
                            .replaceFirst("^(?!(k|m| million| thousand)$).*", "")));
            BigDecimal low = scaled.compareTo(second) < 0 ? scaled : first;
            return new Quantity("between", low.min(second), low.max(second));
        }
        String before = words.substring(0, Math.max(0, numbers.get(0).start() - 1))
                .replaceFirst("(the )?age (of )?$", "")
                .strip();
        String operator = operatorOf(before)
                .or(() -> AFTER.entrySet().stream()
                        .filter(form -> words.matches(".*(" + form.getValue() + ")"))
                        .map(Map.Entry::getKey)
                        .findFirst())
                .orElse("equals");
        return new Quantity(operator, first, first);
    }

    static Optional<String> operatorOf(String comparator) {
        return BEFORE.entrySet().stream()
                .filter(form -> comparator.matches(form.getValue()))
                .map(Map.Entry::getKey)
                .findFirst();
    }

    static BigDecimal number(String text) {
        int spelled = WORDS.indexOf(text.replace("once", "one").replace("twice", "two"));
        if (spelled >= 0) {
            return BigDecimal.valueOf(spelled);
        }
        int thousands = text.matches(".*(k|thousand)") ? 1 : 0;
        return Numbers.normalized(new BigDecimal(text.replaceAll("[^\\d.-]", ""))
                .movePointRight(text.matches(".*(m|million)") ? 6 : 3 * thousands));
    }

    /** "Spent $500" means at least that. */
    Quantity orMore(String words) {
        return operator.equals("equals") && !words.startsWith("exactly") ? new Quantity("gte", value, high) : this;
    }

    FieldComparisons on(String field) {
        return operator.equals("between")
                ? FieldComparisons.of(
                        ParsedComparison.ofNumber(field, "gte", value), ParsedComparison.ofNumber(field, "lte", high))
                : FieldComparisons.of(ParsedComparison.ofNumber(field, operator, value));
    }
}
