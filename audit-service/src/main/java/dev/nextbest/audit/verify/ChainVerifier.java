package dev.nextbest.audit.verify;

import dev.nextbest.audit.chain.ChainTable;
import dev.nextbest.audit.chain.Head;
import dev.nextbest.audit.chain.Link;
import dev.nextbest.audit.checkpoint.Checkpoint;
import dev.nextbest.audit.checkpoint.CheckpointTable;
import dev.nextbest.audit.checkpoint.Witness;
import dev.nextbest.common.event.Backlog;
import dev.nextbest.common.storage.Where;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

/** Walks a tenant's stored chain and names the first break. */
@Component
public class ChainVerifier {

    private final ChainTable entries;
    private final CheckpointTable checkpoints;
    private final Witness witness;
    private final Backlog backlog;
    private final ChainHealth health;

    ChainVerifier(
            ChainTable entries, CheckpointTable checkpoints, Witness witness, Backlog backlog, ChainHealth health) {
        this.health = health;
        this.entries = entries;
        this.checkpoints = checkpoints;
        this.witness = witness;
        this.backlog = backlog;
    }

    /**
     * The witness is asked first, so that the tables can only be ahead of it.
     *
     * @param newest how many of the newest entries to check
     */
    public Mono<Verification> verify(UUID tenantId, long newest) {
        return backlog.unsentEvents()
                .then(witness.about(tenantId))
                .flatMap(testimony -> start(tenantId, testimony)
                        .flatMap(start -> walk(tenantId, testimony, start, newest)
                                .filterWhen(result -> result.intact()
                                        ? Mono.just(true)
                                        : start(tenantId, testimony).map(start::equals)))
                        .map(result -> testimony.reached() ? result : result.incomplete()))
                .doOnNext(result -> health.note(tenantId, result))
                // A purge has moved the beginning meanwhile, which looked like a break.
                .switchIfEmpty(Mono.defer(() -> verify(tenantId, newest)));
    }

    private Mono<Checkpoint.Purged> start(UUID tenantId, Witness.Testimony testimony) {
        return checkpoints
                .newest(tenantId)
                .singleOptional()
                .publishOn(Schedulers.boundedElastic())
                .map(stored ->
                        testimony.lastSigned(stored).map(Checkpoint::purged).orElse(Checkpoint.Purged.NOTHING));
    }

    private Mono<Verification> walk(UUID tenantId, Witness.Testimony testimony, Checkpoint.Purged start, long newest) {
        return entries.lastSequence(tenantId).flatMap(stored -> {
            long last = Math.max(
                    stored, testimony.newest() == null ? 0 : testimony.newest().sequence());
            long total = last - start.sequence();
            Mono<Head> before = newest >= total
                    ? Mono.empty()
                    : entries.newestFirst(Where.tenant(tenantId).and("sequence <= ?", last - newest), 0, 1)
                            .next()
                            .map(Link::head);
            return before.singleOptional().flatMap(from -> {
                ChainCheck check = new ChainCheck(
                        tenantId,
                        testimony.keys().trusted(),
                        from.isPresent() ? ChainCheck.Extent.NEWEST : ChainCheck.Extent.WHOLE,
                        from.map(head -> new Checkpoint.Purged(head.sequence(), head.hash(), 0))
                                .orElse(start),
                        testimony.newest());
                return feed(check, tenantId, from.map(Head::sequence).orElse(null), last)
                        .then(Mono.fromSupplier(() -> check.finish(total)).subscribeOn(Schedulers.boundedElastic()));
            });
        });
    }

    /** The next page is read while one is checked. */
    private Flux<?> feed(ChainCheck check, UUID tenantId, @Nullable Long after, long last) {
        AtomicReference<@Nullable Long> fed = new AtomicReference<>(after);
        return entries.pages(() -> range(tenantId, after, last))
                .concatWith(Mono.just(List.of()))
                .concatMap(
                        links -> {
                            long until = links.isEmpty()
                                    ? last
                                    : links.get(links.size() - 1).columns().sequence();
                            Long from = fed.getAndSet(until);
                            return checkpoints
                                    .pages(() -> range(tenantId, from, until))
                                    .next()
                                    .map(signed -> Map.entry(links, signed));
                        },
                        0)
                .publishOn(Schedulers.boundedElastic(), 2)
                .doOnNext(page -> check.follow(
                        page.getKey().stream().map(SeenEntry::stored).iterator(),
                        page.getValue().iterator()))
                .takeWhile(page -> check.holds());
    }

    private static Where range(UUID tenantId, @Nullable Long after, long last) {
        return Where.tenant(tenantId).and("sequence > ?", after).and("sequence <= ?", last);
    }
}
