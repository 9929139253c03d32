package dev.nextbest.decisioning.core.liquid;

import java.util.Locale;

/** A template cannot be parsed or rendered. The message never holds a customer's value. */
public final class LiquidException extends RuntimeException {
    private static final long serialVersionUID = 1;

    public LiquidException(String message) {
        // A template that fails does so in every decision, and a stack trace would say nothing about it.
        super(message, null, false, false);
    }

    static LiquidException overLimit(String what, int limit, String unit) {
        return new LiquidException(String.format(Locale.ROOT, "%s more than %,d %s.", what, limit, unit));
    }

    /** With the place put in front of the message. */
    public LiquidException at(String place) {
        return new LiquidException(place + ": " + getMessage());
    }
}
