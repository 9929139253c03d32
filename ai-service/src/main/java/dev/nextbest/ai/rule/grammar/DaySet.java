package dev.nextbest.ai.rule.grammar;

import static java.util.Objects.requireNonNullElse;

import dev.nextbest.common.text.Text;
import java.time.DayOfWeek;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Words such as "Sundays", "the weekend" or "Monday to Thursday and Saturday". */
record DaySet(Set<DayOfWeek> days) {
    private static final String DAY =
            "(?:(?:mon|tues|wednes|thurs|fri|satur|sun)days?|mon|tues?|wed|thu(?:rs?)?|fri|sat|sun)\\b";
    private static final String ONE =
            "\\b(?:(?<first>" + DAY + ")(?:(?: (?:to|through|thru|until|till) | ?[-–] ?)(?<last>" + DAY
                    + "))?|week-?ends?\\b|(?:week|work|working |business )days?\\b)";
    private static final String UNNAMED = ONE.replaceAll("\\?<\\w+>", "?:");
    private static final Pattern PART = Pattern.compile(ONE);

    static final String WORDS = UNNAMED + "(?:(?:,? (?:and|or|nor|&) |, | ?/ ?)(?:(?:on|at) )?" + UNNAMED + "){0,7}";

    static DaySet of(String words) {
        Set<DayOfWeek> days = EnumSet.noneOf(DayOfWeek.class);
        for (Matcher part = PART.matcher(words); part.find(); ) {
            if (part.group("first") != null) {
                days.addAll(range(
                        day(part.group("first")), day(requireNonNullElse(part.group("last"), part.group("first")))));
            } else if (part.group().contains("end")) {
                days.addAll(range(DayOfWeek.SATURDAY, DayOfWeek.SUNDAY));
            } else {
                days.addAll(range(DayOfWeek.MONDAY, DayOfWeek.FRIDAY));
            }
        }
        return new DaySet(days);
    }

    DaySet others() {
        Set<DayOfWeek> others = EnumSet.allOf(DayOfWeek.class);
        others.removeAll(days);
        return new DaySet(others);
    }

    List<String> names() {
        return days.stream().map(day -> Text.lower(day).substring(0, 3)).toList();
    }

    private static List<DayOfWeek> range(DayOfWeek first, DayOfWeek last) {
        return IntStream.rangeClosed(0, Math.floorMod(last.getValue() - first.getValue(), 7))
                .mapToObj(first::plus)
                .toList();
    }

    private static DayOfWeek day(String word) {
        return Stream.of(DayOfWeek.values())
                .filter(day -> Text.lower(day).startsWith(word.substring(0, 3)))
                .findFirst()
                .orElseThrow();
    }
}
