package dev.nextbest.decisioning.core.liquid;

/** What one render of a creative may use. It is counted and not timed, so the same input always has the same result. */
public final class RenderBudget {
    static final int MAX_TEXT = 250_000;
    static final int MAX_ITEMS = 10_000;
    private static final int MAX_ITERATIONS = 10_000;
    private static final int MAX_STEPS = 100_000;
    private static final int MAX_CHARACTERS = 2_000_000;
    private static final int CHARACTERS_COMPARED_AT_ONCE = 16;

    private int iterations;
    private long steps;
    private long characters;
    private long output;

    /** Counts finished content, after escaping. */
    public void output(int length) {
        output += length;
        if (output > MAX_TEXT) {
            throw LiquidException.overLimit("The content grows to", MAX_TEXT, "characters");
        }
    }

    void iteration() {
        if (++iterations > MAX_ITERATIONS) {
            throw LiquidException.overLimit("The loops take", MAX_ITERATIONS, "iterations");
        }
    }

    void steps(int count) {
        steps += count;
        if (steps > MAX_STEPS) {
            throw LiquidException.overLimit("Rendering takes", MAX_STEPS, "steps");
        }
    }

    void characters(long count) {
        characters += count;
        if (characters > MAX_CHARACTERS) {
            throw LiquidException.overLimit("Rendering reads and writes", MAX_CHARACTERS, "characters");
        }
    }

    /** At worst, a search compares the whole of what is wanted at every position. */
    void search(String text, String wanted) {
        characters((long) text.length() * (wanted.length() / CHARACTERS_COMPARED_AT_ONCE));
    }

    static void checkText(long length) {
        if (length > MAX_TEXT) {
            throw LiquidException.overLimit("A text grows to", MAX_TEXT, "characters");
        }
    }

    static void checkList(int size) {
        if (size > MAX_ITEMS) {
            throw LiquidException.overLimit("A list has", MAX_ITEMS, "items");
        }
    }
}
