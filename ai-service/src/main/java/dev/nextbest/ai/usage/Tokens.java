package dev.nextbest.ai.usage;

/** @param estimated some of them were not counted by the provider, because it gave no counts or was cut short */
public record Tokens(long input, long output, boolean estimated) {
    static final Tokens NONE = new Tokens(0, 0, false);

    public long total() {
        return input + output;
    }

    Tokens plus(Tokens more) {
        return new Tokens(input + more.input, output + more.output, estimated || more.estimated);
    }
}
