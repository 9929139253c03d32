package dev.nextbest.decisioning.core.liquid;

/** A piece of output, not yet escaped. Only when all of it is there is it known where each value stands. */
public record Fragment(Kind kind, String text) {
    /** Where the text comes from. Of all kinds but the first, it may hold any character. */
    public enum Kind {
        /** The text between the tags, which the author wrote. */
        TEMPLATE,
        /** The tag that {@code newline_to_br} adds. */
        LINE_BREAK,
        VALUE,
        /** A value whose entities are to be kept. */
        HTML_ESCAPED,
        /** A value whose percent signs are to be kept. */
        URL_ENCODED
    }

    Fragment with(String otherText) {
        return new Fragment(kind, otherText);
    }

    boolean isMarkup() {
        return kind == Kind.TEMPLATE || kind == Kind.LINE_BREAK;
    }
}
