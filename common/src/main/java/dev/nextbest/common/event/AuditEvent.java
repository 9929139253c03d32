package dev.nextbest.common.event;

import dev.nextbest.common.identity.Caller;
import dev.nextbest.common.identity.Identity;
import dev.nextbest.common.json.Json;
import java.time.Instant;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.node.ObjectNode;

/** On {@link Topic#AUDIT}: who did what. It must never hold a secret or a customer's data. */
public record AuditEvent(
        Identity actor,
        String requestId,
        Category category,
        String action,
        Subject subject,
        @Nullable ObjectNode before,
        @Nullable ObjectNode after,
        ObjectNode metadata) {

    /** The part of the platform that an entry is about. */
    public enum Category {
        DATA,
        AUTH,
        ADMIN,
        SECURITY,
        AI
    }

    /** The thing that was acted on. */
    public record Subject(
            String type,
            String id,
            @Nullable String name,
            @Nullable Integer version) {}

    public static AuditEvent of(Caller caller, Category category, String action, Subject subject) {
        return new AuditEvent(
                caller.identity(), caller.requestId(), category, action, subject, null, null, Json.object());
    }

    public AuditEvent withChange(@Nullable Object oldState, Object newState) {
        ObjectNode old = oldState == null ? null : Json.tree(oldState);
        return new AuditEvent(actor, requestId, category, action, subject, old, Json.tree(newState), metadata);
    }

    public AuditEvent withMetadata(ObjectNode details) {
        return new AuditEvent(actor, requestId, category, action, subject, before, after, details);
    }

    public Message toMessage(Instant now) {
        return Message.of(Topic.AUDIT, "audit.recorded", actor.tenantId(), "", now, this);
    }
}
