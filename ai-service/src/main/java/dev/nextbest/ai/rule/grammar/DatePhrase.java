package dev.nextbest.ai.rule.grammar;

import static java.util.Objects.requireNonNullElse;

import dev.nextbest.files.value.DateOrder;
import dev.nextbest.files.value.Dates;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Words such as "in the last 30 days", "more than a year ago" or "before 2024-01-01", which follow a date field. */
final class DatePhrase {
    private static final Map<String, String> UNITS =
            Map.of("minute", "m", "hour", "h", "day", "d", "week", "w", "month", "M", "year", "y");
    static final Map<String, String> NEAR_DAYS =
            Map.of("today", "today", "yesterday", "today-1d", "tomorrow", "today+1d");
    private static final Map<String, String> RELATIONS = Map.of(
            "before",
            "lt",
            "earlier than",
            "lt",
            "prior to",
            "lt",
            "after",
            "gt",
            "later than",
            "gt",
            "since",
            "gte",
            "on or after",
            "gte",
            "on or before",
            "lte",
            "until",
            "lte",
            "by",
            "lte");
    private static final Map<String, String> MIRRORED = Map.of("gt", "lt", "gte", "lte", "lt", "gt", "lte", "gte");

    private static final String COUNT =
            "(?:\\d{1,5}|an?|one|two|three|four|five|six|seven|eight|nine|ten|eleven|twelve)";
    static final String LENGTH = "(?:(?<count>" + COUNT + ") )?(?<unit>minute|hour|day|week|month|year)s?\\b";

    private static final String MONTH = "(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]{0,6}";
    private static final String DAY = "(?:\\d{4}-\\d\\d-\\d\\d|\\d\\d?(?:st|nd|rd|th)? " + MONTH + ",? \\d{4}|" + MONTH
            + " \\d\\d?(?:st|nd|rd|th)?,? \\d{4}|today|yesterday|tomorrow|(?:19|20)\\d\\d)(?![\\w-]|[./:]\\d)";
    private static final String RELATION =
            "(?:" + String.join("|", RELATIONS.keySet()) + "|" + Quantity.COMPARATOR + ")";

    private static final Pattern VERB =
            Pattern.compile("(?:(?: (?:is|was|are|falls|due)\\b){1,2}|:)?(?<not> not| isn't| wasn't)? ");
    private static final Pattern WINDOW =
            Pattern.compile("(?:(?:in|within|during|over) )?the (?<side>last|past|previous|next|coming) " + LENGTH);
    private static final Pattern SPAN =
            Pattern.compile("(?:for|in) (?:the (?:last|past) |over |more than |at least )?" + LENGTH);
    private static final Pattern PERFECT = Pattern.compile("\\b(?:ha(?:ve|s)(?:n't| not)|not) $");
    private static final Pattern DISTANCE = Pattern.compile("(?<in>in )?(?:(?<comparator>" + Quantity.COMPARATOR
            + "|within) )?(?=" + COUNT + " )" + LENGTH + "(?<more> or more)?(?<side> ago| from (?:now|today)| away)?");
    private static final Pattern DISTANCES =
            Pattern.compile("(?:between )?(?<near>" + COUNT + ") (?:and|to) (?=" + COUNT + " )" + LENGTH + " ago");
    private static final Pattern RANGE =
            Pattern.compile("(?:between|from) (?<low>" + DAY + ") (?:and|to|until) (?<high>" + DAY + ")");
    private static final Pattern BOUND = Pattern.compile("(?:(?<relation>" + RELATION + "|on|in) )?(?<day>" + DAY
            + ")(?: (?:and|but) (?<relation2>" + RELATION + ") (?<day2>" + DAY + "))?(?: or (?<open>later|earlier))?");
    private static final Pattern ERA = Pattern.compile("in the (?<side>past|future)\\b(?! \\d| few)");

    private final Sentence sentence;
    private final String field;

    DatePhrase(Sentence sentence, String field) {
        this.sentence = sentence;
        this.field = field;
    }

    /** Reads what follows the field's name, which stands from start to end. */
    Optional<Stretch<FieldComparisons>> after(int start, int end) {
        // "Has not logged in for 30 days" denies the last 30 days.
        boolean perfect = sentence.before(PERFECT, start).isPresent();
        return sentence.at(VERB, end)
                .flatMap(verb -> read(WINDOW, verb, this::window)
                        .or(() -> perfect ? read(SPAN, verb, match -> upTo(offset(match, "-"))) : Optional.empty())
                        .or(() -> read(DISTANCES, verb, this::distances))
                        .or(() -> read(DISTANCE, verb, this::distance))
                        .or(() -> read(RANGE, verb, this::range))
                        .or(() -> read(BOUND, verb, this::bounds))
                        .or(() -> read(
                                ERA,
                                verb,
                                match -> List.of(is(match.group("side").equals("past") ? "lt" : "gt", "today"))))
                        .map(read -> read.map(dates -> verb.group("not") == null ? dates : dates.negated())));
    }

