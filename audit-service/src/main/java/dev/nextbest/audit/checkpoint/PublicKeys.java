package dev.nextbest.audit.checkpoint;

import dev.nextbest.common.Sha256;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.PublicKey;
import java.security.Signature;
import java.security.spec.X509EncodedKeySpec;
import java.util.ArrayList;
import java.util.Base64;
import java.util.Collection;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** The keys whose checkpoints are believed, by id. */
public record PublicKeys(Map<String, PublicKey> byId) {

    private static final int RAW_BYTES = 32;
    private static final String X509_PREFIX = "302a300506032b6570032100";

    public static PublicKeys of(Collection<PublicKey> keys) {
        return new PublicKeys(keys.stream()
                .collect(Collectors.toMap(PublicKeys::idOf, key -> key, (one, same) -> one, LinkedHashMap::new)));
    }

    /** Takes text with PEM blocks, or one key's bytes in hex or Base64. Empty if it holds anything else. */
    public static List<PublicKey> parse(String text) {
        try {
            List<PublicKey> keys = new ArrayList<>();
            for (byte[] der : text.contains("-----BEGIN") ? Pem.read(Pem.PUBLIC, text) : List.of(bare(text.strip()))) {
                keys.add(KeyFactory.getInstance(SigningKey.ALGORITHM).generatePublic(new X509EncodedKeySpec(der)));
            }
            return keys;
        } catch (GeneralSecurityException | IllegalArgumentException noKey) {
            return List.of();
        }
    }

    public static String pem(PublicKey key) {
        return Pem.write(Pem.PUBLIC, key.getEncoded());
    }

    static String idOf(PublicKey key) {
        return HexFormat.of().formatHex(Sha256.of(key.getEncoded()), 0, 16);
    }

    public boolean knowSignerOf(Checkpoint checkpoint) {
        return byId.containsKey(checkpoint.keyId());
    }

    public boolean signed(Checkpoint checkpoint) {
        PublicKey key = byId.get(checkpoint.keyId());
        if (key == null) {
            return false;
        }
        try {
            byte[] signature = Base64.getDecoder().decode(checkpoint.signature());
            Signature verifier = Signature.getInstance(SigningKey.ALGORITHM);
            verifier.initVerify(key);
            verifier.update(checkpoint.signedBytes());
            // A second spelling of the same signature would give the checkpoint another digest.
            return signature.length == 2 * RAW_BYTES
                    && Base64.getEncoder().encodeToString(signature).equals(checkpoint.signature())
                    && verifier.verify(signature);
        } catch (GeneralSecurityException | IllegalArgumentException malformed) {
            return false;
        }
    }

    private static byte[] bare(String text) {
        byte[] bytes = text.matches("\\p{XDigit}{64}")
                ? HexFormat.of().parseHex(text)
                : Base64.getDecoder().decode(text.replace('-', '+').replace('_', '/'));
        return bytes.length == RAW_BYTES
                ? HexFormat.of().parseHex(X509_PREFIX + HexFormat.of().formatHex(bytes))
                : bytes;
    }
}
