package dev.nextbest.decisioning.core.liquid;

import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * liqp's lexer takes only ASCII in names, and knows no backslash in strings. Such characters pass through it as the letter
 * Q and their code.
 */
final class AsciiNames {
    private static final Pattern UNREADABLE =
            Pattern.compile("\\\\.|Q|[\\p{L}\\p{M}&&\\P{ASCII}]|(?<=\\p{L})-(?=\\p{L})");
    private static final Pattern CODE = Pattern.compile("Q([0-9a-f]{4})");

    private AsciiNames() {}

    static String encode(String text) {
        return UNREADABLE
                .matcher(text)
                .replaceAll(found ->
                        found.group().chars().mapToObj("Q%04x"::formatted).collect(Collectors.joining()));
    }

    static String decode(String text) {
        return CODE.matcher(text)
                .replaceAll(code -> Matcher.quoteReplacement(Character.toString(Integer.parseInt(code.group(1), 16))));
    }
}
