package dev.nextbest.interaction.privacy;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.nextbest.common.privacy.Visitor;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Finds a customer in dead letters. A letter may be no valid JSON or UTF-8, so it is searched as PostgreSQL's
 * {@code encode(payload, 'escape')} shows it: a byte beyond ASCII as a backslash and three octal digits, and a backslash
 * doubled.
 */
final class DeadLetterMatcher {
    private static final String OCTAL_BYTE = "\\\\%o";
    private static final String BACKSLASH = "\\\\\\\\";

    private DeadLetterMatcher() {}

    /** Matches a field that names this customer or visitor, as a string or a number, composed or not, in any spelling that JSON allows. */
    static String naming(String customerKey) {
        String customerId = requireNonNullElse(Visitor.anonymousIdIn(customerKey), customerKey);
        String fields = Visitor.isKey(customerKey) ? "anonymous[Ii]d|previousId" : "customerId|userId|subject";
        String id = Stream.of(customerId, Normalizer.normalize(customerId, Normalizer.Form.NFD))
                .distinct()
                .map(form -> form.codePoints()
                        .mapToObj(Character::toString)
                        .map(DeadLetterMatcher::anySpelling)
                        .collect(Collectors.joining()))
                .collect(Collectors.joining("|", "(?:", ")"));
        return "\"(?:" + fields + ")\"\\s*:\\s*(?:\" *" + id + " *\"|" + id + "[\\s,}])";
    }

    private static String anySpelling(String character) {
        List<String> spellings = new ArrayList<>(List.of(literally(character), byNumber(character)));
        int shortEscape = "\"\\/\b\f\n\r\t".indexOf(character);
        if (shortEscape >= 0) {
            spellings.add(BACKSLASH + literally("\"\\/bfnrt".substring(shortEscape, shortEscape + 1)));
        }
        return "(?:" + String.join("|", spellings) + ")";
    }

    private static String literally(String character) {
        if (character.equals("\\")) {
            return BACKSLASH;
        }
        StringBuilder pattern = new StringBuilder();
        for (byte code : character.getBytes(UTF_8)) {
            pattern.append(
                    code < 0
                            ? OCTAL_BYTE.formatted(code & 0xff)
                            : "\\u" + HexFormat.of().toHexDigits((char) code));
        }
        return pattern.toString();
    }

    /** JSON's four hexadecimal digits for each UTF-16 unit, in either case. */
    private static String byNumber(String character) {
        return character
                .chars()
                .mapToObj(unit -> BACKSLASH + "u" + eitherCase(HexFormat.of().toHexDigits((char) unit)))
                .collect(Collectors.joining());
    }

    private static String eitherCase(String digits) {
        return digits.chars()
                .mapToObj(digit -> "[" + (char) digit + Character.toUpperCase((char) digit) + "]")
                .collect(Collectors.joining());
    }
}
