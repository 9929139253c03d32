package dev.nextbest.common.privacy;

import dev.nextbest.common.Sha256;
import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.text.Text;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** One customer of one tenant. */
public record Customer(UUID tenantId, String id) {
    public static final int MAX_ID_LENGTH = 255;

    /** Composing takes quadratic time, and no longer text can come down to an id but by its blanks. */
    private static final int MAX_COMPOSED = 4 * MAX_ID_LENGTH;

    /** As an import stores it. Another spelling must not pass for another customer, one without opt-outs or contacts. */
    public static String plainId(String given) {
        String stripped = given.strip();
        return stripped.length() > MAX_COMPOSED ? stripped : Text.plain(stripped);
    }

    /** Text that cannot be an id is a 400. */
    public static String idOf(String given) {
        String id = plainId(given);
        if (id.isEmpty() || id.length() > MAX_ID_LENGTH || !Text.isStorable(id)) {
            throw ApiException.badRequest("A customer id is text of 1 to %d characters.".formatted(MAX_ID_LENGTH));
        }
        return id;
    }

    /** For a filter, where text that is no id matches nothing. */
    public static @Nullable String wantedId(@Nullable String given) {
        return given == null ? null : plainId(given);
    }

    /** Stands for them where the id must not be kept. Only someone who knows the id can look it up. */
    public String hash() {
        return Sha256.hex(tenantId + ":" + id);
    }
}
