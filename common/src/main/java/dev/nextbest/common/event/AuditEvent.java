package dev.nextbest.common.event;

import dev.nextbest.common.identity.Caller;
import dev.nextbest.common.identity.Identity;
import dev.nextbest.common.json.Default;
import dev.nextbest.common.json.Json;
import dev.nextbest.common.json.StoredFormat;
import dev.nextbest.common.storage.Query;
import dev.nextbest.common.text.Timestamps;
import java.time.Clock;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.node.ObjectNode;

/** On {@link Topic#AUDIT}: who did what. It must never hold a customer's data. */
@StoredFormat("audit-event")
public record AuditEvent(
        Identity actor,
        String requestId,
        @Default("") String traceparent,
        Category category,
        String action,
        Subject subject,
        @Nullable ObjectNode before,
        @Nullable ObjectNode after,
        ObjectNode metadata,
        @Default("success") Result status,
        @Nullable String errorMessage) {

    public AuditEvent {
        actor = actor.withCustomer(null);
    }

    /** The part of the platform that an entry is about. */
    public enum Category {
        DATA,
        AUTH,
        ADMIN,
        SECURITY,
        AI
    }

    /** How the action ended. */
    public enum Result {
        SUCCESS,
        FAILURE,
        DENIED
    }

    /** The thing that was acted on. */
    public record Subject(
            String type,
            String id,
            @Nullable String name,
            @Nullable Integer version) {}

    public static AuditEvent of(Caller caller, Category category, String action, Subject subject) {
        return new AuditEvent(
                caller.identity(),
                caller.requestId(),
                caller.traceparent(),
                category,
                action,
                subject,
                null,
                null,
                Json.object(),
                Result.SUCCESS,
                null);
    }

    /** A run of retention. */
    public static AuditEvent purge(Caller caller, String entityType, Instant keptFrom, long removed) {
        return of(
                        caller,
                        Category.ADMIN,
                        "purge",
                        new Subject(entityType, caller.tenantId().toString(), null, null))
                .withMetadata(Json.object()
                        .put("keptFrom", Timestamps.format(keptFrom))
                        .put("removed", removed));
    }

    public AuditEvent withChange(@Nullable Object oldState, Object newState) {
        ObjectNode old = oldState == null ? null : Json.tree(oldState);
        return new AuditEvent(
                actor,
                requestId,
                traceparent,
                category,
                action,
                subject,
                old,
                Json.tree(newState),
                metadata,
                status,
                errorMessage);
    }

    public AuditEvent withMetadata(ObjectNode details) {
        return new AuditEvent(
                actor, requestId, traceparent, category, action, subject, before, after, details, status, errorMessage);
    }

    public AuditEvent withResult(Result result, String message) {
        return new AuditEvent(
                actor, requestId, traceparent, category, action, subject, before, after, metadata, result, message);
    }

    /** For the transaction of what it records. */
    public Query<Boolean> appending(Clock clock) {
        return Outbox.appending(List.of(toMessage(Timestamps.now(clock))));
    }

    /** Secrets are redacted here, so that they reach neither the outbox nor Kafka. */
    public Message toMessage(Instant now) {
        AuditEvent redacted = new AuditEvent(
                actor,
                requestId,
                traceparent,
                category,
                action,
                subject,
                before == null ? null : Redaction.of(before),
                after == null ? null : Redaction.ofChange(before, after),
                Redaction.of(metadata),
                status,
                errorMessage);
        return Message.of(Topic.AUDIT, "audit.recorded", actor.tenantId(), "", now, redacted)
                .in(traceparent);
    }
}
