package dev.nextbest.common.text;

import com.google.errorprone.annotations.FormatMethod;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Numbers as people read them. */
public final class NumberFormats {

    private NumberFormats() {}

    /** To one decimal place. Zero for a whole of zero. */
    public static double percent(long part, long whole) {
        return whole == 0 ? 0 : percent((double) part / whole);
    }

    public static double percent(double share) {
        return rounded(100 * share, 1);
    }

    public static double rounded(double value, int places) {
        return BigDecimal.valueOf(value).setScale(places, RoundingMode.HALF_UP).doubleValue();
    }

    /** In cents, unless it is so small that they would hide it, as the cost of a contact may be. */
    public static String money(double amount) {
        return amount == 0 || Math.abs(amount) >= 0.1 ? say("%.2f", amount) : say("%.4f", amount);
    }

    /** As {@link String#format}, the same in every locale. */
    @FormatMethod
    public static String say(String sentence, @Nullable Object... values) {
        return String.format(Locale.ROOT, sentence, values);
    }
}
