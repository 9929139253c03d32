package dev.nextbest.common.text;

import java.text.Normalizer;
import java.util.Collection;
import java.util.Comparator;
import java.util.Locale;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReferenceArray;
import org.apache.commons.text.similarity.LevenshteinDistance;
import org.jspecify.annotations.Nullable;

/** Helpers for putting users' words into messages. */
public final class Text {
    private static final int MAX_QUOTED = 80;
    private static final int MAX_TYPO_DISTANCE = 3;

    private record Folded(String name, String folded) {}

    /** Every decision folds the same few names. A slot keeps the last name that fell into it. */
    private static final AtomicReferenceArray<@Nullable Folded> FOLDED = new AtomicReferenceArray<>(4096);

    private Text() {}

    /** In quotes, shortened, and without characters that could forge a log line or fail to be stored. */
    public static String quote(@Nullable Object value) {
        String text = String.valueOf(value);
        StringBuilder quoted = new StringBuilder("\"");
        text.codePoints()
                .limit(MAX_QUOTED)
                .map(c -> Character.isISOControl(c) || isSurrogate(c) ? ' ' : c)
                .forEach(quoted::appendCodePoint);
        return quoted.append(text.codePointCount(0, text.length()) > MAX_QUOTED ? "...\"" : "\"")
                .toString();
    }

    /** The start of the text, without cutting a surrogate pair in two. */
    public static String shorten(String text, int maxLength) {
        if (text.length() <= maxLength) {
            return text;
        }
        return text.substring(0, Character.isHighSurrogate(text.charAt(maxLength - 1)) ? maxLength - 1 : maxLength);
    }

    /** Without the blanks around it and with composed accents, so that two programs' spellings of it are equal. */
    public static String plain(String text) {
        int start = 0;
        int end = text.length();
        while (start < end && isBlank(text.charAt(start))) {
            start++;
        }
        while (end > start && isBlank(text.charAt(end - 1))) {
            end--;
        }
        return Normalizer.normalize(text.substring(start, end), Normalizer.Form.NFC);
    }

    /** PostgreSQL stores neither NUL nor half of a surrogate pair. */
    public static boolean isStorable(String text) {
        for (int i = 0; i < text.length(); ) {
            int c = text.codePointAt(i);
            if (c == 0 || isSurrogate(c)) {
                return false;
            }
            i += Character.charCount(c);
        }
        return true;
    }

    /** With U+FFFD in place of what is not {@link #isStorable storable}. */
    public static String storable(String text) {
        StringBuilder clean = new StringBuilder(text.length());
        text.codePoints().map(c -> (c == 0 || isSurrogate(c)) ? 0xFFFD : c).forEach(clean::appendCodePoint);
        return clean.toString();
    }

    /** Letters and digits only, in lower case: "Customer ID", "customerId" and "customer_id" fold alike. */
    public static String fold(String name) {
        Folded known = FOLDED.get(name.hashCode() & (FOLDED.length() - 1));
        if (known == null || !known.name.equals(name)) {
            known = new Folded(name, foldAnew(name));
            if (name.length() <= MAX_QUOTED) {
                FOLDED.lazySet(name.hashCode() & (FOLDED.length() - 1), known);
            }
        }
        return known.folded;
    }

    private static String foldAnew(String name) {
        StringBuilder folded = new StringBuilder(name.length());
        for (int i = 0; i < name.length(); ) {
            int c = name.codePointAt(i);
            if (Character.isLetterOrDigit(c) || isMark(c)) {
                folded.appendCodePoint(Character.toLowerCase(c));
            }
            i += Character.charCount(c);
        }
        return folded.toString();
    }

    /** Lower case with underscores: "Customer ID" is customer_id. Words in camel case are not split. */
    public static String snakeCase(String name) {
        return Normalizer.normalize(name, Normalizer.Form.NFKC)
                .toLowerCase(Locale.ROOT)
                .replaceAll("[^\\p{L}\\p{M}\\p{Nd}]+", "_")
                .replaceAll("^_|_$", "");
    }

    /** The known name that {@code given} is most likely a misspelling of. */
    public static Optional<String> nearest(String given, Collection<String> known) {
        String folded = fold(given);
        LevenshteinDistance distance = new LevenshteinDistance(Math.min(MAX_TYPO_DISTANCE, folded.length() / 3));
        return known.stream()
                .filter(name -> distance.apply(folded, fold(name)) >= 0)
                .min(Comparator.comparing(name -> distance.apply(folded, fold(name))));
    }

    /** How an enum constant is spelled in the API. */
    public static String lower(Enum<?> constant) {
        return constant.name().toLowerCase(Locale.ROOT);
    }

    /** Includes no-break spaces, the byte-order mark of a concatenated file, and DOS's end-of-file mark. */
    private static boolean isBlank(char c) {
        return Character.isWhitespace(c) || Character.isSpaceChar(c) || c == 0xFEFF || c == 0x1A;
    }

    private static boolean isMark(int c) {
        int type = Character.getType(c);
        return type == Character.NON_SPACING_MARK || type == Character.COMBINING_SPACING_MARK;
    }

    private static boolean isSurrogate(int c) {
        return c >= Character.MIN_SURROGATE && c <= Character.MAX_SURROGATE;
    }
}