    /** For a match of {@link #LENGTH}. Hours and minutes count from now, and longer units from today. */
    static String offset(Matcher length, String sign) {
        return offset(length.group("count"), length.group("unit"), sign);
    }

    private static String offset(@Nullable String count, String unit, String sign) {
        return (unit.matches("minute|hour") ? "now" : "today") + sign + number(count) + UNITS.get(unit);
    }

    private static int number(@Nullable String count) {
        return count == null || count.startsWith("a")
                ? 1
                : Quantity.number(count).intValue();
    }

    private Optional<Stretch<FieldComparisons>> read(
            Pattern pattern, Matcher verb, Function<Matcher, List<ParsedComparison>> reader) {
        return sentence.at(pattern, verb.end())
                .map(match -> new Stretch<>(new FieldComparisons(reader.apply(match), false, false), match.end()))
                .filter(read -> !read.meaning().parts().isEmpty());
    }

    private List<ParsedComparison> window(Matcher match) {
        return upTo(offset(match, match.group("side").matches("next|coming") ? "+" : "-"));
    }

    private List<ParsedComparison> upTo(String far) {
        return upTo(far, true);
    }

    /** With both ends, because a renewal next year was not "in the last 30 days". */
    private List<ParsedComparison> upTo(String far, boolean inclusive) {
        String present = far.startsWith("now") ? "now" : "today";
        return far.contains("-")
                ? List.of(is(inclusive ? "gte" : "gt", far), is("lte", present))
                : List.of(is("gte", present), is(inclusive ? "lte" : "lt", far));
    }

    /** "Within 30 days" does not say in which direction. */
    private List<ParsedComparison> distance(Matcher match) {
        if (match.group("side") == null && match.group("in") == null) {
            return List.of();
        }
        boolean past = " ago".equals(match.group("side"));
        String day = offset(match, past ? "-" : "+");
        String comparator =
                requireNonNullElse(match.group("comparator"), match.group("more") == null ? "exactly" : "at least");
        String operator = Quantity.operatorOf(comparator).orElse("lte");
        if (operator.startsWith("lt")) {
            return upTo(day, operator.equals("lte"));
        }
        return operator.equals("equals") && day.startsWith("now")
                ? List.of()
                : List.of(is(past ? MIRRORED.getOrDefault(operator, operator) : operator, day));
    }

    private List<ParsedComparison> distances(Matcher match) {
        return number(match.group("near")) > number(match.group("count"))
                ? List.of()
                : List.of(
                        is("gte", offset(match, "-")),
                        is("lte", offset(match.group("near"), match.group("unit"), "-")));
    }

    private List<ParsedComparison> range(Matcher match) {
        return both(bound("gte", match.group("low")), bound("lte", match.group("high")));
    }

    private List<ParsedComparison> bounds(Matcher match) {
        String open = "later".equals(match.group("open")) ? "since" : "until";
        String relation = match.group("open") == null ? requireNonNullElse(match.group("relation"), "on") : open;
        List<ParsedComparison> first = bound(operatorOf(relation), match.group("day"));
        return match.group("day2") == null
                ? first
                : both(first, bound(operatorOf(match.group("relation2")), match.group("day2")));
    }

    private static String operatorOf(String relation) {
        return RELATIONS.getOrDefault(relation, Quantity.operatorOf(relation).orElse("equals"));
    }

    /** A year stands for all of its days. Empty for a date that does not exist. */
    private List<ParsedComparison> bound(String operator, String day) {
        if (day.matches("\\d{4}")) {
            return operator.equals("equals")
                    ? both(bound("gte", day), bound("lte", day))
                    : List.of(is(operator, day + (operator.matches("gte|lt") ? "-01-01" : "-12-31")));
        }
        return Optional.ofNullable(NEAR_DAYS.get(day))
                .or(() -> Dates.parse(day, DateOrder.DMY)
                        .map(parsed -> parsed.date().toString()))
                .map(date -> List.of(is(operator, date)))
                .orElse(List.of());
    }

    private static List<ParsedComparison> both(List<ParsedComparison> one, List<ParsedComparison> other) {
        return one.isEmpty() || other.isEmpty()
                ? List.of()
                : Stream.concat(one.stream(), other.stream()).toList();
    }

    private ParsedComparison is(String operator, String date) {
        return ParsedComparison.of(field, operator, date, ParsedComparison.ComparedAs.DATE);
    }
}
