package dev.nextbest.interaction.goal;

import dev.nextbest.common.event.FollowUpQueue;
import dev.nextbest.common.event.Topic;
import dev.nextbest.common.json.Json;
import dev.nextbest.common.privacy.Customer;
import dev.nextbest.common.storage.Query;
import dev.nextbest.common.storage.Rows;
import dev.nextbest.common.storage.Where;
import dev.nextbest.interaction.history.Interaction;
import java.time.Instant;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import org.springframework.r2dbc.core.DatabaseClient;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Mono;

/** The queue of the goal events for which an impression is to be looked for: new ones, and organic ones for which something has changed. */
@Component
public class GoalChecks implements FollowUpQueue {
    private static final String OPEN = "status in ('pending', 'organic')";

    private record NewRow(
            UUID id, Instant occurred, Instant received, String customer, String key, String goal, String matches) {}

    private record Cause(
            UUID tenant,
            String customer,
            @Nullable Instant shown,
            @Nullable String key) {}

    private final DatabaseClient database;

    GoalChecks(DatabaseClient database) {
        this.database = database;
    }

    public static Query<Boolean> adding(UUID tenantId, List<GoalEvent> events) {
        return events.isEmpty()
                ? Query.NOTHING
                : Query.of("""
        with added as (
            insert into goal_event (tenant_id, event_id, occurred_at, received_at, customer_id, outcome_key, goal_id, matches)
            select :tenant, * from json_to_recordset(:rows::json)
                as r(id uuid, occurred timestamptz, received timestamptz, customer text, key text, goal text, matches text)
            returning event_id)
        insert into goal_check (tenant_id, event_id) select :tenant, event_id from added""")
                        .bind("tenant", tenantId)
                        .bind(
                                "rows",
                                Json.write(events.stream()
                                        .map(event -> new NewRow(
                                                event.eventId(),
                                                event.occurredAt(),
                                                event.receivedAt(),
                                                event.customerKey(),
                                                event.outcomeKey(),
                                                event.matches().get(0).goalId(),
                                                event.packMatches()))
                                        .toList()));
    }

    /** Queues those that come after one of these impressions, or that have the idempotency key of one of these outcomes. */
    public Mono<Void> after(List<Interaction> rows) {
        List<Interaction> causes = rows.stream()
                .filter(row -> row.contact() || row.idempotencyKey() != null)
                .toList();
        return causes.isEmpty()
                ? Mono.empty()
                : Query.of(
                                "select tenant from unnest(:tenants) as tenant where (select true from goal_event where tenant_id = tenant and "
                                        + OPEN + " limit 1)")
                        .bind(
                                "tenants",
                                causes.stream()
                                        .map(Interaction::tenantId)
                                        .distinct()
                                        .toArray(UUID[]::new))
                        .list(row -> Rows.uuid(row, "tenant"))
                        .on(database)
                        .flatMap(waiting -> queue(causes.stream()
                                .filter(row -> waiting.contains(row.tenantId()))
                                .map(row -> new Cause(
                                        row.tenantId(),
                                        row.customerId(),
                                        row.contact() ? row.timestamp() : null,
                                        row.idempotencyKey()))
                                .toList()));
    }

    /** Queues all of a customer's, whose impressions have changed. */
    public Mono<Void> afterMerge(Customer customer) {
        return queue(List.of(new Cause(customer.tenantId(), customer.id(), Instant.EPOCH, null)));
    }

    /** Those with a check up to the mark. */
    public Mono<List<UUID>> waitingTenants(long mark) {
        return Where.all()
                .and("id <= ?", mark)
                .query("select distinct tenant_id from goal_check", "")
                .list(row -> Rows.uuid(row, "tenant_id"))
                .on(database);
    }

    /** Removes the oldest checks, and gives those of their events that are not settled. */
    public static Query<List<GoalEvent>> taking(UUID tenantId, long mark, int limit) {
        return Query.of("""
        with taken as (
            delete from goal_check where id = any(array(select id from goal_check where tenant_id = :tenant and id <= :mark order by id limit :most))
            returning event_id)
        select * from (
            select found.* from (select distinct event_id from taken) wanted, lateral (
                select * from goal_event where tenant_id = :tenant and event_id = wanted.event_id offset 0) found) events
        where %s order by event_id""".formatted(OPEN))
                .bind("tenant", tenantId)
                .bind("mark", mark)
                .bind("most", limit)
                .list(GoalEvent::read);
    }

    @Override
    public String name() {
        return "interaction-goals";
    }

    @Override
    public Topic topic() {
        return Topic.EVENTS;
    }

    @Override
    public boolean feedsOutbox() {
        return true;
    }

    @Override
    public Mono<Long> mark() {
        return database.sql("select coalesce(max(id), 0) as mark from goal_check")
                .map(row -> Rows.number(row, "mark"))
                .one();
    }

    @Override
    public Mono<Long> remaining(long mark) {
        return mark == 0 ? Mono.just(0L) : Where.all().and("id <= ?", mark).count(database, "goal_check");
    }

    private Mono<Void> queue(List<Cause> causes) {
        return causes.isEmpty()
                ? Mono.empty()
                : database.sql("""
        insert into goal_check (tenant_id, event_id)
        select distinct tenant, event_id from json_to_recordset(:causes::json) as c(tenant uuid, customer text, shown timestamptz, key text), lateral (
            (select event_id, status from goal_event where tenant_id = tenant and customer_id = customer and occurred_at >= shown offset 0)
            union all
            (select event_id, status from goal_event where tenant_id = tenant and outcome_key = key and %1$s offset 0)) found
        where %1$s""".formatted(OPEN))
                        .bind("causes", Json.write(causes))
                        .then();
    }
}
