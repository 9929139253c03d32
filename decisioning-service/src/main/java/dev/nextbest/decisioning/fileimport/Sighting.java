package dev.nextbest.decisioning.fileimport;

import dev.nextbest.common.text.Text;

/** A value and where it stands, for a message. */
record Sighting(long line, String text) {
    @Override
    public String toString() {
        return "%s on line %d".formatted(Text.quote(text), line);
    }
}
