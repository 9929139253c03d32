package dev.nextbest.common.privacy;

import dev.nextbest.common.event.AuditEvent;
import dev.nextbest.common.event.Outbox;
import dev.nextbest.common.identity.Access;
import dev.nextbest.common.identity.Caller;
import dev.nextbest.common.identity.Requires;
import dev.nextbest.common.json.Default;
import dev.nextbest.common.json.Json;
import dev.nextbest.common.text.Timestamps;
import io.swagger.v3.oas.annotations.Hidden;
import java.time.Clock;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.context.annotation.Import;
import org.springframework.transaction.reactive.TransactionalOperator;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.RestController;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** A service's part of a customer's export or erasure. The gateway calls it, as the admin who asked. */
@Hidden
@RestController
@Import(ErasedCustomers.class)
public class CustomerDataController {
    public static final String READ_PATH = "/internal/customer-data/read";
    public static final String ERASE_PATH = "/internal/customer-data/erase";
    public static final int PAGE = 100;

    /** @param kind null for the first page of every kind */
    public record Wanted(
            String customerId,
            @Nullable String kind,
            @Default("0") long offset) {}

    private final CustomerStore store;
    private final ErasedCustomers erased;
    private final TransactionalOperator transactions;
    private final Outbox outbox;
    private final Clock clock;

    CustomerDataController(
            CustomerStore store,
            ErasedCustomers erased,
            TransactionalOperator transactions,
            Outbox outbox,
            Clock clock) {
        this.store = store;
        this.erased = erased;
        this.transactions = transactions;
        this.outbox = outbox;
        this.clock = clock;
    }

    @PostMapping(READ_PATH)
    @Requires(Access.ADMIN)
    Mono<Map<String, List<?>>> read(Caller caller, @RequestBody Wanted wanted) {
        Customer customer = new Customer(caller.tenantId(), wanted.customerId());
        return Flux.fromIterable(store.kinds())
                .filter(kind -> wanted.kind() == null || kind.name().equals(wanted.kind()))
                .concatMap(kind -> kind.read(customer, wanted.offset(), PAGE)
                        .collectList()
                        .map(page -> Map.entry(kind.name(), page)))
                .collectMap(Map.Entry::getKey, Map.Entry::getValue, LinkedHashMap::new);
    }

    @PostMapping(ERASE_PATH)
    @Requires(Access.ADMIN)
    Mono<Map<String, Long>> erase(Caller caller, @RequestBody Wanted wanted) {
        Customer customer = new Customer(caller.tenantId(), wanted.customerId());
        // The time is taken after the locks, so that it covers what was recorded while they were awaited.
        return erased.lock()
                .then(store.lock(customer))
                .then(Mono.defer(() -> erase(caller, customer, Timestamps.now(clock))))
                .as(transactions::transactional);
    }

    private Mono<Map<String, Long>> erase(Caller caller, Customer customer, Instant now) {
        return erased.note(customer, now)
                .thenMany(Flux.fromIterable(store.kinds()))
                .concatMap(kind -> kind.erase(customer).map(count -> Map.entry(kind.name(), count)))
                .collectMap(Map.Entry::getKey, Map.Entry::getValue, LinkedHashMap::new)
                .delayUntil(counts -> outbox.append(AuditEvent.of(
                                caller,
                                AuditEvent.Category.DATA,
                                "erase",
                                new AuditEvent.Subject("customer", customer.hash(), null, null))
                        .withMetadata(Json.tree(counts))
                        .toMessage(now)));
    }
}
