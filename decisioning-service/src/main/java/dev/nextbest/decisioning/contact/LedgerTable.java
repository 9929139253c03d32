package dev.nextbest.decisioning.contact;

import static java.util.Objects.requireNonNullElse;

import dev.nextbest.common.json.Json;
import dev.nextbest.common.storage.Rows;
import dev.nextbest.decisioning.ledger.Ledger;
import dev.nextbest.decisioning.ledger.Tally;
import dev.nextbest.decisioning.ledger.Target;
import dev.nextbest.decisioning.ledger.Usage;
import dev.nextbest.decisioning.ledger.Window;
import io.r2dbc.spi.Readable;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDate;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.r2dbc.core.DatabaseClient;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Mono;

/** Stores and reads the contact ledger and the offers' usage. Writes only add, so their order does not matter. */
@Component
public class LedgerTable {
    private record Row(
            UUID tenant,
            String customer,
            Instant at,
            String type,
            boolean contact,
            String offer,
            String creative,
            String channel,
            String classification,
            @Nullable BigDecimal value,
            @Nullable UUID decision,
            String day,
            long contacts,
            long conversions,
            long cents) {
        static Row of(Contact entry) {
            Tally tally = entry.tally();
            Target target = tally.target();
            return new Row(
                    entry.tenantId(),
                    entry.customerId(),
                    tally.last(),
                    tally.type(),
                    tally.contact(),
                    target.offerId(),
                    requireNonNullElse(target.creativeId(), ""),
                    requireNonNullElse(target.channelId(), ""),
                    tally.classification(),
                    tally.values() == null ? null : tally.values().sum(),
                    entry.decisionId(),
                    entry.day().toString(),
                    entry.used().contacts(),
                    entry.used().conversions(),
                    entry.used().spentCents());
        }
    }

    private record Found(String customerId, boolean lifetime, Tally tally) {}

    private final DatabaseClient database;

    LedgerTable(DatabaseClient database) {
        this.database = database;
    }

    /**
     * Makes other transactions about these customers wait until this one ends, on every replica. Always in the same
     * order, and before {@link #lockBudgets}, so that none can deadlock.
     */
    public Mono<Void> lockCustomers(UUID tenantId, Collection<String> customerIds) {
        return database.sql("""
                        select count(pg_advisory_xact_lock(hash))
                        from (select distinct hashtextextended(:tenant || id, 0) as hash from unnest(:customers) as id order by 1) sorted""")
                .bind("tenant", tenantId.toString())
                .bind("customers", customerIds.toArray(String[]::new))
                .then();
    }

    public Mono<Void> lockBudgets(UUID tenantId) {
        return database.sql("select pg_advisory_xact_lock(1, hashtext(:tenant))")
                .bind("tenant", tenantId.toString())
                .then();
    }

    /**
     * The database sums the entries between neighbouring window edges, so few rows travel however many there are.
     *
     * @param offers gives an offer's present category
     */
    public Mono<Map<String, Ledger>> read(
            UUID tenantId, Collection<String> customerIds, List<Window> windows, Function<String, Target> offers) {
        Instant[] edges = windows.stream()
                .flatMap(window -> Stream.of(window.start(), window.end()))
                .filter(edge -> !edge.equals(Instant.MIN) && !edge.equals(Instant.MAX))
                .distinct()
                .sorted()
                .toArray(Instant[]::new);
        return database.sql("""
                        select id, found.* from unnest(:customers) as id, lateral (
                            select true as lifetime, type, contact, offer_id, creative_id, channel_id, classification,
                                count, value_count, value_sum, value_min, value_max, last_at
                            from ledger_total where tenant_id = :tenant and customer_id = id
                            union all
                            select false, type, contact, offer_id, creative_id, channel_id, classification,
                                count(*), count(value), sum(value), min(value), max(value), max(occurred_at)
                            from ledger_entry
                            where tenant_id = :tenant and customer_id = id and occurred_at >= (:edges::timestamptz[])[1]
                            group by 2, 3, 4, 5, 6, 7, width_bucket(occurred_at, :edges::timestamptz[])
                            offset 0) found""")
                .bind("tenant", tenantId)
                .bind("customers", customerIds.toArray(String[]::new))
                .bind("edges", edges)
                .map(row ->
                        new Found(Rows.text(row, "id"), Rows.get(row, "lifetime", Boolean.class), tally(row, offers)))
                .all()
                .collect(Collectors.groupingBy(
                        Found::customerId, Collectors.collectingAndThen(Collectors.toList(), LedgerTable::ledger)));
    }

