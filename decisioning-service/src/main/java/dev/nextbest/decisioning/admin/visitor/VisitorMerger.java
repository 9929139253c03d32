package dev.nextbest.decisioning.admin.visitor;

import static java.util.Objects.requireNonNull;

import dev.nextbest.common.event.AuditEvent;
import dev.nextbest.common.event.Message;
import dev.nextbest.common.event.Outbox;
import dev.nextbest.common.event.VisitorMerged;
import dev.nextbest.common.identity.Caller;
import dev.nextbest.common.privacy.Customer;
import dev.nextbest.common.privacy.VisitorMerges;
import dev.nextbest.common.storage.AdvisoryLock;
import dev.nextbest.common.storage.GroupCommit;
import dev.nextbest.common.storage.JdbcTransaction;
import dev.nextbest.common.storage.JdbcTransactions;
import dev.nextbest.common.storage.KeyedBatcher;
import dev.nextbest.common.storage.Query;
import dev.nextbest.common.text.Timestamps;
import dev.nextbest.decisioning.state.contacthistory.ContactHistoryStore;
import dev.nextbest.decisioning.state.metric.EventMetricStore;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import java.time.Clock;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Stream;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Mono;

/** Makes what is stored about a visitor a customer's, once. A tenant's concurrent merges share a transaction. */
@Component
class VisitorMerger {
    private static final String MOVE_DECISIONS = """
        with decisions as (update decision set customer_id = :customer where tenant_id = :tenant and customer_id = :visitor returning id)
        update response set customer_id = :customer, record = jsonb_set(record::jsonb, '{customerId}', to_jsonb(:customer::text))::text
        where tenant_id = :tenant and customer_id = :visitor and occasion_id = any(array(
            select id from decisions union all select occasion_id from response where tenant_id = :tenant and customer_id = :visitor and orphan))""";

    /** The visitor keeps them too, since the same browser may come back signed out. */
    private static final String COPY_OPT_OUTS =
            "insert into opt_out select tenant_id, :customer, channel from opt_out where tenant_id = :tenant and customer_id = :visitor on conflict do nothing";

    private record Request(Caller caller, String visitorKey, String customerId) {}

    private final JdbcTransactions jdbc;
    private final Clock clock;
    private final Counter merged;
    private final KeyedBatcher<UUID, Request, VisitorMerged> batches =
            new KeyedBatcher<>(GroupCommit.Pace.PROMPT, this::mergeAll);

    VisitorMerger(JdbcTransactions jdbc, Clock clock, MeterRegistry meters) {
        this.jdbc = jdbc;
        this.clock = clock;
        this.merged = meters.counter("nextbest.visitor.merges");
    }

    /** Gives the visitor's one merge, which may be an earlier one and into another customer. A repeat takes no lock. */
    Mono<VisitorMerged> merge(Caller caller, String visitorKey, String customerId) {
        Customer visitor = new Customer(caller.tenantId(), visitorKey);
        return jdbc.query(VisitorMerges.owners(List.of(visitor)))
                .mapNotNull(owners -> owners.merges().get(visitor))
                .switchIfEmpty(batches.submit(caller.tenantId(), new Request(caller, visitorKey, customerId)));
    }

    private Mono<List<VisitorMerged>> mergeAll(UUID tenantId, List<Request> requests) {
        return jdbc.transact(transaction -> {
            transaction.run(AdvisoryLock.ERASURES.share());
            transaction.run(VisitorMerges.lock(Stream.of(tenantId)));
            transaction.run(ContactHistoryStore.lockCustomers(
                    tenantId,
                    requests.stream()
                            .flatMap(request -> Stream.of(request.visitorKey(), request.customerId()))
                            .toList()));
            List<Customer> visitors = requests.stream()
                    .map(request -> new Customer(tenantId, request.visitorKey()))
                    .toList();
            Map<Customer, VisitorMerged> merges = new HashMap<>(transaction
                    .run(VisitorMerges.owners(visitors.stream().distinct().toList()))
                    .merges());
            // In the order in which other transactions write the customers' rows.
            requests.stream()
                    .sorted(Comparator.comparing(Request::customerId))
                    .forEach(request -> merges.computeIfAbsent(
                            new Customer(tenantId, request.visitorKey()), visitor -> apply(transaction, request)));
            return visitors.stream()
                    .map(visitor -> requireNonNull(merges.get(visitor)))
                    .toList();
        });
    }

    /** The time is taken under the locks, so that every decision which is moved was made before it. */
    private VisitorMerged apply(JdbcTransaction transaction, Request request) {
        UUID tenantId = request.caller().tenantId();
        VisitorMerged merge = new VisitorMerged(request.visitorKey(), request.customerId(), Timestamps.now(clock));
        transaction.runLast(VisitorMerges.adding(tenantId, merge));
        Stream.of(MOVE_DECISIONS, COPY_OPT_OUTS)
                .forEach(sql -> transaction.runLast(Query.of(sql)
                        .bind("tenant", tenantId)
                        .bind("visitor", merge.visitorKey())
                        .bind("customer", merge.customerId())));
        transaction.runLast(ContactHistoryStore.moving(tenantId, merge));
        transaction.runLast(EventMetricStore.moving(tenantId, merge));
        transaction.runLast(Outbox.appending(List.of(merge.toMessage(tenantId), audit(request.caller(), merge))));
        merged.increment();
        return merge;
    }

    /** It names only the customer, by their hash. A hash of the visitor beside it would link the two for good. */
    private static Message audit(Caller caller, VisitorMerged merge) {
        AuditEvent.Subject subject = new AuditEvent.Subject(
                "customer", new Customer(caller.tenantId(), merge.customerId()).hash(), null, null);
        return AuditEvent.of(caller, AuditEvent.Category.DATA, "merge", subject).toMessage(merge.mergedAt());
    }
}
