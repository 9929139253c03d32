package dev.nextbest.decisioning.state.metric;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.nextbest.common.event.VisitorMerged;
import dev.nextbest.common.json.Json;
import dev.nextbest.common.storage.Query;
import dev.nextbest.common.storage.Rows;
import dev.nextbest.decisioning.catalog.metric.EventAggregate;
import dev.nextbest.decisioning.catalog.metric.EventMetricPlan;
import dev.nextbest.decisioning.catalog.schema.IdSpellings;
import dev.nextbest.files.value.Numbers;
import io.r2dbc.spi.Readable;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Base64;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.node.ObjectNode;

/** Stores and reads what the metrics over events have counted. Writes only add, so their order does not matter. */
public final class EventMetricStore {
    /** About twice what a full window takes, and below the size at which PostgreSQL would compress a row. */
    private static final int MAX_BYTES = 1_300;

    private static final byte[] NOTHING = new byte[0];

    /** One metric of one customer. */
    record Series(UUID tenantId, String customerKey, EventMetricPlan plan) {}

    private record Row(UUID tenant, String customer, UUID state, long bucket, String packed) {
        static Row of(Series series, long bucket, Collection<EventAggregate> aggregates) {
            return new Row(
                    series.tenantId(),
                    series.customerKey(),
                    series.plan().stateId(),
                    bucket,
                    Base64.getEncoder().encodeToString(EventAggregate.pack(aggregates)));
        }
    }

    private record Found(UUID state, String customer, List<EventAggregate> buckets, List<EventAggregate> edge) {}

    private static final String ROWS =
            "json_to_recordset(:%s::json) as r(tenant uuid, customer text collate \"C\", state uuid, bucket bigint, packed text)";

    private EventMetricStore() {}

    /**
     * The values of each customer's metrics by name, under the plain spelling of each id. A metric is null while its backfill runs, since
     * a part of the events would give a wrong value.
     */
    public static Query<Map<String, ObjectNode>> read(
            UUID tenantId,
            Collection<String> customerKeys,
            IdSpellings spellings,
            List<EventMetricPlan> plans,
            Instant now) {
        if (plans.isEmpty()) {
            return Query.answered(Map.of());
        }
        return Query.of("""
        select metric.id, found.* from unnest(:states, :edges) as metric(id, edge), lateral (
            select '' as customer_id, null::bytea as buckets, null::bytea as entries from metric_state where id = metric.id and complete
            union all
            select series.* from unnest(:customers) as customer, lateral (
                select customer_id, buckets, (
                    select string_agg(entries, '') from metric_page
                    where tenant_id = :tenant and customer_id = customer and state_id = metric.id and bucket = metric.edge)
                from metric_buckets where tenant_id = :tenant and customer_id = customer and state_id = metric.id offset 0) series) found""")
                .bind("tenant", tenantId)
                .bind("states", plans.stream().map(EventMetricPlan::stateId).toArray(UUID[]::new))
                .bind("edges", plans.stream().map(plan -> plan.edgeBucket(now)).toArray(Long[]::new))
                .bind("customers", spellings.ofAll(customerKeys).toArray(String[]::new))
                .list(row -> new Found(
                        Rows.uuid(row, "id"),
                        Rows.text(row, "customer_id"),
                        aggregates(row, "buckets"),
                        aggregates(row, "entries")))
                .map(found -> values(
                        found.stream().collect(Collectors.groupingBy(one -> spellings.plain(one.customer()))),
                        customerKeys.stream().map(spellings::plain),
                        plans,
                        now));
    }

    /** @param found by customer; the rows under "" name the metrics that are complete */
    private static Map<String, ObjectNode> values(
            Map<String, List<Found>> found, Stream<String> customers, List<EventMetricPlan> plans, Instant now) {
        Set<UUID> complete =
                found.getOrDefault("", List.of()).stream().map(Found::state).collect(Collectors.toSet());
        return customers.distinct().collect(Collectors.toMap(Function.identity(), customer -> {
            ObjectNode values = Json.object();
            plans.forEach(plan -> values.put(
                    plan.metric().name(),
                    complete.contains(plan.stateId())
                            ? value(plan, found.getOrDefault(customer, List.of()), now)
                            : null));
            return values;
        }));
    }