    public Mono<Map<String, Usage>> usage(UUID tenantId, Collection<String> offerIds, LocalDate today) {
        return database.sql("""
                        select offer_id, day = 'infinity' as total, contacts, conversions, spent_cents from offer_usage
                        where tenant_id = :tenant and day in (:today, 'infinity') and offer_id = any(:offers)""")
                .bind("tenant", tenantId)
                .bind("today", today)
                .bind("offers", offerIds.toArray(String[]::new))
                .map(row -> Map.entry(Rows.text(row, "offer_id"), usage(row)))
                .all()
                .collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue, Usage::plus));
    }

    /** Rows are updated in sorted order, the offers' last because all requests share them. */
    public Mono<Void> append(List<Contact> contacts) {
        if (contacts.isEmpty()) {
            return Mono.empty();
        }
        return database.sql("""
                        with given as (
                            select * from json_to_recordset(:rows::json) as r(tenant uuid, customer text, at timestamptz, type text,
                                contact boolean, offer text, creative text, channel text, classification text, value numeric,
                                decision uuid, day date,
                                contacts bigint, conversions bigint, cents bigint)),
                        entries as (
                            insert into ledger_entry
                            select tenant, customer, at, type, contact, offer, creative, channel, classification, value, decision from given),
                        totals as (
                            insert into ledger_total as t
                            select tenant, customer, type, contact, offer, creative, channel, classification,
                                count(*), count(value), coalesce(sum(value), 0), min(value), max(value), max(at)
                            from given group by 1, 2, 3, 4, 5, 6, 7, 8 order by 1, 2, 3, 4, 5, 6, 7, 8
                            on conflict on constraint ledger_total_pkey do update set count = t.count + excluded.count,
                                value_count = t.value_count + excluded.value_count, value_sum = t.value_sum + excluded.value_sum,
                                value_min = least(t.value_min, excluded.value_min), value_max = greatest(t.value_max, excluded.value_max),
                                last_at = greatest(t.last_at, excluded.last_at)
                            returning 1)
                        insert into offer_usage as u
                        select tenant, period, offer, sum(contacts), sum(conversions), sum(cents)
                        from given, unnest(array[day, 'infinity']) as period
                        where contacts + conversions > 0 and (select count(*) from totals) > 0
                        group by 1, 2, 3 order by 1, 2, 3
                        on conflict (tenant_id, day, offer_id) do update set contacts = u.contacts + excluded.contacts,
                            conversions = u.conversions + excluded.conversions, spent_cents = u.spent_cents + excluded.spent_cents""")
                .bind("rows", Json.write(contacts.stream().map(Row::of).toList()))
                .then();
    }

    /** "decision/offer" for each impression that recommend recorded itself in these decisions. */
    Mono<Set<String>> recordedImpressions(UUID tenantId, Collection<UUID> decisionIds) {
        return database.sql("""
                        select e.decision_id || '/' || e.offer_id as impression
                        from decision d join ledger_entry e on e.tenant_id = d.tenant_id and e.customer_id = d.customer_id
                            and e.occurred_at = d.decided_at and e.decision_id = d.id
                        where d.tenant_id = :tenant and d.id = any(:decisions)""")
                .bind("tenant", tenantId)
                .bind("decisions", decisionIds.toArray(UUID[]::new))
                .map(row -> Rows.text(row, "impression"))
                .all()
                .collect(Collectors.toSet());
    }

    private static Ledger ledger(List<Found> found) {
        return new Ledger(
                found.stream().filter(Found::lifetime).map(Found::tally).toList(),
                found.stream().filter(row -> !row.lifetime()).map(Found::tally).toList());
    }

    private static Tally tally(Readable row, Function<String, Target> offers) {
        Target target = offers.apply(Rows.text(row, "offer_id"))
                .shownAs(orNull(Rows.text(row, "creative_id")), orNull(Rows.text(row, "channel_id")), null);
        long valued = Rows.number(row, "value_count");
        Function<String, BigDecimal> amount = column -> Rows.get(row, column, BigDecimal.class);
        return new Tally(
                Rows.text(row, "type"),
                Rows.text(row, "classification"),
                Rows.get(row, "contact", Boolean.class),
                target,
                Rows.number(row, "count"),
                valued == 0
                        ? null
                        : new Tally.Values(
                                valued,
                                amount.apply("value_sum"),
                                amount.apply("value_min"),
                                amount.apply("value_max")),
                Rows.instant(row, "last_at"));
    }

    private static Usage usage(Readable row) {
        Usage.Amounts amounts = new Usage.Amounts(
                Rows.number(row, "contacts"), Rows.number(row, "conversions"), Rows.number(row, "spent_cents"));
        return Rows.get(row, "total", Boolean.class)
                ? new Usage(Usage.Amounts.ZERO, amounts)
                : new Usage(amounts, Usage.Amounts.ZERO);
    }

    private static @Nullable String orNull(String id) {
        return id.isEmpty() ? null : id;
    }
}
