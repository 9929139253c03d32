package dev.nextbest.interaction.history.seal;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.nextbest.interaction.history.seal.HistoryVerification.Fault;
import dev.nextbest.interaction.history.seal.HistoryVerification.Tampering;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

/** Checks every row against its batch's digest, and those digests against the seals in the audit log. */
@Component
class HistoryVerifier {

    private final Sealer sealer;
    private final ChainedSeals chain;
    private final StoredBatchReader batches;

    HistoryVerifier(Sealer sealer, ChainedSeals chain, StoredBatchReader batches) {
        this.sealer = sealer;
        this.chain = chain;
        this.batches = batches;
    }

    /** A purge or an erasure that begins meanwhile looks like removed rows, so that verdict is checked again. */
    Mono<HistoryVerification> verify(UUID tenantId) {
        return sealer.newest(tenantId)
                .flatMap(own -> chain.newest(tenantId, own.number())
                        .flatMap(chained -> new Walk(tenantId, own, chained).run())
                        .flatMap(result -> result.intact()
                                ? Mono.just(result)
                                : sealer.newest(tenantId)
                                        .flatMap(now ->
                                                now.allowsTheSameGapsAs(own) ? Mono.just(result) : verify(tenantId))));
    }

    private final class Walk {

        private final UUID tenantId;
        private final Seal chained;
        private final boolean complete;
        private final Instant purgedBefore;
        private final Erased erasable;
        private Erased erased = Erased.NOTHING;
        private String digest = "";
        private long openSeal;
        private long verified;
        private long unsealed;

        Walk(UUID tenantId, Seal own, Seal chained) {
            this.tenantId = tenantId;
            this.chained = chained;
            this.complete = chained.number() >= own.number();
            this.erasable = (complete ? chained : own).erased();
            this.purgedBefore = requireNonNullElse((complete ? chained : own).purgedBefore(), Instant.EPOCH);
        }

        Mono<HistoryVerification> run() {
            return Flux.concat(
                            batches.sealed(tenantId, chained.number())
                                    .publishOn(Schedulers.parallel(), 1)
                                    .concatMap(this::checkSealed, 0),
                            Mono.defer(this::checkEnd),
                            batches.newer(tenantId, chained.number())
                                    .publishOn(Schedulers.parallel(), 1)
                                    .concatMapIterable(Function.identity(), 1)
                                    .mapNotNull(this::checkNewer),
                            Mono.fromSupplier(this::checkErased),
                            batches.stray(tenantId).map(id -> new Fault(Tampering.ROW_ADDED, id, null)))
                    .next()
                    .map(fault -> new HistoryVerification(
                            false,
                            complete,
                            verified,
                            unsealed,
                            chained.number(),
                            fault.reason(),
                            fault.rowId(),
                            fault.seal()))
                    .switchIfEmpty(Mono.fromSupplier(() -> new HistoryVerification(
                            true, complete, verified, unsealed, chained.number(), null, null, null)));
        }

        private Mono<Fault> checkSealed(List<StoredBatch> page) {
            Map<Long, String> closed = new HashMap<>();
            for (StoredBatch batch : page) {
                long seal = requireNonNull(batch.seal());
                if (seal != openSeal) {
                    close(closed, seal);
                }
                Optional<Fault> fault = batch.fault(purgedBefore);
                if (fault.isPresent()) {
                    return compare(closed).defaultIfEmpty(fault.get());
                }
                digest = batch.written().extend(digest, seal);
                verified += batch.rows().size();
                erased = erased.plus(batch.erased());
            }
            return compare(closed);
        }

        /** The number after it is compared too if it is skipped: that seal was empty, or has lost all of its batches. */
        private void close(Map<Long, String> closed, long nextSeal) {
            closed.put(openSeal, digest);
            if (openSeal + 1 < nextSeal) {
                closed.put(openSeal + 1, digest);
            }
            openSeal = nextSeal;
        }

        private Mono<Fault> checkEnd() {
            Map<Long, String> closed = new HashMap<>();
            close(closed, chained.number() + 1);
            return compare(closed)
                    .switchIfEmpty(digest.equals(chained.digest()) ? Mono.empty() : Mono.just(mismatch(chained)));
        }

        private @Nullable Fault checkNewer(StoredBatch batch) {
            unsealed += batch.rows().size();
            erased = erased.plus(batch.erased());
            return batch.fault(purgedBefore).orElse(null);
        }

        /** Otherwise any row could be removed by calling it erased. */
        private @Nullable Fault checkErased() {
            return erased.equals(erasable) ? null : new Fault(Tampering.ROW_REMOVED, null, null);
        }

        private Mono<Fault> compare(Map<Long, String> digests) {
            return chain.numbered(tenantId, digests.keySet())
                    .filter(seal -> !seal.digest().equals(digests.get(seal.number())))
                    .next()
                    .map(HistoryVerifier::mismatch);
        }
    }

    private static Fault mismatch(Seal seal) {
        return new Fault(Tampering.SEAL_MISMATCH, null, seal.number());
    }
}
