package dev.nextbest.decisioning.core.liquid;

import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.time.format.TextStyle;
import java.util.Locale;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Formats a time by the directives of strftime, with English names. An unknown directive stays as it is. */
final class Strftime {
    private static final Pattern DIRECTIVE = Pattern.compile("%([-_0^:]{0,3})([1-9]\\d?)?([A-Za-z%])");

    private Strftime() {}

    static String format(String format, ZonedDateTime time, RenderBudget budget) {
        return DIRECTIVE.matcher(format).replaceAll(directive -> {
            budget.steps(1);
            String text = expand(directive, time, budget);
            budget.characters(text.length());
            return Matcher.quoteReplacement(directive.group(1).contains("^") ? text.toUpperCase(Locale.ROOT) : text);
        });
    }

    private static String expand(MatchResult directive, ZonedDateTime time, RenderBudget budget) {
        int hourOfClock = (time.getHour() + 11) % 12 + 1;
        return switch (directive.group(3)) {
            case "Y" -> pad(time.getYear(), 1, "0", directive);
            case "y" -> pad(time.getYear() % 100, 2, "0", directive);
            case "m" -> pad(time.getMonthValue(), 2, "0", directive);
            case "d" -> pad(time.getDayOfMonth(), 2, "0", directive);
            case "e" -> pad(time.getDayOfMonth(), 2, " ", directive);
            case "j" -> pad(time.getDayOfYear(), 3, "0", directive);
            case "H" -> pad(time.getHour(), 2, "0", directive);
            case "k" -> pad(time.getHour(), 2, " ", directive);
            case "I" -> pad(hourOfClock, 2, "0", directive);
            case "l" -> pad(hourOfClock, 2, " ", directive);
            case "M" -> pad(time.getMinute(), 2, "0", directive);
            case "S" -> pad(time.getSecond(), 2, "0", directive);
            case "L" -> pad(time.toInstant().toEpochMilli() % 1000, 3, "0", directive);
            case "s" -> pad(time.toEpochSecond(), 1, "0", directive);
            case "u" -> pad(time.getDayOfWeek().getValue(), 1, "0", directive);
            case "w" -> pad(time.getDayOfWeek().getValue() % 7, 1, "0", directive);
            case "F" -> format("%Y-%m-%d", time, budget);
            case "D" -> format("%m/%d/%y", time, budget);
            case "T" -> format("%H:%M:%S", time, budget);
            case "R" -> format("%H:%M", time, budget);
            default -> word(directive, time);
        };
    }

    private static String word(MatchResult directive, ZonedDateTime time) {
        return switch (directive.group(3)) {
            case "B" -> time.getMonth().getDisplayName(TextStyle.FULL, Locale.US);
            case "b", "h" -> time.getMonth().getDisplayName(TextStyle.SHORT, Locale.US);
            case "A" -> time.getDayOfWeek().getDisplayName(TextStyle.FULL, Locale.US);
            case "a" -> time.getDayOfWeek().getDisplayName(TextStyle.SHORT, Locale.US);
            case "p" -> time.getHour() < 12 ? "AM" : "PM";
            case "P" -> time.getHour() < 12 ? "am" : "pm";
            case "q" -> ordinalSuffix(time.getDayOfMonth());
            case "z" ->
                DateTimeFormatter.ofPattern(directive.group(1).contains(":") ? "xxx" : "xx", Locale.US)
                        .format(time);
            case "Z" -> time.getZone().getId();
            case "%" -> "%";
            default -> directive.group();
        };
    }

    private static String ordinalSuffix(int day) {
        return switch (day) {
            case 1, 21, 31 -> "st";
            case 2, 22 -> "nd";
            case 3, 23 -> "rd";
            default -> "th";
        };
    }

    private static String pad(long number, int usualWidth, String usualFill, MatchResult directive) {
        String flags = directive.group(1);
        String digits = String.valueOf(number);
        int width = directive.group(2) == null ? usualWidth : Integer.parseInt(directive.group(2));
        String fill = flags.contains("_") ? " " : flags.contains("0") ? "0" : usualFill;
        return flags.contains("-") ? digits : fill.repeat(Math.max(0, width - digits.length())) + digits;
    }
}
