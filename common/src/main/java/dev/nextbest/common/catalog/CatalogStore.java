package dev.nextbest.common.catalog;

import static java.util.Objects.requireNonNull;

import com.github.benmanes.caffeine.cache.AsyncLoadingCache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.nextbest.common.event.Message;
import dev.nextbest.common.event.Outbox;
import dev.nextbest.common.identity.Caller;
import dev.nextbest.common.storage.BackgroundLoop;
import dev.nextbest.common.text.Timestamps;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.springframework.transaction.reactive.TransactionalOperator;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

/**
 * Keeps each active tenant's catalog in memory and writes edits through to PostgreSQL with their events. An edit shows
 * here at once, and on other replicas at their next poll.
 */
public final class CatalogStore extends BackgroundLoop {
    private static final Duration POLL_INTERVAL = Duration.ofMillis(250);
    private static final CatalogCapacity CAPACITY = CatalogCapacity.STANDARD;

    private record Edited<R>(R result, Catalog catalog) {}

    private final List<EditListener> listeners;

    private final CatalogTable table;
    private final CatalogKinds kinds;
    private final TransactionalOperator transactions;
    private final Outbox outbox;
    private final Clock clock;
    private final AsyncLoadingCache<UUID, AtomicReference<Catalog>> catalogs;

    CatalogStore(
            List<EditListener> listeners,
            CatalogTable table,
            CatalogKinds kinds,
            TransactionalOperator transactions,
            Outbox outbox,
            Clock clock) {
        this.listeners = listeners;

        this.table = table;
        this.kinds = kinds;
        this.transactions = transactions;
        this.outbox = outbox;
        this.clock = clock;
        this.catalogs = Caffeine.newBuilder()
                .expireAfterAccess(Duration.ofMinutes(30))
                .buildAsync((tenantId, executor) -> table.catchUp(tenantId, Catalog.empty())
                        .map(AtomicReference::new)
                        .toFuture());
    }

    /** From memory. It may trail another replica's edit by one poll. */
    public Mono<Catalog> cached(UUID tenantId) {
        return holder(tenantId).map(CatalogStore::read);
    }

    /** With every committed edit, at the cost of one query. */
    public Mono<Catalog> fresh(UUID tenantId) {
        return holder(tenantId).flatMap(holder -> refresh(tenantId, holder));
    }

    /** Runs {@code work} on the latest catalog while no other edit of the tenant runs, and commits what it changed. */
    public <R> Mono<R> edit(Caller caller, Function<CatalogEdit, R> work) {
        return locked(caller, (edit, revision) -> commit(edit, revision, work));
    }

    /** As {@link #edit}, unless a batch of this id was committed before. */
    Mono<Batch.Outcome> editOnce(Caller caller, UUID batchId, Function<CatalogEdit, Batch.Outcome> work) {
        return locked(
                caller,
                (edit, revision) -> table.outcomeOf(caller.tenantId(), batchId)
                        .map(earlier -> new Edited<>(earlier, edit.catalog()))
                        .switchIfEmpty(Mono.defer(() -> commit(edit, revision, work))
                                .delayUntil(edited -> table.saveOutcome(caller.tenantId(), batchId, edited.result()))));
    }

    Mono<Batch.Outcome> outcomeOf(UUID tenantId, UUID batchId) {
        return table.outcomeOf(tenantId, batchId);
    }

    private <R> Mono<R> locked(Caller caller, BiFunction<CatalogEdit, Long, Mono<Edited<R>>> work) {
        UUID tenantId = caller.tenantId();
        // The holder loads on a connection of its own; asking for that inside the transaction could drain the pool.
        return holder(tenantId)
                .flatMap(holder -> table.lockNextRevision(tenantId)
                        .flatMap(revision -> table.catchUp(tenantId, read(holder))
                                .flatMap(catalog ->
                                        work.apply(new CatalogEdit(catalog, caller, Timestamps.now(clock)), revision)))
                        .as(transactions::transactional)
                        .doOnNext(edited -> advance(holder, edited.catalog()))
                        .map(Edited::result));
    }

    @Override
    protected Flux<?> work() {
        return Mono.delay(POLL_INTERVAL).delayUntil(tick -> poll()).repeat();
    }

    private <R> Mono<Edited<R>> commit(CatalogEdit edit, long revision, Function<CatalogEdit, R> work) {
        R result = work.apply(edit);
        if (edit.changes().isEmpty()) {
            return Mono.just(new Edited<>(result, edit.catalog()));
        }
        return table.save(edit.caller().tenantId(), revision, edit.writes())
                .delayUntil(bytes -> outbox.append(messages(edit)).then(tellListeners(edit)))
                .flatMap(bytes -> fit(edit, revision, bytes))
                .map(catalog -> new Edited<>(result, catalog.with(revision, List.of())));
    }

    /** An edit that adds nothing always passes, so that a full catalog can be emptied. */
    private Mono<Catalog> fit(CatalogEdit edit, long revision, long bytes) {
        if (CAPACITY.holds(edit.catalog().size(), bytes) || CatalogTable.growth(edit.writes()) <= 0) {
            return Mono.just(edit.catalog());
        }
        return Mono.fromSupplier(() -> CAPACITY.makeRoom(edit.catalog(), bytes))
                .subscribeOn(Schedulers.boundedElastic())
                .flatMap(purge -> table.purge(edit.caller().tenantId(), revision, purge)
                        .then(outbox.append(purge.toAuditMessage(edit.caller(), edit.now())))
                        .thenReturn(purge.appliedTo(edit.catalog())));
    }

    private Mono<Void> tellListeners(CatalogEdit edit) {
        List<Entity<?>> changed =
                edit.changes().stream().<Entity<?>>map(Change::after).toList();
        return Flux.fromIterable(listeners)
                .concatMap(listener -> listener.alongside(edit.caller(), changed))
                .then();
    }

    private List<Message> messages(CatalogEdit edit) {
        List<Message> messages = new ArrayList<>();
        for (Change change : edit.changes()) {
            messages.add(change.toAuditMessage(edit.caller(), edit.origin()));
            if (kinds.published() && change.after().spec().goesToTopic()) {
                messages.add(change.toCatalogMessage());
            }
        }
        return messages;
    }

    /** Iterates rather than looks up, because a look-up would count as use and keep idle tenants in memory. */
    private Flux<Catalog> poll() {
        Map<UUID, AtomicReference<Catalog>> loaded =
                new HashMap<>(catalogs.synchronous().asMap());
        if (loaded.isEmpty()) {
            return Flux.empty();
        }
        return table.revisions(loaded.keySet())
                .flatMapMany(revisions -> Flux.fromIterable(loaded.entrySet())
                        .filter(tenant ->
                                read(tenant.getValue()).revision() < revisions.getOrDefault(tenant.getKey(), 0L))
                        .concatMap(tenant -> refresh(tenant.getKey(), tenant.getValue())
                                .onErrorResume(failure -> skipTenant(tenant.getKey(), failure))));
    }

    private Mono<AtomicReference<Catalog>> holder(UUID tenantId) {
        return Mono.fromFuture(() -> catalogs.get(tenantId), true);
    }

    private Mono<Catalog> refresh(UUID tenantId, AtomicReference<Catalog> holder) {
        return table.catchUp(tenantId, read(holder)).map(catalog -> advance(holder, catalog));
    }

    private static Catalog advance(AtomicReference<Catalog> holder, Catalog candidate) {
        return holder.updateAndGet(held -> held.revision() < candidate.revision() ? candidate : held);
    }

    private static Catalog read(AtomicReference<Catalog> holder) {
        return requireNonNull(holder.get());
    }
}
