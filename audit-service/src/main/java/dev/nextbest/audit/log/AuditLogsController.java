package dev.nextbest.audit.log;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import dev.nextbest.audit.chain.AuditEntry;
import dev.nextbest.audit.chain.ChainTable;
import dev.nextbest.audit.chain.ChainVerifier;
import dev.nextbest.audit.chain.Link;
import dev.nextbest.audit.chain.Verification;
import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.identity.Access;
import dev.nextbest.common.identity.Caller;
import dev.nextbest.common.identity.Requires;
import dev.nextbest.common.storage.Where;
import dev.nextbest.common.web.Page;
import dev.nextbest.common.web.TimeRange;
import io.swagger.v3.oas.annotations.Operation;
import io.swagger.v3.oas.annotations.media.Content;
import io.swagger.v3.oas.annotations.media.Schema;
import io.swagger.v3.oas.annotations.responses.ApiResponse;
import io.swagger.v3.oas.annotations.tags.Tag;
import java.time.ZoneOffset;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.RestController;
import reactor.core.publisher.Mono;
import tools.jackson.databind.node.ObjectNode;

@RestController
@RequestMapping("/api/v1/audit-logs")
@Tag(name = "Audit")
class AuditLogsController {
    record StoredLogs(List<ObjectNode> logs, long total, int page, int limit) {}

    /** Describes {@link StoredLogs} in the OpenAPI document. */
    record AuditLogs(List<ChainedEntry> logs, long total, int page, int limit) {}

    record ChainedEntry(@JsonUnwrapped AuditEntry entry, String prevHash, String integrityHash) {}

    private final ChainTable table;
    private final ChainVerifier verifier;

    AuditLogsController(ChainTable table, ChainVerifier verifier) {
        this.table = table;
        this.verifier = verifier;
    }

    @GetMapping
    @Requires(Access.ADMIN)
    @Operation(
            summary = "List entries, newest first",
            description = "Both dates are inclusive; one without an offset is UTC.")
    @ApiResponse(
            responseCode = "200",
            description = "OK",
            content = @Content(schema = @Schema(implementation = AuditLogs.class)))
    Mono<StoredLogs> list(
            Caller caller,
            @RequestParam(required = false) @Nullable String category,
            @RequestParam(required = false) @Nullable String action,
            @RequestParam(required = false) @Nullable String entityType,
            @RequestParam(required = false) @Nullable String entityId,
            @RequestParam(required = false) @Nullable String actorId,
            @RequestParam(required = false) @Nullable String status,
            @RequestParam(required = false) @Nullable String startDate,
            @RequestParam(required = false) @Nullable String endDate,
            @RequestParam(defaultValue = "1") int page,
            @RequestParam(defaultValue = "50") int limit) {
        TimeRange range = TimeRange.named("startDate", startDate, "endDate", endDate, ZoneOffset.UTC);
        Where filter = Where.tenant(caller.tenantId())
                .and("category = ?", category)
                .and("action = ?", action)
                .and("entity_type = ?", entityType)
                .and("entity_id = ?", entityId)
                .and("actor_id = ?", actorId)
                .and("status = ?", status)
                .and("occurred_at >= ?", range.from())
                .and("occurred_at <= ?", range.to());
        return page(filter, page, Page.checkLimit(limit));
    }

    @GetMapping("/verify")
    @Requires(Access.ADMIN)
    @Operation(summary = "Check the hash chain", description = "`limit` checks only that many of the newest entries.")
    Mono<Verification> verify(Caller caller, @RequestParam(required = false) @Nullable Long limit) {
        if (limit != null && limit < 1) {
            throw ApiException.badRequest("limit must be 1 or more.");
        }
        return verifier.verify(caller.tenantId(), requireNonNullElse(limit, Long.MAX_VALUE));
    }

    private Mono<StoredLogs> page(Where filter, int page, int limit) {
        if (page < 1) {
            throw ApiException.badRequest("page must be 1 or more.");
        }
        return table.newestFirst(filter, (page - 1L) * limit, limit)
                .map(Link::export)
                .collectList()
                .zipWhen(logs -> table.count(filter), (logs, total) -> new StoredLogs(logs, total, page, limit));
    }
}
