package dev.nextbest.common.catalog;

import dev.nextbest.common.event.AuditEvent;
import dev.nextbest.common.event.Message;
import dev.nextbest.common.event.Topic;
import dev.nextbest.common.identity.Caller;
import dev.nextbest.common.json.Json;
import dev.nextbest.common.text.Text;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.node.ObjectNode;

/** One entity's step from one version to the next. */
record Change(Action action, @Nullable Entity<?> before, Entity<?> after, ObjectNode metadata) {
    enum Action {
        CREATE,
        UPDATE,
        SOFT_DELETE,
        RESTORE
    }

    Change(Action action, @Nullable Entity<?> before, Entity<?> after) {
        this(action, before, after, Json.object());
    }

    Message toAuditMessage(Caller caller, ObjectNode origin) {
        AuditEvent.Subject subject = new AuditEvent.Subject(
                after.typeName(), after.id(), after.spec().name(), after.version());
        return AuditEvent.of(caller, after.spec().auditCategory(), Text.lower(action), subject)
                .withChange(before, after)
                .withMetadata(origin.deepCopy().setAll(metadata))
                .toMessage(after.updatedAt());
    }

    Message toCatalogMessage() {
        return Message.of(
                Topic.CATALOG, "entity.changed", after.tenantId(), after.id(), after.updatedAt(), after.toEvent());
    }
}
