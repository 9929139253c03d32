package dev.nextbest.common.job;

import dev.nextbest.common.identity.Caller;
import dev.nextbest.common.json.Binder;
import dev.nextbest.common.json.Json;
import dev.nextbest.common.storage.Rows;
import io.r2dbc.spi.Readable;
import java.time.Instant;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.node.ObjectNode;

/**
 * Work that outlives a request, and a restart.
 *
 * @param caller who asked for it; it runs as them
 * @param state what it last saved, and in the end its result
 */
public record Job(
        UUID id,
        String kind,
        JobStatus status,
        Caller caller,
        ObjectNode input,
        ObjectNode state,
        long done,
        long total,
        @Nullable String error,
        Instant createdAt,
        @Nullable Instant finishedAt) {
    public enum JobStatus {
        PENDING,
        RUNNING,
        COMPLETED,
        FAILED,
        CANCELLED
    }

    /** @param progress from 0 to 100 */
    public record JobSummary(
            UUID id,
            JobStatus status,
            int progress,
            @Nullable String error,
            Instant createdAt,
            @Nullable Instant finishedAt) {}

    public UUID tenantId() {
        return caller.tenantId();
    }

    public JobSummary summary() {
        int progress = status == JobStatus.COMPLETED ? 100 : (int) Math.min(99, total == 0 ? 0 : 100 * done / total);
        return new JobSummary(id, status, progress, error, createdAt, finishedAt);
    }

    static Job read(Readable row) {
        return new Job(
                Rows.uuid(row, "id"),
                Rows.text(row, "kind"),
                JobStatus.valueOf(Rows.text(row, "status")),
                Binder.bindStored(Rows.text(row, "caller"), Caller.class),
                Json.parse(Rows.text(row, "input")).asObject(),
                Json.parse(Rows.text(row, "state")).asObject(),
                Rows.number(row, "done"),
                Rows.number(row, "total"),
                row.get("error", String.class),
                Rows.instant(row, "created_at"),
                row.get("finished_at", Instant.class));
    }
}
