package dev.nextbest.common.privacy;

import com.fasterxml.jackson.annotation.JsonInclude;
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
import java.util.UUID;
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
    public static final String SPELLINGS_PATH = "/internal/customer-data/spellings";
    public static final int PAGE = 100;

    /**
     * The last two are left out while they say nothing, so that a replica of the release before can read it.
     *
     * @param kind null for the first page of every kind
     * @param otherSpellings of the same customer's id
     */
    public record Wanted(
            String customerId,
            @Nullable String kind,
            @Default("0") long offset,

            @JsonInclude(JsonInclude.Include.NON_EMPTY) @Default("[]")
            List<String> otherSpellings,

            @JsonInclude(JsonInclude.Include.NON_DEFAULT) @Default("false")
            boolean keepOptOuts) {
        public Wanted page(String ofKind, long from) {
            return new Wanted(customerId, ofKind, from, otherSpellings, keepOptOuts);
        }

        private Flux<Customer> in(UUID tenantId) {
            return Flux.just(customerId)
                    .concatWith(Flux.fromIterable(otherSpellings))
                    .map(id -> new Customer(tenantId, id));
        }
    }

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

    @PostMapping(SPELLINGS_PATH)
    @Requires(Access.ADMIN)
    Mono<List<String>> spellings(Caller caller, @RequestBody Wanted wanted) {
        return store.spellingsOf(new Customer(caller.tenantId(), wanted.customerId()));
    }

    @PostMapping(READ_PATH)
    @Requires(Access.ADMIN)
    Mono<Map<String, List<?>>> read(Caller caller, @RequestBody Wanted wanted) {
        return Flux.fromIterable(store.kinds())
                .filter(kind -> wanted.kind() == null || kind.name().equals(wanted.kind()))
                .concatMap(kind ->
                        page(kind, caller.tenantId(), wanted).collectList().map(page -> Map.entry(kind.name(), page)))
                .collectMap(Map.Entry::getKey, Map.Entry::getValue, LinkedHashMap::new);
    }

    @PostMapping(ERASE_PATH)
    @Requires(Access.ADMIN)
    Mono<Map<String, Long>> erase(Caller caller, @RequestBody Wanted wanted) {
        Customer customer = new Customer(caller.tenantId(), wanted.customerId());
        // The time is taken after the locks, so that it covers what was recorded while they were awaited.
        return erased.lock()
                .then(store.lock(customer))
                .then(Mono.defer(() -> erase(caller, wanted, Timestamps.now(clock))))
                .as(transactions::transactional);
    }

    private static Flux<?> page(CustomerData kind, UUID tenantId, Wanted wanted) {
        if (wanted.otherSpellings().isEmpty()) {
            return kind.read(new Customer(tenantId, wanted.customerId()), wanted.offset(), PAGE);
        }
        // Where one spelling's records end is known only by reading them.
        return wanted.in(tenantId)
                .concatMap(customer -> kind.read(customer, 0, Math.toIntExact(wanted.offset() + PAGE)))
                .skip(wanted.offset())
                .collectList()
                .flatMapIterable(records -> records.subList(0, Math.min(PAGE, records.size())));
    }

    private Mono<Map<String, Long>> erase(Caller caller, Wanted wanted, Instant now) {
        Flux<Customer> spellings = wanted.in(caller.tenantId());
        AuditEvent.Subject subject = new AuditEvent.Subject(
                "customer", new Customer(caller.tenantId(), wanted.customerId()).hash(), null, null);
        return spellings
                .concatMap(customer ->
                        erased.note(customer, now).then(store.prepareErasure(customer, wanted.keepOptOuts())))
                .thenMany(Flux.fromIterable(store.kinds()))
                .concatMap(kind -> spellings
                        .concatMap(kind::erase)
                        .reduce(0L, Long::sum)
                        .map(count -> Map.entry(kind.name(), count)))
                .collectMap(Map.Entry::getKey, Map.Entry::getValue, LinkedHashMap::new)
                .delayUntil(counts -> spellings.concatMap(store::finishErasure))
                .delayUntil(counts -> outbox.append(AuditEvent.of(caller, AuditEvent.Category.DATA, "erase", subject)
                        .withMetadata(
                                wanted.keepOptOuts() ? Json.tree(counts).put("keepOptOuts", true) : Json.tree(counts))
                        .toMessage(now)));
    }
}
