package dev.nextbest.common.web;

import dev.nextbest.common.error.ApiException;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The header that makes a retry harmless. */
public final class IdempotencyKey {
    public static final String HEADER = "Idempotency-Key";
    public static final int MAX_LENGTH = 255;

    private IdempotencyKey() {}

    public static Optional<String> fromHeader(@Nullable String header) {
        if (header != null && header.length() > MAX_LENGTH) {
            throw ApiException.badRequest(
                    "The %s header must have at most %d characters.".formatted(HEADER, MAX_LENGTH));
        }
        return Optional.ofNullable(header).filter(key -> !key.isBlank());
    }
}
