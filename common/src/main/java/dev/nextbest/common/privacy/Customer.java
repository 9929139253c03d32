package dev.nextbest.common.privacy;

import dev.nextbest.common.Sha256;
import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.text.Text;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** One customer of one tenant. */
public record Customer(UUID tenantId, String id) {
    public static final int MAX_ID_LENGTH = 255;

    /** An id as it is stored, which is without the spaces around it. Text that cannot be one is a 400. */
    public static String idOf(String given) {
        String id = given.strip();
        if (id.isEmpty() || id.length() > MAX_ID_LENGTH || !Text.isStorable(id)) {
            throw ApiException.badRequest("A customer id is text of 1 to %d characters.".formatted(MAX_ID_LENGTH));
        }
        return id;
    }

    /** For a filter, where text that is no id matches nothing. */
    public static @Nullable String wantedId(@Nullable String given) {
        return given == null ? null : given.strip();
    }

    /** Stands for them where the id must not be kept. Only someone who knows the id can look it up. */
    public String hash() {
        return Sha256.hex(tenantId + ":" + id);
    }
}
