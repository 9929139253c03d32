package dev.nextbest.interaction.report.summary;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonProperty;
import dev.nextbest.common.catalog.Entity;
import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.json.Json;
import dev.nextbest.common.storage.Rows;
import dev.nextbest.common.storage.Where;
import dev.nextbest.common.text.Text;
import dev.nextbest.common.web.TimeRange;
import io.r2dbc.spi.Readable;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneId;
import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.springframework.r2dbc.core.DatabaseClient;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Mono;
import tools.jackson.databind.node.ObjectNode;

/** Groups the daily sums as a definition says. */
@Component
class SummaryReader {
    private static final int MAX_ROWS = 100_000;

    /** It has the aggregates that its definition lists. {@code periodEnd} is exclusive. */
    @JsonInclude(JsonInclude.Include.NON_NULL)
    record SummaryRow(
            Instant periodStart,
            Instant periodEnd,
            ObjectNode dimensions,
            @Nullable Long count,
            @JsonProperty("sum_value") @Nullable BigDecimal sumValue,
            @JsonProperty("last_contact") @Nullable Instant lastContact,
            @JsonProperty("distinct_offers") @Nullable Long distinctOffers) {}

    private final DatabaseClient database;

    SummaryReader(DatabaseClient database) {
        this.database = database;
    }

    /** Whole periods: those that the range touches. Only the enums' constants become SQL. */
    Mono<List<SummaryRow>> read(
            Entity<SummaryDefinition> definition, SummaryWindow window, TimeRange range, ZoneId zone) {
        List<SummaryDefinition.Dimension> dimensions =
                definition.spec().dimensions().stream().distinct().toList();
        boolean running = SummaryDefinition.isRunning(definition);
        String select = """
                with known as materialized (
                    select id, entity ->> 'categoryId' as category_id, entity ->> 'subCategoryId' as sub_category_id, entity ->> 'slotType' as slot_type
                    from catalog_replica where tenant_id = :owner)
                select %s as period, array[%s]::text[] as dimensions, sum(d.count)::bigint as count, sum(d.value) as value,
                    max(d.last_at) as last_at, count(distinct d.offer_id) as offers
                from %s d
                    left join known offer on offer.id = d.offer_id
                    left join known sub on sub.id = offer.sub_category_id
                    left join known placement on placement.id = d.placement_id""".formatted(
                        window.sql,
                        dimensions.stream().map(dimension -> dimension.sql).collect(Collectors.joining(", ")),
                        running ? "daily_outcome" : "frozen_outcome");
        return Where.tenant(definition.tenantId())
                .and("definition_id = ?", running ? null : definition.id())
                .and("d.day >= ?", range.firstDay(zone).map(window::start).orElse(null))
                .and("d.day < ?", range.lastDay(zone).map(window::end).orElse(null))
                .query(database, select, "group by 1, 2 order by 1, 2 limit " + (MAX_ROWS + 1))
                .bind("owner", definition.tenantId())
                .map(row -> summaryRow(row, definition.spec().aggregates(), dimensions, window, zone))
                .all()
                .collectList()
                .filter(rows -> rows.size() <= MAX_ROWS)
                .switchIfEmpty(Mono.error(() -> ApiException.badRequest(
                        "The summary has more than 100,000 rows. Narrow it with from and to.")));
    }

    private static SummaryRow summaryRow(
            Readable row,
            List<SummaryDefinition.Aggregate> wanted,
            List<SummaryDefinition.Dimension> dimensions,
            SummaryWindow window,
            ZoneId zone) {
        String[] values = Rows.get(row, "dimensions", String[].class);
        ObjectNode named = Json.object();
        dimensions.forEach(dimension -> named.put(Text.lower(dimension), values[named.size()]));
        LocalDate start = Rows.get(row, "period", LocalDate.class);
        return new SummaryRow(
                start.atStartOfDay(zone).toInstant(),
                window.end(start).atStartOfDay(zone).toInstant(),
                named,
                wanted.contains(SummaryDefinition.Aggregate.COUNT) ? Rows.number(row, "count") : null,
                wanted.contains(SummaryDefinition.Aggregate.SUM_VALUE)
                        ? Rows.get(row, "value", BigDecimal.class)
                        : null,
                wanted.contains(SummaryDefinition.Aggregate.LAST_CONTACT) ? Rows.instant(row, "last_at") : null,
                wanted.contains(SummaryDefinition.Aggregate.DISTINCT_OFFERS) ? Rows.number(row, "offers") : null);
    }
}
