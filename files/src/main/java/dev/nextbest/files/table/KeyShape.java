package dev.nextbest.files.table;

import java.util.List;
import java.util.function.Predicate;

/**
 * What the keys in a table's first rows have in common.
 *
 * @param digits whether all have a digit
 * @param letters whether all have a letter
 * @param words the most words in one
 */
record KeyShape(boolean digits, boolean letters, int words) {
    /** Names vary in length, so a key may have this many words more than any before. */
    private static final int SPARE_WORDS = 2;

    static KeyShape of(List<String> keys) {
        return new KeyShape(
                common(keys, CellKind::hasDigit),
                common(keys, KeyShape::hasLetter),
                common(keys, key -> words(key) == 1)
                        ? 1
                        : keys.stream().mapToInt(KeyShape::words).max().orElse(Short.MAX_VALUE));
    }

    boolean fits(String key) {
        return !key.isEmpty() && (!digits || CellKind.hasDigit(key)) && (!letters || hasLetter(key)) && !isPhrase(key);
    }

    boolean isPhrase(String key) {
        return words(key) > (words == 1 ? 1 : words + SPARE_WORDS);
    }

    static int words(String text) {
        int words = 1;
        for (int blank = text.indexOf(' '); blank >= 0; blank = text.indexOf(' ', blank + 1)) {
            words++;
        }
        return words;
    }

    static boolean hasLetter(String text) {
        for (int i = 0; i < text.length(); i++) {
            if (Character.isLetter(text.charAt(i))) {
                return true;
            }
        }
        return false;
    }

    /** In a short file the sample also holds what stands below the table, so its later half may differ. */
    private static boolean common(List<String> keys, Predicate<String> trait) {
        long all = keys.stream().filter(trait).count();
        long leading = keys.stream().takeWhile(trait).count();
        return all > 0 && (leading * 2 >= keys.size() || all * 10 >= keys.size() * 9L);
    }
}
