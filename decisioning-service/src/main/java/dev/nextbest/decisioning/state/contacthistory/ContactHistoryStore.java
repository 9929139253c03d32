package dev.nextbest.decisioning.state.contacthistory;

import dev.nextbest.common.event.VisitorMerged;
import dev.nextbest.common.json.Json;
import dev.nextbest.common.storage.AdvisoryLock;
import dev.nextbest.common.storage.JdbcTransaction;
import dev.nextbest.common.storage.Query;
import dev.nextbest.common.storage.Rows;
import dev.nextbest.decisioning.catalog.schema.IdSpellings;
import dev.nextbest.decisioning.core.contacthistory.ContactHistory;
import dev.nextbest.decisioning.core.contacthistory.InteractionAggregate;
import dev.nextbest.decisioning.core.contacthistory.InteractionAggregateCodec;
import dev.nextbest.decisioning.core.contacthistory.LookbackRange;
import dev.nextbest.decisioning.core.contacthistory.Target;
import dev.nextbest.decisioning.ml.feature.StableHash;
import io.r2dbc.spi.Readable;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Base64;
import java.util.Collection;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.UUID;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.springframework.r2dbc.core.DatabaseClient;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Mono;

/** Stores and reads the contact history. Writes only add, so their order does not matter. */
@Component
public class ContactHistoryStore {
    /** Keeps a customer's row, and a page, below the size at which PostgreSQL would compress it. */
    private static final int MAX_OPEN_BYTES = 1_500;

    private static final int ENTRIES_PER_PAGE = 25;

    private record Owner(UUID tenantId, String customerId) {
        static final Comparator<Owner> LOCK_ORDER =
                Comparator.comparing(Owner::tenantId).thenComparing(Owner::customerId);
    }

    private record Overflow(Owner owner, List<InteractionAggregate> entries, List<InteractionAggregate> totals) {}

    private record HistoryPage(UUID tenant, String customer, Instant last, String entries) {}

    private final DatabaseClient database;

    ContactHistoryStore(DatabaseClient database) {
        this.database = database;
    }

    /** Makes other transactions about these customers wait until this one ends, on every replica. */
    public static Query<Boolean> lockCustomers(UUID tenantId, Collection<String> customerIds) {
        return AdvisoryLock.CUSTOMERS.take(
                "",
                customerIds.stream()
                        .mapToLong(id -> StableHash.of(IdSpellings.lockName(id)) ^ tenantId.getLeastSignificantBits()));
    }

    public Mono<Boolean> lockCustomer(UUID tenantId, String customerId) {
        return lockCustomers(tenantId, List.of(customerId)).on(database);
    }

    public Mono<Map<String, ContactHistory>> read(
            UUID tenantId,
            Collection<String> customerIds,
            IdSpellings spellings,
            LookbackRange lookback,
            Function<String, Target> offers) {
        return readAll(tenantId, customerIds, spellings, lookback, offers).on(database);
    }

    /**
     * By the plain spelling of each id. It has no entry for a customer without a history.
     *
     * @param offers gives an offer's present category
     */
    public static Query<Map<String, ContactHistory>> readAll(
            UUID tenantId,
            Collection<String> customerIds,
            IdSpellings spellings,
            LookbackRange lookback,
            Function<String, Target> offers) {
        return Query.of("""
                        select found.* from unnest(:customers) as id, lateral (
                            select customer_id, entries, case when :lifetime then totals else '' end as totals,
                                case when length(totals) = 0 or not :windows then '' else (
                                    select coalesce(string_agg(p.entries, ''), '') from ledger_page p
                                    where p.tenant_id = :tenant and p.customer_id = id and last_at >= :since) end as pages
                            from ledger where tenant_id = :tenant and customer_id = id offset 0) found""")
                .bind("tenant", tenantId)
                .bind("customers", spellings.ofAll(customerIds).toArray(String[]::new))
                .bind("lifetime", lookback.lifetime())
                .bind("windows", !lookback.edges().isEmpty())
                .bind(
                        "since",
                        lookback.edges().isEmpty()
                                ? Instant.EPOCH
                                : lookback.edges().get(0))
                .entries(row -> {
                    List<InteractionAggregate> entries = aggregates(row, "entries", offers);
                    List<InteractionAggregate> lifetime = lookback.lifetime()
                            ? LookbackRange.total(
                                    Stream.concat(aggregates(row, "totals", offers).stream(), entries.stream()))
                            : List.of();
                    return Map.entry(
                            Rows.text(row, "customer_id"),
                            new ContactHistory(
                                    lifetime,
                                    lookback.recent(Stream.concat(
                                            aggregates(row, "pages", offers).stream(), entries.stream()))));
                })
                .map(found -> spellings.join(found, ContactHistory::with));
    }

    /** Every single contact and outcome of each customer, in no order, and the sums of those that have expired. */
    public static Query<Map<String, List<InteractionAggregate>>> readEntries(
            UUID tenantId, Collection<String> customerIds, Function<String, Target> offers) {
        return Query.of("""
    select customer_id, expired || entries || (
        select coalesce(string_agg(p.entries, ''), '') from ledger_page p where p.tenant_id = :tenant and p.customer_id = l.customer_id) as entries
    from ledger l where tenant_id = :tenant and customer_id = any(:customers)""")
                .bind("tenant", tenantId)
                .bind("customers", customerIds.toArray(String[]::new))
                .entries(row -> Map.entry(Rows.text(row, "customer_id"), aggregates(row, "entries", offers)));
    }

