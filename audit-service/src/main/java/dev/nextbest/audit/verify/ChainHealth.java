package dev.nextbest.audit.verify;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.stereotype.Component;

/** What this replica's checks have found, as metrics. Tenants are named in the log, since labels must be few. */
@Component
class ChainHealth {
    private static final Logger LOG = LoggerFactory.getLogger(ChainHealth.class);

    private final Set<UUID> broken = ConcurrentHashMap.newKeySet();
    private final Counter checks;

    ChainHealth(MeterRegistry meters) {
        Gauge.builder("nextbest.audit.chains.broken", broken::size).register(meters);
        this.checks = meters.counter("nextbest.audit.checks");
    }

    /** Only a complete check clears a break, which may lie before the part that another one saw. */
    void note(UUID tenantId, Verification result) {
        checks.increment();
        if (!result.intact() && broken.add(tenantId)) {
            LOG.error(
                    "The audit chain of tenant {} is broken at entry {}: {}",
                    tenantId,
                    result.brokenAtSequence(),
                    result.brokenReason());
        } else if (result.intact() && result.complete()) {
            broken.remove(tenantId);
        }
    }

    boolean isBroken(UUID tenantId) {
        return broken.contains(tenantId);
    }
}
