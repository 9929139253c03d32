package dev.nextbest.audit.log;

import com.fasterxml.jackson.annotation.JsonInclude;
import dev.nextbest.common.storage.Where;
import dev.nextbest.common.web.TimeRange;
import java.time.ZoneOffset;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import org.springdoc.core.annotations.ParameterObject;

/**
 * Which entries are wanted. Both dates are inclusive; one without an offset is UTC.
 */
@ParameterObject
@JsonInclude(JsonInclude.Include.NON_NULL)
record AuditFilter(
        @Nullable String category,
        @Nullable String action,
        @Nullable String entityType,
        @Nullable String entityId,
        @Nullable String actorId,
        @Nullable String status,
        @Nullable String startDate,
        @Nullable String endDate) {

    Where of(UUID tenantId) {
        TimeRange range = TimeRange.named("startDate", startDate, "endDate", endDate, ZoneOffset.UTC);
        return Where.tenant(tenantId)
                .and("category = ?", category)
                .and("action = ?", action)
                .and("entity_type = ?", entityType)
                .and("entity_id = ?", entityId)
                .and("actor_id = ?", actorId)
                .and("status = ?", status)
                .and("occurred_at >= ?", range.from())
                .and("occurred_at <= ?", range.to());
    }
}
