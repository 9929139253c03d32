package dev.nextbest.common.error;

import static java.util.Objects.requireNonNull;

/** A refusal that the caller can act on. The message names the cause and, where there is one, the remedy. */
public final class ApiException extends RuntimeException {
    private final int status;
    private final int retryAfterSeconds;

    public ApiException(int status, String message) {
        this(status, message, 0);
    }

    private ApiException(int status, String message, int retryAfterSeconds) {
        // Refusals are expected and may come in floods, so they skip the cost of a stack trace.
        super(message, null, false, false);
        this.status = status;
        this.retryAfterSeconds = retryAfterSeconds;
    }

    public static ApiException badRequest(String message) {
        return new ApiException(400, message);
    }

    public static ApiException unauthorized(String message) {
        return new ApiException(401, message);
    }

    public static ApiException forbidden(String message) {
        return new ApiException(403, message);
    }

    public static ApiException notFound(String message) {
        return new ApiException(404, message);
    }

    public static ApiException conflict(String message) {
        return new ApiException(409, message);
    }

    public static ApiException tooLarge(String message) {
        return new ApiException(413, message);
    }

    public static ApiException tooManyRequests(String message, int retryAfterSeconds) {
        return new ApiException(429, message, retryAfterSeconds);
    }

    public static ApiException unavailable(String message) {
        return new ApiException(503, message, 1);
    }

    public int status() {
        return status;
    }

    /** Zero when trying again would not help. */
    public int retryAfterSeconds() {
        return retryAfterSeconds;
    }

    @Override
    public String getMessage() {
        return requireNonNull(super.getMessage());
    }
}
