package dev.nextbest.common;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.security.SecureRandom;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.Stream;
import javax.crypto.Cipher;
import javax.crypto.spec.GCMParameterSpec;
import javax.crypto.spec.SecretKeySpec;

/** Encrypts the secrets that must be read again, such as a provider's key, with AES-256-GCM. */
public final class SecretCipher {
    private static final int MIN_KEY_LENGTH = 32;
    private static final int NONCE_BYTES = 12;
    private static final int TAG_BITS = 128;
    private static final SecureRandom RANDOM = new SecureRandom();

    private final List<SecretKeySpec> keys;

    /** @param setting keys separated by commas: the first encrypts, and any of them decrypts */
    public SecretCipher(String setting) {
        List<String> given =
                Stream.of(setting.split(",", -1)).map(String::strip).toList();
        if (given.stream().anyMatch(key -> key.length() < MIN_KEY_LENGTH)) {
            throw new SettingException("Set NEXTBEST_ENCRYPTION_KEY to 32 or more random characters.");
        }
        this.keys = given.stream()
                .map(key -> new SecretKeySpec(Sha256.of(key.getBytes(UTF_8)), "AES"))
                .toList();
        // The first use reads the JDK's policy files, which an event loop must not do.
        open(new UUID(0, 0), seal(new UUID(0, 0), ""));
    }

    /** The result opens only for the same tenant. */
    public String seal(UUID tenantId, String secret) {
        byte[] nonce = new byte[NONCE_BYTES];
        RANDOM.nextBytes(nonce);
        try {
            byte[] sealed =
                    cipher(Cipher.ENCRYPT_MODE, keys.get(0), nonce, tenantId).doFinal(secret.getBytes(UTF_8));
            return Base64.getEncoder()
                    .encodeToString(ByteBuffer.allocate(nonce.length + sealed.length)
                            .put(nonce)
                            .put(sealed)
                            .array());
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("Every JDK has AES-GCM", e);
        }
    }

    /** Empty if none of the keys sealed it. */
    public Optional<String> open(UUID tenantId, String sealed) {
        byte[] bytes = Base64.getDecoder().decode(sealed);
        return keys.stream().flatMap(key -> open(key, tenantId, bytes).stream()).findFirst();
    }

    /** False if it needs one of the older keys. */
    public boolean isCurrent(UUID tenantId, String sealed) {
        return open(keys.get(0), tenantId, Base64.getDecoder().decode(sealed)).isPresent();
    }

    private static Optional<String> open(SecretKeySpec key, UUID tenantId, byte[] bytes) {
        try {
            Cipher cipher = cipher(Cipher.DECRYPT_MODE, key, Arrays.copyOf(bytes, NONCE_BYTES), tenantId);
            return Optional.of(new String(cipher.doFinal(bytes, NONCE_BYTES, bytes.length - NONCE_BYTES), UTF_8));
        } catch (GeneralSecurityException anotherKey) {
            return Optional.empty();
        }
    }

    private static Cipher cipher(int mode, SecretKeySpec key, byte[] nonce, UUID tenantId)
            throws GeneralSecurityException {
        Cipher cipher = Cipher.getInstance("AES/GCM/NoPadding");
        cipher.init(mode, key, new GCMParameterSpec(TAG_BITS, nonce));
        cipher.updateAAD(tenantId.toString().getBytes(UTF_8));
        return cipher;
    }
}
