package dev.nextbest.common;

import java.security.SecureRandom;
import java.util.HexFormat;

/** Makes passwords and keys. */
public final class Secrets {
    private static final SecureRandom RANDOM = new SecureRandom();

    private Secrets() {}

    /** 256 random bits as hex, which needs no escaping in a URL, a header or a shell. May block briefly. */
    public static String generate() {
        byte[] bytes = new byte[32];
        RANDOM.nextBytes(bytes);
        return HexFormat.of().formatHex(bytes);
    }
}
