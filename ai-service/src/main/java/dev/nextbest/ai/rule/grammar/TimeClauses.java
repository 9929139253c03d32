package dev.nextbest.ai.rule.grammar;

import static java.util.Objects.requireNonNullElse;

import dev.nextbest.common.json.Json;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.apache.commons.lang3.StringUtils;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.node.ObjectNode;

/** The clauses about the days and hours at which customers may be contacted. Together they make one time window. */
final class TimeClauses {
    private static final String SIGN =
            "(?<not>\\b(?:not|never) )?(?<outside>\\b(?:outside(?: of)?|(?:on )?(?:every|any) day,? (?:except|but)(?: for)?) )?";

    /** "Sunday" by itself may be a field's value. */
    private static final Pattern DAYS = Pattern.compile(SIGN
            + "(?:\\b(?:on|at|during|over|from) (?:the |a )?|(?<!\\bis |= |: )(?=\\w{1,9}(?: days|days|ends| to | through |[-–]))|(?<=except |but ))(?<words>"
            + DaySet.WORDS + ")");

    private static final Pattern HOURS = Pattern.compile(SIGN + "(?<words>" + HourRange.WORDS + ")");
    private static final Pattern ONLY = Pattern.compile("\\bonly\\b");
    private static final Pattern PERMISSION = Pattern.compile("\\b(?:also|can|may)\\b");
    private static final Pattern OR = Pattern.compile(",? n?or ");

    private static final Clause UNCLEAR =
            new Clause.Obstacle("it is unclear at which times customers may be contacted");

    /** @param closes whether the words name times without contact, before "outside" is applied */
    private record Mention(int start, int end, String words, boolean denied, boolean outside, boolean closes) {
        Mention closing() {
            return new Mention(start, end, words, denied, outside, true);
        }

        boolean namesOpenTimes() {
            return closes == outside;
        }
    }

    private final Sentence sentence;

    private TimeClauses(Sentence sentence) {
        this.sentence = sentence;
    }

    static boolean isMentioned(Sentence sentence) {
        return sentence.has(DAYS) || sentence.has(HOURS);
    }

    /** A second set of days or range of hours is left, and so rules the sentence out. */
    static void takeFrom(Sentence sentence) {
        TimeClauses reader = new TimeClauses(sentence);
        Mention days = reader.find(DAYS);
        Mention hours = reader.find(HOURS);
        if (days != null && hours != null) {
            reader.takeBoth(days, hours);
        } else if (days != null || hours != null) {
            Mention one = requireNonNullElse(days, hours);
            sentence.mark(one.start(), one.end(), reader.isClear(one) ? window(days, hours) : UNCLEAR);
        }
    }

    private @Nullable Mention find(Pattern pattern) {
        Matcher match = pattern.matcher(sentence.rest());
        if (!match.find()) {
            return null;
        }
        boolean denied = match.group("not") != null;
        return new Mention(
                match.start(),
                match.end(),
                match.group("words"),
                denied,
                match.group("outside") != null,
                denied || sentence.excludes());
    }

    /** A window is open on its days and within its hours. So "never on Sundays or after 8pm" is one, and "never on Sundays after 8pm" none. */
    private void takeBoth(Mention days, Mention hours) {
        Mention first = days.start() < hours.start() ? days : hours;
        Mention second = days.start() < hours.start() ? hours : days;
        String joint = sentence.between(first.end(), second.start());
        boolean or = OR.matcher(joint).matches();
        boolean apart = or || joint.matches(".*(\\b(and|but)\\b|,).*");
        boolean fits =
                first.closes() ? apart && (or || sentence.excludes() || second.denied() || sentence.has(ONLY)) : !or;
        Clause window = or ? window(days.closing(), hours.closing()) : window(days, hours);
        boolean clear = fits && isClear(days) && isClear(hours) && (first.closes() || !second.closes() || apart);
        sentence.mark(first.start(), first.end(), clear ? window : UNCLEAR);
        sentence.mark(or ? first.end() : Math.max(first.end(), second.start()), second.end(), new Clause.Modifier());
    }

    /** "Can be contacted on Sundays" closes no other day. */
    private boolean isClear(Mention mention) {
        return sentence.excludes()
                ? !mention.denied() && !sentence.has(ONLY)
                : mention.denied() || mention.outside() || sentence.has(ONLY) || !sentence.has(PERMISSION);
    }

    private static Clause window(@Nullable Mention days, @Nullable Mention hours) {
        Optional<List<String>> openDays = Optional.ofNullable(days).map(TimeClauses::openDays);
        Optional<HourRange> openHours = Optional.ofNullable(hours).flatMap(TimeClauses::openHours);
        if (openDays.filter(List::isEmpty).isPresent()) {
            return new Clause.Obstacle("it leaves no day");
        }
        if (hours != null && openHours.isEmpty()) {
            return new Clause.Obstacle("a time window is one range of whole hours, such as 9am to 5pm");
        }
        ObjectNode config = Json.object();
        openDays.ifPresent(open -> open.forEach(config.putArray("allowedDays")::add));
        openHours.ifPresent(open -> config.put("startHour", open.start()).put("endHour", open.end()));
        String name = "Only"
                + openDays.map(open -> " on "
                                + open.stream().map(StringUtils::capitalize).collect(Collectors.joining(", ")))
                        .orElse("")
                + openHours
                        .map(open -> " from " + open.start() + ":00 to " + open.end() + ":00")
                        .orElse("");
        return new Clause.Limit(ParsedEntity.policy(name, "time_window", null, "global", config), true);
    }

    private static List<String> openDays(Mention days) {
        DaySet named = DaySet.of(days.words());
        return (days.namesOpenTimes() ? named : named.others()).names();
    }

    private static Optional<HourRange> openHours(Mention hours) {
        return HourRange.of(hours.words()).map(named -> hours.namesOpenTimes() ? named : named.others());
    }
}
