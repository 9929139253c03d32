package dev.nextbest.common.error;

import java.time.Instant;

/** The one envelope of every error, from the gateway and from the services. */
public record ErrorReply(Problem error) {
    /** @param traceId the request's {@code X-Request-Id} */
    public record Problem(String code, String message, int status, String traceId, Instant timestamp) {}

    public static ErrorReply of(ApiException refusal, String traceId) {
        return new ErrorReply(
                new Problem(refusal.code(), refusal.getMessage(), refusal.status(), traceId, Instant.now()));
    }
}
