package dev.nextbest.decisioning.analysis.sampling;

import dev.nextbest.common.Ids;
import dev.nextbest.common.privacy.Visitor;
import dev.nextbest.common.storage.JdbcTransactions;
import dev.nextbest.common.storage.Query;
import dev.nextbest.common.storage.Rows;
import dev.nextbest.decisioning.engine.CatalogSnapshot;
import java.time.Instant;
import java.util.Collection;
import java.util.Map;
import java.util.UUID;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Mono;

/** Draws samples by the hash of each id. So the same data gives the same sample, whatever the order in which it was stored. */
@Component
public class Sampler {

    private static final String IN_SCHEMAS =
            "select row_key as id from data_row where tenant_id = :tenant and schema_id = any(:schemas)";
    /** Without visitors, who may be many and have no profile. */
    private static final String WITH_HISTORY =
            "select customer_id as id from ledger where tenant_id = :tenant and customer_id not like '"
                    + Visitor.KEY_PREFIX + "%'";

    private final JdbcTransactions jdbc;

    Sampler(JdbcTransactions jdbc) {
        this.jdbc = jdbc;
    }

    /** Those with a profile, a contact or an outcome. */
    public Mono<IdSample> customers(UUID tenantId, CatalogSnapshot snapshot, int size) {
        return draw(
                tenantId,
                sample(IN_SCHEMAS + " union " + WITH_HISTORY).bind("schemas", uuids(snapshot.profileSchemaIds())),
                size);
    }

    public Mono<IdSample> withHistory(UUID tenantId, int size) {
        return draw(tenantId, sample(WITH_HISTORY), size);
    }

    /** The keys of their rows. */
    public Mono<IdSample> inSchemas(UUID tenantId, Collection<String> schemaIds, int size) {
        return draw(
                tenantId,
                sample(IN_SCHEMAS + (schemaIds.size() > 1 ? " group by 1" : "")).bind("schemas", uuids(schemaIds)),
                size);
    }

    /** A decision's id starts with its time. */
    public Mono<IdSample> decisions(UUID tenantId, Instant from, Instant to, int size) {
        return draw(
                tenantId,
                sample("select id::text from decision where tenant_id = :tenant and id >= :from and id < :to")
                        .bind("from", Ids.firstAt(from))
                        .bind("to", Ids.firstAt(to.plusMillis(1))),
                size);
    }

    private static Query<Boolean> sample(String everyone) {
        return Query.of(
                "with everyone as materialized (" + everyone + ") "
                        + "select id, (select count(*) from everyone) as population from everyone order by hashtextextended(id, 0), id limit :size");
    }

    private Mono<IdSample> draw(UUID tenantId, Query<Boolean> sample, int size) {
        Query<IdSample> query = sample.bind("tenant", tenantId)
                .bind("size", size)
                .list(row -> Map.entry(Rows.text(row, "id"), Rows.number(row, "population")))
                .map(rows -> new IdSample(
                        rows.stream().map(Map.Entry::getKey).toList(),
                        rows.isEmpty() ? 0 : rows.get(0).getValue()));
        return jdbc.query(query);
    }

    private static UUID[] uuids(Collection<String> ids) {
        return ids.stream().map(UUID::fromString).toArray(UUID[]::new);
    }
}
