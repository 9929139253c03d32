package dev.nextbest.audit.chain;

import dev.nextbest.common.event.AuditEvent;
import dev.nextbest.common.event.Event;
import dev.nextbest.common.event.EventHandler;
import dev.nextbest.common.event.Topic;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.UUID;
import java.util.stream.Collectors;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

/** Appends each audit event to its tenant's chain. */
@Component
class ChainWriter extends EventHandler<AuditEvent> {
    private final ChainTable table;

    ChainWriter(ChainTable table) {
        super("audit-chain", Topic.AUDIT, AuditEvent.class);
        this.table = table;
    }

    /** Tenants are locked in sorted order, so that two replicas cannot deadlock. */
    @Override
    public Mono<Void> handle(List<Event<AuditEvent>> events) {
        Map<UUID, List<Event<AuditEvent>>> byTenant =
                events.stream().collect(Collectors.groupingBy(Event::tenantId, TreeMap::new, Collectors.toList()));
        return Flux.fromIterable(byTenant.entrySet())
                .concatMap(tenant -> table.lockHead(tenant.getKey())
                        .publishOn(Schedulers.parallel())
                        .flatMap(head -> table.append(tenant.getKey(), link(head, tenant.getValue()))))
                .then();
    }

    private static List<Link> link(Head start, List<Event<AuditEvent>> events) {
        List<Link> links = new ArrayList<>();
        Head head = start;
        for (Event<AuditEvent> event : events) {
            Link link = Link.append(head.hash(), AuditEntry.of(event, head.sequence() + 1));
            links.add(link);
            head = Head.at(link);
        }
        return links;
    }
}