    /** Call it inside a transaction. */
    public Mono<Void> append(List<ContactHistoryEntry> contacts) {
        return grow(contacts)
                .on(database)
                .flatMap(overflows -> turnPages(overflows).on(database))
                .then();
    }

    public static void append(JdbcTransaction transaction, List<ContactHistoryEntry> contacts) {
        transaction.runLast(turnPages(transaction.run(grow(contacts))));
    }

    /** Makes a visitor's history a customer's. Packed lists can be joined end to end. */
    public static Query<Boolean> moving(UUID tenantId, VisitorMerged merge) {
        return Query.of("""
        with moved as (delete from ledger where tenant_id = :tenant and customer_id = :visitor returning *),
        pages as (update ledger_page set customer_id = :customer where tenant_id = :tenant and customer_id = :visitor)
        insert into ledger as l select tenant_id, :customer, entries, totals, expired from moved
        on conflict (tenant_id, customer_id) do update
        set entries = l.entries || excluded.entries, totals = l.totals || excluded.totals, expired = l.expired || excluded.expired""")
                .bind("tenant", tenantId)
                .bind("visitor", merge.visitorKey())
                .bind("customer", merge.customerId());
    }

    /** Rows are updated in sorted order, so that two writers cannot deadlock. */
    private static Query<List<Overflow>> grow(List<ContactHistoryEntry> contacts) {
        if (contacts.isEmpty()) {
            return Query.answered(List.of());
        }
        Map<Owner, List<InteractionAggregate>> added = new TreeMap<>(Owner.LOCK_ORDER);
        contacts.forEach(contact -> added.computeIfAbsent(
                        new Owner(contact.tenantId(), contact.customerId()), owner -> new ArrayList<>())
                .add(contact.aggregate()));
        return bindAll("""
                        with grown as (
                            insert into ledger as l (tenant_id, customer_id, entries)
                            select tenant, customer, decode(packed, 'base64') from unnest(:tenants, :customers, :packed) as a(tenant, customer, packed)
                            on conflict (tenant_id, customer_id) do update set entries = l.entries || excluded.entries
                            returning *)
                        select * from grown where length(entries) > :most""", added)
                .bind("most", MAX_OPEN_BYTES)
                .list(row -> new Overflow(
                        new Owner(Rows.uuid(row, "tenant_id"), Rows.text(row, "customer_id")),
                        aggregates(row, "entries", Target::of),
                        aggregates(row, "totals", Target::of)));
    }

    private static Query<Boolean> turnPages(List<Overflow> overflows) {
        if (overflows.isEmpty()) {
            return Query.NOTHING;
        }
        List<HistoryPage> pages = new ArrayList<>();
        Map<Owner, List<InteractionAggregate>> totals = new LinkedHashMap<>();
        for (Overflow overflow : overflows) {
            pages.addAll(pagesOf(overflow));
            totals.put(
                    overflow.owner(),
                    LookbackRange.total(Stream.concat(overflow.totals().stream(), overflow.entries().stream())));
        }
        return bindAll("""
    with pages as (
        insert into ledger_page select tenant, customer, last, decode(entries, 'base64')
        from json_to_recordset(:pages::json) as p(tenant uuid, customer text, last timestamptz, entries text))
                        insert into ledger select tenant, customer, '', decode(packed, 'base64') from unnest(:tenants, :customers, :packed) as a(tenant, customer, packed)
                        on conflict (tenant_id, customer_id) do update set entries = '', totals = excluded.totals""", totals).bind("pages", Json.write(pages));
    }

    /** In order of time, so that a page of imported history lies either inside a window or before it. */
    private static List<HistoryPage> pagesOf(Overflow overflow) {
        List<InteractionAggregate> entries = overflow.entries().stream()
                .sorted(Comparator.comparing(InteractionAggregate::last))
                .toList();
        int count = Math.max(1, entries.size() / ENTRIES_PER_PAGE);
        return IntStream.range(0, count)
                .mapToObj(i -> entries.subList(entries.size() * i / count, entries.size() * (i + 1) / count))
                .map(page -> new HistoryPage(
                        overflow.owner().tenantId(),
                        overflow.owner().customerId(),
                        page.get(page.size() - 1).last(),
                        base64(page)))
                .toList();
    }

    static String base64(List<InteractionAggregate> aggregates) {
        return Base64.getEncoder().encodeToString(InteractionAggregateCodec.pack(aggregates));
    }

    private static Query<Boolean> bindAll(String sql, Map<Owner, List<InteractionAggregate>> aggregates) {
        return Query.of(sql)
                .bind(
                        "tenants",
                        aggregates.keySet().stream().map(Owner::tenantId).toArray(UUID[]::new))
                .bind(
                        "customers",
                        aggregates.keySet().stream().map(Owner::customerId).toArray(String[]::new))
                .bind(
                        "packed",
                        aggregates.values().stream()
                                .map(ContactHistoryStore::base64)
                                .toArray(String[]::new));
    }

    static List<InteractionAggregate> aggregates(Readable row, String column, Function<String, Target> offers) {
        return InteractionAggregateCodec.unpack(Rows.get(row, column, byte[].class), offers);
    }
}
