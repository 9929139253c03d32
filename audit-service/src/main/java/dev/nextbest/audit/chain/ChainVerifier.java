package dev.nextbest.audit.chain;

import java.util.UUID;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

/** Walks a tenant's chain and names the first break. */
@Component
public class ChainVerifier {
    private final ChainTable table;

    ChainVerifier(ChainTable table) {
        this.table = table;
    }

    /** @param newest how many of the newest entries to check */
    public Mono<Verification> verify(UUID tenantId, long newest) {
        return table.extent(tenantId).flatMap(extent -> {
            long total = Math.max(extent.head().sequence(), extent.lastStored());
            long skipped = Math.max(0, total - newest);
            Walk walk = new Walk(skipped);
            // A partial check also reads the entry before its range, to check the link into it.
            return table.walk(tenantId, skipped == 0 ? Long.MIN_VALUE : skipped - 1, total)
                    .publishOn(Schedulers.parallel())
                    .takeWhile(walk::follow)
                    .then(Mono.fromSupplier(() -> walk.result(extent.head(), total)));
        });
    }

    private static final class Walk {
        private final long skipped;
        private Head reached = Head.START;
        private long verified;
        private @Nullable UUID brokenAtId;
        private Verification.@Nullable Break reason;

        Walk(long skipped) {
            this.skipped = skipped;
        }

        boolean follow(Link link) {
            if (skipped == 0 || link.columns().sequence() != skipped) {
                reason = fault(link);
                if (reason != null) {
                    brokenAtId = link.columns().id();
                    return false;
                }
                verified++;
            }
            reached = Head.at(link);
            return true;
        }

        Verification result(Head head, long total) {
            if (reason == null && !reached.equals(head)) {
                reason = Verification.Break.HEAD_MISMATCH;
            }
            return new Verification(reason == null, skipped == 0, verified, total, brokenAtId, reason);
        }

        private Verification.@Nullable Break fault(Link link) {
            if (!link.hashMatches()) {
                return Verification.Break.HASH_MISMATCH;
            }
            if (!link.columnsMatch()) {
                return Verification.Break.COLUMN_MISMATCH;
            }
            boolean follows = link.columns().sequence() == reached.sequence() + 1
                    && link.prevHash().equals(reached.hash());
            return follows ? null : Verification.Break.CHAIN_LINK_MISMATCH;
        }
    }
}
