package dev.nextbest.interaction.event;

import dev.nextbest.common.json.Json;
import dev.nextbest.common.privacy.Visitor;
import dev.nextbest.common.storage.Rows;
import dev.nextbest.interaction.goal.GoalEvent;
import io.r2dbc.spi.Readable;
import java.time.Instant;
import java.util.Locale;
import java.util.Optional;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.node.ObjectNode;

/**
 * An event as lists and exports show it.
 *
 * @param customerId null for a visitor
 * @param anonymousId as it was sent, also after a merge
 * @param goal null unless it has reached one
 */
public record StoredEvent(
        UUID id,
        String eventType,
        @Nullable String customerId,
        @Nullable String anonymousId,
        Instant timestamp,
        Instant receivedAt,
        ObjectNode properties,
        @Nullable String idempotencyKey,
        boolean fromBrowser,
        @Nullable ReachedGoal goal) {
    /** The goal that the event counts for, and what became of it. */
    public record ReachedGoal(String id, GoalEvent.GoalStatus status) {}

    /** The start of a query, whose rows {@link #read} takes. */
    static final String SELECT =
            "select *, (select goal_id || ' ' || status from goal_event where tenant_id = e.tenant_id and event_id = e.id) as goal from customer_event e";

    static StoredEvent read(Readable row) {
        String customerKey = Rows.text(row, "customer_id");
        ReachedGoal goal = Optional.ofNullable(row.get("goal", String.class))
                .map(both -> both.split(" ", 2))
                .map(parts ->
                        new ReachedGoal(parts[0], GoalEvent.GoalStatus.valueOf(parts[1].toUpperCase(Locale.ROOT))))
                .orElse(null);
        return new StoredEvent(
                Rows.uuid(row, "id"),
                Rows.text(row, "type"),
                Visitor.isKey(customerKey) ? null : customerKey,
                row.get("anonymous_id", String.class),
                Rows.instant(row, "occurred_at"),
                Rows.instant(row, "received_at"),
                Json.parse(Rows.text(row, "properties")).asObject(),
                row.get("idempotency_key", String.class),
                Rows.get(row, "from_browser", Boolean.class),
                goal);
    }
}
