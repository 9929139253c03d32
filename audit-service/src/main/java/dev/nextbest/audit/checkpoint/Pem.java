package dev.nextbest.audit.checkpoint;

import java.util.Base64;
import java.util.List;
import java.util.regex.Pattern;

/** Keys as OpenSSL writes them. */
final class Pem {

    static final String PRIVATE = "PRIVATE KEY";
    static final String PUBLIC = "PUBLIC KEY";

    private Pem() {}

    /** An Ed25519 key fits on one line. */
    static String write(String label, byte[] der) {
        return "-----BEGIN " + label + "-----\n" + Base64.getEncoder().encodeToString(der) + "\n-----END " + label
                + "-----\n";
    }

    /** Also finds them in JSON, where a line break is spelled out. */
    static List<byte[]> read(String label, String text) {
        return Pattern.compile("-----BEGIN " + label + "-----([^-]+)-----END")
                .matcher(text)
                .results()
                .map(block -> Base64.getMimeDecoder()
                        .decode(block.group(1).replace("\\n", "").replace("\\r", "")))
                .toList();
    }
}
