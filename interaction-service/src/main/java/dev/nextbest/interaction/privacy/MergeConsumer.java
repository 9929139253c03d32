package dev.nextbest.interaction.privacy;

import dev.nextbest.common.event.Event;
import dev.nextbest.common.event.EventHandler;
import dev.nextbest.common.event.Topic;
import dev.nextbest.common.event.VisitorMerged;
import dev.nextbest.common.privacy.Customer;
import dev.nextbest.common.privacy.ErasedCustomers;
import dev.nextbest.common.privacy.VisitorMerges;
import dev.nextbest.interaction.event.EventStore;
import dev.nextbest.interaction.goal.GoalChecks;
import java.util.List;
import java.util.UUID;
import java.util.function.Function;
import org.springframework.r2dbc.core.DatabaseClient;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** Follows decisioning's merges. Events and attributions move to the customer; the sealed history stays, and is read through the merge. */
@Component
class MergeConsumer extends EventHandler<VisitorMerged> {
    private static final String MOVE_CONVERSIONS = """
        update conversion c set customer_id = :customer where tenant_id = :tenant and customer_id = :visitor and conversion_id in (
            select id::text from interaction where tenant_id = :tenant and customer_id = :visitor and received_at <= :at)
            and not exists (select from conversion where (tenant_id, customer_id, conversion_id, model) = (:tenant, :customer, c.conversion_id, c.model))""";

    private final DatabaseClient database;
    private final ErasedCustomers erased;
    private final InteractionCustomerStore customers;
    private final EventStore events;
    private final GoalChecks goalChecks;

    MergeConsumer(
            DatabaseClient database,
            ErasedCustomers erased,
            InteractionCustomerStore customers,
            EventStore events,
            GoalChecks goalChecks) {
        super("interaction-merges", Topic.MERGES, VisitorMerged.class);
        this.database = database;
        this.erased = erased;
        this.customers = customers;
        this.events = events;
        this.goalChecks = goalChecks;
    }

    @Override
    public Mono<Void> handle(List<Event<VisitorMerged>> merges) {
        return erased.leaveOut(merges, VisitorMerged::customerId)
                .delayUntil(kept -> Flux.fromIterable(merges)
                        .filter(merge -> kept.size() < merges.size() && !kept.contains(merge))
                        .concatMap(this::eraseVisitor))
                .delayUntil(kept ->
                        VisitorMerges.lock(kept.stream().map(Event::tenantId)).on(database))
                .flatMapIterable(Function.identity())
                .concatMap(merge -> apply(merge.tenantId(), merge.data()))
                .then();
    }

    private Mono<Void> apply(UUID tenantId, VisitorMerged merge) {
        return VisitorMerges.adding(tenantId, merge)
                .on(database)
                .then(events.move(tenantId, merge))
                .then(database.sql(MOVE_CONVERSIONS)
                        .bind("tenant", tenantId)
                        .bind("visitor", merge.visitorKey())
                        .bind("customer", merge.customerId())
                        .bind("at", merge.mergedAt())
                        .then())
                .then(goalChecks.afterMerge(new Customer(tenantId, merge.customerId())));
    }

    /** The customer was erased while the merge was on its way, so their erasure did not know of this visitor. */
    private Mono<Void> eraseVisitor(Event<VisitorMerged> merge) {
        Customer visitor = new Customer(merge.tenantId(), merge.data().visitorKey());
        return erased.lock()
                .then(erased.note(visitor, merge.data().mergedAt()))
                .thenMany(Flux.fromIterable(customers.kinds()).concatMap(kind -> kind.erase(visitor)))
                .then();
    }
}
