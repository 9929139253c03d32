package dev.nextbest.interaction.history.decision;

import dev.nextbest.common.Ids;
import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.event.DecisionMade;
import dev.nextbest.common.event.Event;
import dev.nextbest.common.event.EventHandler;
import dev.nextbest.common.event.Topic;
import dev.nextbest.common.privacy.Customer;
import dev.nextbest.common.privacy.ErasedCustomers;
import dev.nextbest.common.privacy.Visitor;
import dev.nextbest.common.storage.GroupCommit;
import dev.nextbest.common.storage.JdbcTransactions;
import dev.nextbest.common.storage.KeyedBatcher;
import dev.nextbest.common.storage.Query;
import dev.nextbest.common.storage.Rows;
import dev.nextbest.interaction.goal.GoalChecks;
import dev.nextbest.interaction.history.HistoryRows;
import dev.nextbest.interaction.history.Interaction;
import dev.nextbest.interaction.history.InteractionStore;
import dev.nextbest.interaction.outcometype.OutcomeType;
import dev.nextbest.interaction.replica.DecisioningClient;
import dev.nextbest.interaction.rollup.DailyRollup;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.Collectors;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Mono;

/** Copies decisioning's decisions into the history, and finds there what a recommendation offered. */
@Component
public class DecisionConsumer extends EventHandler<DecisionMade> {
    /** One rank of a recommendation. */
    public record Offered(String customerId, Interaction.Shown shown) {}

    private record Wanted(UUID recommendationId, int rank) {}

    private final GoalChecks goalChecks;
    private final JdbcTransactions jdbc;
    private final InteractionStore history;
    private final DecisioningClient decisioning;
    private final DailyRollup rollup;
    private final ErasedCustomers erased;
    private final RecentDecisions recent = new RecentDecisions();
    private final KeyedBatcher<UUID, Wanted, Optional<Offered>> lookUps =
            new KeyedBatcher<>(GroupCommit.Pace.LOOK_UP, this::find);

    DecisionConsumer(
            GoalChecks goalChecks,
            JdbcTransactions jdbc,
            InteractionStore history,
            DecisioningClient decisioning,
            DailyRollup rollup,
            ErasedCustomers erased) {
        super("interaction-decisions", Topic.DECISIONS, DecisionMade.class);
        this.goalChecks = goalChecks;
        this.erased = erased;
        this.jdbc = jdbc;
        this.history = history;
        this.decisioning = decisioning;
        this.rollup = rollup;
    }

    /** Empty when decisioning itself does not know the recommendation; a 400 when it has no such rank. */
    public Mono<Offered> offeredAt(UUID tenantId, UUID recommendationId, int rank) {
        return recent.find(tenantId, recommendationId, rank)
                .map(Mono::just)
                .orElseGet(() -> lookUp(tenantId, recommendationId, rank));
    }

    /** Whether a recommendation is this customer's. Only decisioning knows of a merge at once. */
    public Mono<Boolean> isFor(UUID tenantId, UUID recommendationId, String madeFor, String customerKey) {
        if (madeFor.equals(customerKey) || !Visitor.isKey(madeFor) || Visitor.isKey(customerKey)) {
            return Mono.just(madeFor.equals(customerKey));
        }
        return decisioning
                .ownerOf(tenantId, recommendationId)
                .map(customerKey::equals)
                .defaultIfEmpty(false);
    }

    private Mono<Offered> lookUp(UUID tenantId, UUID recommendationId, int rank) {
        return lookUps.submit(tenantId, new Wanted(recommendationId, rank))
                .flatMap(found -> found.map(Mono::just)
                        .orElseGet(() -> decisioning
                                .decision(tenantId, recommendationId)
                                .map(decision -> atRank(decision, rank))));
    }

    @Override
    public Mono<Void> handle(List<Event<DecisionMade>> events) {
        return erased.leaveOut(events, DecisionMade::customerId).flatMap(kept -> {
            kept.forEach(event -> recent.add(event.tenantId(), event.data()));
            List<Interaction> rows = rowsOf(kept);
            // The sums name nobody, so they count an erased customer's contacts too.
            List<Interaction> summed = kept.size() == events.size() ? rows : rowsOf(events);
            return history.append(rows)
                    .then(goalChecks.after(rows))
                    .then(rollup.add(
                            summed.stream().filter(Interaction::contact).toList()));
        });
    }

    /** From this replica's memory. */
    public void forget(Customer customer) {
        recent.forget(customer);
    }

    private static List<Interaction> rowsOf(List<Event<DecisionMade>> events) {
        return events.stream()
                .flatMap(event -> Interaction.of(event.tenantId(), event.data()).stream())
                .toList();
    }

    /** Concurrent requests share the query. A recommendation's id starts with its time, which gives the rest of the key. */
    private Mono<List<Optional<Offered>>> find(UUID tenantId, List<Wanted> wanted) {
        List<UUID> ids = wanted.stream()
                .map(one -> Interaction.idOf(one.recommendationId(), OutcomeType.RECOMMENDATION, one.rank()))
                .toList();
        Query<Map<UUID, Offered>> rows = Query.of("""
                        select found.* from unnest(:millis, :ids) as wanted(millis, id), lateral (
                            select id, customer_id, offer_id, creative_id, channel_id, placement_id, rank from interaction
                            where tenant_id = :tenant and occurred_at = to_timestamp(millis / 1000) + millis % 1000 * interval '1 millisecond'
                                and id = wanted.id offset 0) found""")
                .bind("tenant", tenantId)
                .bind(
                        "millis",
                        wanted.stream()
                                .map(one -> Ids.timeOf(one.recommendationId()).toEpochMilli())
                                .toArray(Long[]::new))
                .bind("ids", ids.toArray(UUID[]::new))
                .list(row -> Map.entry(
                        Rows.uuid(row, "id"), new Offered(Rows.text(row, "customer_id"), HistoryRows.shown(row))))
                .map(found -> found.stream()
                        .collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue, (one, same) -> one)));
        return jdbc.query(rows)
                .map(found -> ids.stream()
                        .map(id -> Optional.ofNullable(found.get(id)))
                        .toList());
    }

    private static Offered atRank(DecisionMade decision, int rank) {
        return decision.offers().stream()
                .filter(offered -> offered.rank() == rank)
                .findFirst()
                .map(offered -> new Offered(decision.customerId(), Interaction.Shown.of(offered)))
                .orElseThrow(() -> ApiException.badRequest("rank %d is not in this recommendation, which has %d offers."
                        .formatted(rank, decision.offers().size())));
    }
}
