package dev.nextbest.audit.chain;

/** The sequence number and hash of a chain's last entry. */
record Head(long sequence, String hash) {
    static final Head START = new Head(0, "");

    static Head at(Link link) {
        return new Head(link.columns().sequence(), link.integrityHash());
    }
}