    private static @Nullable BigDecimal value(EventMetricPlan plan, List<Found> ofCustomer, Instant now) {
        List<EventAggregate> buckets = new ArrayList<>();
        List<EventAggregate> edge = new ArrayList<>();
        for (Found series : ofCustomer) {
            if (series.state().equals(plan.stateId())) {
                buckets.addAll(series.buckets());
                edge.addAll(series.edge());
            }
        }
        return plan.evaluate(buckets, edge, now).map(Numbers::normalized).orElse(null);
    }

    /** Adds the events. The statement that it gives, which compacts the rows that have grown, belongs in the same transaction. */
    static Query<Query<Boolean>> add(Map<Series, List<EventAggregate>> events, Instant now) {
        if (events.isEmpty()) {
            return Query.answered(Query.NOTHING);
        }
        Map<UUID, EventMetricPlan> plans = events.keySet().stream()
                .collect(Collectors.toMap(series -> series.plan().stateId(), Series::plan, (one, same) -> one));
        return Query.of("""
        with grown as (
            insert into metric_buckets as m select tenant, customer, state, bucket, decode(packed, 'base64') from %s
            order by tenant, customer, state
            on conflict (tenant_id, customer_id, state_id) do update
            set newest = greatest(m.newest, excluded.newest), buckets = m.buckets || excluded.buckets returning *),
        pages as (
            insert into metric_page as p select tenant, customer, state, bucket, '00000000-0000-0000-0000-000000000000', decode(packed, 'base64') from %s
            where (select count(*) from grown) > 0
            on conflict (tenant_id, customer_id, state_id, bucket, page) do update
            set entries = p.entries || excluded.entries, page = case when length(p.entries) > :most then gen_random_uuid() else p.page end)
        select * from grown where length(buckets) > :most""".formatted(ROWS.formatted("sums"), ROWS.formatted("pages")))
                .bind(
                        "sums",
                        Json.write(events.entrySet().stream()
                                .map(series -> sums(series.getKey(), series.getValue(), now))
                                .toList()))
                .bind(
                        "pages",
                        Json.write(events.entrySet().stream()
                                .flatMap(series -> pages(series.getKey(), series.getValue()))
                                .toList()))
                .bind("most", MAX_BYTES)
                .list(row -> sums(
                        new Series(
                                Rows.uuid(row, "tenant_id"),
                                Rows.text(row, "customer_id"),
                                requireNonNull(plans.get(Rows.uuid(row, "state_id")))),
                        aggregates(row, "buckets"),
                        now))
                .map(EventMetricStore::replacing);
    }

    /** Makes a visitor's counts a customer's. */
    public static Query<Boolean> moving(UUID tenantId, VisitorMerged merge) {
        return Query.of("""
        with moved as (delete from metric_buckets where tenant_id = :tenant and customer_id = :visitor returning *),
        pages as (update metric_page set customer_id = :customer, page = gen_random_uuid() where tenant_id = :tenant and customer_id = :visitor)
        insert into metric_buckets as m select tenant_id, :customer, state_id, newest, buckets from moved order by state_id
        on conflict (tenant_id, customer_id, state_id) do update
        set newest = greatest(m.newest, excluded.newest), buckets = m.buckets || excluded.buckets""")
                .bind("tenant", tenantId)
                .bind("visitor", merge.visitorKey())
                .bind("customer", merge.customerId());
    }

    private static Row sums(Series series, List<EventAggregate> aggregates, Instant now) {
        long last = aggregates.stream().mapToLong(EventAggregate::last).max().orElse(0);
        return Row.of(series, series.plan().bucketOf(last), series.plan().compact(aggregates, now));
    }

    private static Stream<Row> pages(Series series, List<EventAggregate> events) {
        return events.stream()
                .filter(event -> series.plan().keepsSingleEvents())
                .collect(Collectors.groupingBy(event -> series.plan().bucketOf(event.last())))
                .entrySet()
                .stream()
                .map(bucket -> Row.of(series, bucket.getKey(), bucket.getValue()));
    }

    private static Query<Boolean> replacing(List<Row> rows) {
        return rows.isEmpty()
                ? Query.NOTHING
                : Query.of("""
        insert into metric_buckets select tenant, customer, state, bucket, decode(packed, 'base64') from %s
        on conflict (tenant_id, customer_id, state_id) do update set buckets = excluded.buckets""".formatted(ROWS.formatted("sums"))).bind("sums", Json.write(rows));
    }

    private static List<EventAggregate> aggregates(Readable row, String column) {
        return EventAggregate.unpack(requireNonNullElse(row.get(column, byte[].class), NOTHING));
    }
}
