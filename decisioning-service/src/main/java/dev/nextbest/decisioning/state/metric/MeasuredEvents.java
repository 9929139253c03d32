package dev.nextbest.decisioning.state.metric;

import dev.nextbest.common.event.CustomerEvent;
import dev.nextbest.common.privacy.VisitorMerges;
import dev.nextbest.common.storage.Query;
import dev.nextbest.decisioning.catalog.metric.EventAggregate;
import dev.nextbest.decisioning.catalog.metric.EventMetricPlan;
import java.time.Instant;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;

/** Gathers what some events add to their customers' metrics. */
final class MeasuredEvents {
    private final Map<EventMetricStore.Series, List<EventAggregate>> bySeries = new HashMap<>();
    private final VisitorMerges.Owners owners;
    private final Instant now;

    MeasuredEvents(VisitorMerges.Owners owners, Instant now) {
        this.owners = owners;
        this.now = now;
    }

    void add(UUID tenantId, EventMetricPlan plan, CustomerEvent event, ZoneId zone) {
        plan.measure(event, now.atZone(zone))
                .ifPresent(measured -> bySeries.computeIfAbsent(
                                new EventMetricStore.Series(
                                        tenantId, owners.of(tenantId, event.customerKey(), event.receivedAt()), plan),
                                series -> new ArrayList<>())
                        .add(measured));
    }

    /** See {@link EventMetricStore#add}. */
    Query<Query<Boolean>> storing() {
        return EventMetricStore.add(bySeries, now);
    }
}
