package dev.nextbest.interaction.goal.matching;

import static java.util.Objects.requireNonNull;

import dev.nextbest.common.IdBlock;
import dev.nextbest.common.event.GoalConversion;
import dev.nextbest.common.event.Message;
import dev.nextbest.common.event.Outbox;
import dev.nextbest.common.event.OutcomeRecorded;
import dev.nextbest.common.event.Topic;
import dev.nextbest.common.identity.Caller;
import dev.nextbest.common.json.Json;
import dev.nextbest.common.privacy.Visitor;
import dev.nextbest.common.storage.JdbcTransaction;
import dev.nextbest.common.storage.Query;
import dev.nextbest.interaction.goal.GoalEvent;
import dev.nextbest.interaction.goal.GoalMatch;
import dev.nextbest.interaction.goal.GoalTotals;
import dev.nextbest.interaction.history.Interaction;
import dev.nextbest.interaction.history.InteractionStore;
import dev.nextbest.interaction.outcometype.Classification;
import dev.nextbest.interaction.respond.OutcomeRecorder;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Settles some of a tenant's goal events in one transaction. */
final class GoalBatch {
    private record Change(
            UUID id,
            GoalEvent.GoalStatus status,
            String goal,
            @Nullable String organic) {}

    private final JdbcTransaction transaction;
    private final UUID tenantId;
    private final Instant now;
    private final IdBlock ids;
    private final List<Change> changes = new ArrayList<>();
    private final List<GoalTotals.Addend> addends = new ArrayList<>();
    private final List<Message> messages = new ArrayList<>();

    GoalBatch(JdbcTransaction transaction, UUID tenantId, Instant now) {
        this.transaction = transaction;
        this.tenantId = tenantId;
        this.now = now;
        this.ids = new IdBlock(now);
    }

    /** Returns the new status of each event whose status has changed. */
    List<GoalEvent.GoalStatus> settle(List<GoalEvent> events) {
        Set<String> reported = transaction.run(
                InteractionStore.keysInUse(tenantId, events.stream().map(GoalEvent::outcomeKey)));
        Map<UUID, ImpressionFinder.Credit> credits = ImpressionFinder.find(transaction, tenantId, events);
        Map<UUID, Interaction> outcomes = new LinkedHashMap<>();
        events.forEach(event -> Optional.ofNullable(credits.get(event.eventId()))
                .ifPresent(credit -> outcomes.put(event.eventId(), outcome(event, credit))));
        Set<UUID> recorded = OutcomeRecorder.recordIn(
                transaction, Caller.service("goals", tenantId), List.copyOf(outcomes.values()));
        for (GoalEvent event : events) {
            Interaction outcome = outcomes.get(event.eventId());
            if (event.organicFor() == null) {
                event.matches().forEach(match -> announce(event, match, event.customerKey(), true, 0));
            }
            if (outcome != null && recorded.contains(outcome.id())) {
                credit(event, requireNonNull(credits.get(event.eventId())).match());
            } else if (outcome != null || reported.contains(event.outcomeKey())) {
                close(event, GoalEvent.GoalStatus.REPORTED, event.matches().get(0));
            } else if (event.organicFor() == null) {
                countOrganic(event, event.customerKey(), 1);
                changes.add(new Change(
                        event.eventId(),
                        GoalEvent.GoalStatus.ORGANIC,
                        event.matches().get(0).goalId(),
                        event.customerKey()));
            }
        }
        store();
        return changes.stream().map(Change::status).toList();
    }

    private void credit(GoalEvent event, GoalMatch match) {
        addends.add(GoalTotals.Addend.of(event, match, true, 1));
        close(event, GoalEvent.GoalStatus.CREDITED, match);
    }

    private void close(GoalEvent event, GoalEvent.GoalStatus status, GoalMatch match) {
        if (event.organicFor() != null) {
            countOrganic(event, event.organicFor(), -1);
        }
        changes.add(new Change(event.eventId(), status, match.goalId(), null));
    }

    /** An event converts once, so an organic one counts for the oldest of its goals. */
    private void countOrganic(GoalEvent event, String customerKey, int times) {
        GoalMatch match = event.matches().get(0);
        addends.add(GoalTotals.Addend.of(event, match, false, times));
        announce(event, match, customerKey, false, times);
    }

    private void announce(GoalEvent event, GoalMatch match, String customerKey, boolean first, int organic) {
        GoalConversion conversion = new GoalConversion(
                customerKey,
                match.goalId(),
                match.windowSeconds(),
                match.value(),
                event.occurredAt(),
                event.receivedAt(),
                first,
                organic);
        messages.add(Message.of(
                ids.next(),
                Topic.GOALS,
                first ? "goal.reached" : "conversion.organic",
                tenantId,
                customerKey,
                now,
                conversion));
    }

    /** A visitor's outcome is received when its event was, so that a merge between the two takes both. */
    private Interaction outcome(GoalEvent event, ImpressionFinder.Credit credit) {
        BigDecimal value = credit.match().value();
        return new Interaction(
                ids.next(),
                tenantId,
                event.customerKey(),
                OutcomeRecorded.CONVERT,
                Classification.POSITIVE,
                false,
                !OutcomeRecorded.isReversal(value),
                Interaction.Direction.INBOUND,
                credit.interactionId(),
                credit.shown(),
                value,
                null,
                Json.object(),
                Json.object()
                        .put("goalId", credit.match().goalId())
                        .put("eventId", event.eventId().toString()),
                Json.object(),
                event.outcomeKey(),
                event.occurredAt(),
                Visitor.isKey(event.customerKey()) ? event.receivedAt() : now);
    }

    private void store() {
        transaction.run(Query.of("""
        with changed as (
            update goal_event set status = c.status, goal_id = c.goal, organic_for = c.organic
            from json_to_recordset(:changes::json) as c(id uuid, status text, goal text, organic text)
            where tenant_id = :tenant and event_id = any(:ids) and event_id = c.id)
        insert into goal_matching values (:tenant, clock_timestamp()) on conflict (tenant_id) do update set recorded_at = excluded.recorded_at""")
                .bind("tenant", tenantId)
                .bind("ids", changes.stream().map(Change::id).toArray(UUID[]::new))
                .bind("changes", Json.write(changes)));
        transaction.runLast(GoalTotals.adding(tenantId, addends));
        transaction.runLast(Outbox.appending(messages));
    }
}
