package dev.nextbest.audit.chain;

import dev.nextbest.common.json.Json;
import dev.nextbest.common.storage.Rows;
import dev.nextbest.common.storage.Where;
import io.r2dbc.spi.Readable;
import java.util.List;
import java.util.UUID;
import java.util.function.Function;
import org.springframework.r2dbc.core.DatabaseClient;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** The SQL of the chain. */
@Component
public class ChainTable {
    private static final int WALK_ROWS = 500;

    private final DatabaseClient database;

    ChainTable(DatabaseClient database) {
        this.database = database;
    }

    public Flux<Link> newestFirst(Where filter, long offset, int limit) {
        return filter.query(database, "select * from audit_entry", "order by sequence desc offset :offset limit :limit")
                .bind("offset", offset)
                .bind("limit", limit)
                .map(ChainTable::link)
                .all();
    }

    public Mono<Long> count(Where filter) {
        return filter.count(database, "audit_entry");
    }

    /** Holds the chain for this transaction alone. */
    Mono<Head> lockHead(UUID tenantId) {
        return database.sql("""
                        insert into chain_head as h values (:tenant, 0, '')
                        on conflict (tenant_id) do update set sequence = h.sequence
                        returning sequence, hash""").bind("tenant", tenantId).map(ChainTable::head).one();
    }

    /** The recorded head, and the highest stored sequence number as of the same instant. */
    Mono<Extent> extent(UUID tenantId) {
        return database.sql("""
                        select coalesce(h.sequence, 0) as sequence, coalesce(h.hash, '') as hash,
                            (select coalesce(max(sequence), 0) from audit_entry where tenant_id = :tenant) as last_stored
                        from (select 1) one left join chain_head h on h.tenant_id = :tenant""")
                .bind("tenant", tenantId)
                .map(row -> new Extent(head(row), Rows.number(row, "last_stored")))
                .one();
    }

    record Extent(Head head, long lastStored) {}

    Mono<Void> append(UUID tenantId, List<Link> links) {
        Head head = Head.at(links.get(links.size() - 1));
        return database.sql("""
                        with entries as (
                            insert into audit_entry
                            select :tenant, c.*, l.content, l."prevHash", l."integrityHash"
                            from json_to_recordset(:links::json) as l(columns json, content text, "prevHash" text, "integrityHash" text),
                                json_to_record(l.columns) as c(sequence bigint, id uuid, timestamp timestamptz, category text,
                                    action text, status text, "actorId" text, "entityType" text, "entityId" text))
                        update chain_head set sequence = :sequence, hash = :hash where tenant_id = :tenant""")
                .bind("tenant", tenantId)
                .bind("links", Json.write(links))
                .bind("sequence", head.sequence())
                .bind("hash", head.hash())
                .then();
    }

    /** The entries in (after, last], a page at a time, so that neither memory nor a connection is held for long. */
    Flux<Link> walk(UUID tenantId, long after, long last) {
        return page(tenantId, after, last)
                .expand(links -> links.size() < WALK_ROWS
                        ? Mono.empty()
                        : page(tenantId, Head.at(links.get(WALK_ROWS - 1)).sequence(), last))
                .concatMapIterable(Function.identity(), 1);
    }

    private Mono<List<Link>> page(UUID tenantId, long after, long last) {
        return Where.tenant(tenantId)
                .and("sequence > ?", after)
                .and("sequence <= ?", last)
                .query(database, "select * from audit_entry", "order by sequence limit " + WALK_ROWS)
                .map(ChainTable::link)
                .all()
                .collectList();
    }

    private static Head head(Readable row) {
        return new Head(Rows.number(row, "sequence"), Rows.text(row, "hash"));
    }

    private static Link link(Readable row) {
        Link.Columns columns = new Link.Columns(
                Rows.uuid(row, "tenant_id"),
                Rows.number(row, "sequence"),
                Rows.uuid(row, "id"),
                Rows.instant(row, "occurred_at"),
                Rows.text(row, "category"),
                Rows.text(row, "action"),
                Rows.text(row, "status"),
                Rows.text(row, "actor_id"),
                Rows.text(row, "entity_type"),
                Rows.text(row, "entity_id"));
        return new Link(
                columns, Rows.text(row, "content"), Rows.text(row, "prev_hash"), Rows.text(row, "integrity_hash"));
    }
}
