package dev.nextbest.ai.rule.grammar;

import static java.util.Objects.requireNonNullElse;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Words such as "after 8pm" or "from 9:00 to 17:00". A range may run past midnight.
 *
 * @param end exclusive, from 1 to 24
 */
record HourRange(int start, int end) {
    private static final String MARK = " ?(?:[ap]m\\b|[ap]\\.m\\b\\.?|o'clock)";
    private static final String NUMBER = "(?<![\\w:.,-])\\d{1,2}";
    private static final String CLOCK =
            "(?:(?<![\\w:.,])\\d{1,2}(?:(?:[:.]\\d\\d)?" + MARK + "|:\\d\\d(?![\\d:]))|\\b(?:noon|midday|midnight)\\b)";
    private static final String BOUND = "(?:after|from|later than|before|until|till|earlier than) " + CLOCK;

    /** A time has "am", "pm" or a colon, since "between 18 and 21" is an age. */
    static final String WORDS = "(?:(?:between |from )?(?:" + CLOCK + "|" + NUMBER
            + ")(?: (?:and|to|until|till) | ?[-–] ?)" + CLOCK + "|" + BOUND + "(?:,? (?:and|or|nor) " + BOUND + ")?)";

    private static final Pattern TIME = Pattern.compile(
            "(?<hour>\\d{1,2})(?:[:.](?<minute>\\d\\d))?(?: ?(?<half>[ap])\\.?m)?|noon|midday|midnight");
    private static final Pattern UPPER = Pattern.compile("before|until|till|earlier");
    private static final Pattern LOWER_FIRST = Pattern.compile("(?:after|from|later).*");

    /** Empty unless the times are whole hours that exist, and leave both some hours in and some out. */
    static Optional<HourRange> of(String words) {
        List<Integer> hours = hours(words);
        if (hours.contains(-1)) {
            return Optional.empty();
        }
        boolean upperFirst = UPPER.matcher(words).lookingAt();
        HourRange range = hours.size() == 1
                ? between(upperFirst ? 0 : hours.get(0), upperFirst ? hours.get(0) : 24)
                : between(hours.get(upperFirst ? 1 : 0), hours.get(upperFirst ? 0 : 1));
        return Optional.of(range).filter(one -> one.start != one.end % 24 && (hours.size() == 1 || one.fits(words)));
    }

    HourRange others() {
        return between(/* start= */ end, /* end= */ start);
    }

    /** "After 8pm or after 9pm" is no range, and "after 9am or before 5pm" is the whole day. */
    private boolean fits(String words) {
        boolean sameSide = UPPER.matcher(words).results().count() > 1
                || (LOWER_FIRST.matcher(words).matches() && words.matches(".* (after|from|later) .*"));
        return !sameSide && (!words.matches(".* n?or .*") || start > end % 24);
    }

    private static HourRange between(int start, int end) {
        return new HourRange(start % 24, end == 0 ? 24 : end);
    }

    private static List<Integer> hours(String words) {
        List<Integer> hours = new ArrayList<>();
        List<Boolean> marked = new ArrayList<>();
        for (Matcher time = TIME.matcher(words); time.find(); ) {
            hours.add(hour(time));
            marked.add(time.group("half") != null);
        }
        // In "2 to 5pm" both are in the afternoon, and in "9 to 5pm" only the end is.
        if (marked.equals(List.of(false, true)) && hours.get(0) > 0 && hours.get(0) + 12 < hours.get(1)) {
            hours.set(0, hours.get(0) + 12);
        }
        // "10 to 6am" and "9:00 to 5:00" can each be read in two ways.
        boolean ambiguous = hours.size() == 2
                && !marked.get(0)
                && hours.get(0) < 12
                && hours.get(0) > hours.get(1)
                && hours.get(1) > 0;
        return ambiguous ? List.of(-1) : hours;
    }

    /** -1 for a time that is no whole hour. */
    private static int hour(Matcher time) {
        if (time.group("hour") == null) {
            return time.group().equals("midnight") ? 0 : 12;
        }
        int hour = Integer.parseInt(time.group("hour"));
        String half = time.group("half");
        if (!requireNonNullElse(time.group("minute"), "00").equals("00") || hour > (half == null ? 24 : 12)) {
            return -1;
        }
        return half == null ? hour : hour % 12 + (half.equals("p") ? 12 : 0);
    }
}
