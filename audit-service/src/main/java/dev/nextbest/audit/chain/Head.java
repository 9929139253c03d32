package dev.nextbest.audit.chain;

/** An entry's sequence number and hash, which stand for the whole chain up to it. */
public record Head(long sequence, String hash) {

    public static final Head START = new Head(0, "");
}
