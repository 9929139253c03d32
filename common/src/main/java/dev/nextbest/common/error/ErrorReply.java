package dev.nextbest.common.error;

import java.time.Instant;
import org.springframework.http.HttpStatus;

/** The one envelope of every error, from the gateway and from the services. */
public record ErrorReply(Problem error) {
    /** @param traceId the request's {@code X-Request-Id} */
    public record Problem(String code, String message, int status, String traceId, Instant timestamp) {}

    public static ErrorReply of(ApiException refusal, String traceId) {
        HttpStatus known = HttpStatus.resolve(refusal.status());
        String code = known == null ? "ERROR" : known.name();
        return new ErrorReply(new Problem(code, refusal.getMessage(), refusal.status(), traceId, Instant.now()));
    }
}
