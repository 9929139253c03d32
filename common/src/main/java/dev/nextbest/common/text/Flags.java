package dev.nextbest.common.text;

import java.util.Locale;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The spellings of true and false. */
public final class Flags {
    /** These have other meanings too, so they count only where a boolean is expected. The words are those of spreadsheets and forms. */
    private static final Set<String> ALSO_TRUE = Set.of(
            "1",
            "1.0",
            "y",
            "t",
            "on",
            "wahr",
            "ja",
            "vrai",
            "oui",
            "verdadero",
            "sí",
            "si",
            "vero",
            "sì",
            "waar",
            "verdadeiro",
            "sim");

    private static final Set<String> ALSO_FALSE =
            Set.of("0", "0.0", "n", "f", "off", "falsch", "nein", "faux", "non", "falso", "onwaar", "nee", "não");

    private Flags() {}

    /** True for "true" and "yes", false for "false" and "no", in any case; otherwise null. */
    public static @Nullable Boolean strict(String text) {
        if (text.equalsIgnoreCase("true") || text.equalsIgnoreCase("yes")) {
            return true;
        }
        return (text.equalsIgnoreCase("false") || text.equalsIgnoreCase("no")) ? false : null;
    }

    /** As {@link #strict}, and also such spellings as 1, "N" and "wahr". */
    public static @Nullable Boolean lenient(String text) {
        String lower = text.toLowerCase(Locale.ROOT);
        if (ALSO_TRUE.contains(lower) || ALSO_FALSE.contains(lower)) {
            return ALSO_TRUE.contains(lower);
        }
        return strict(text);
    }
}
