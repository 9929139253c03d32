package dev.nextbest.decisioning.replay;

import java.time.Instant;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * A replay that runs in the background.
 *
 * @param result only of a completed one, and not in a list
 */
record ReplayJob(
        UUID id,
        JobStatus status,
        int total,
        int done,
        Instant createdAt,
        @Nullable String error,
        @Nullable ReplayReport result) {

    enum JobStatus {
        RUNNING,
        COMPLETED,
        CANCELLED,
        FAILED
    }
}
