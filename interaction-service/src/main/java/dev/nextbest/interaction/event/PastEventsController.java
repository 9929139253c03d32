package dev.nextbest.interaction.event;

import dev.nextbest.common.event.CustomerEvent;
import dev.nextbest.common.event.PastEvents;
import dev.nextbest.common.identity.Access;
import dev.nextbest.common.identity.Caller;
import dev.nextbest.common.identity.Requires;
import dev.nextbest.common.json.Json;
import dev.nextbest.common.storage.JdbcTransactions;
import dev.nextbest.common.storage.Query;
import dev.nextbest.common.storage.Rows;
import dev.nextbest.common.storage.Where;
import io.swagger.v3.oas.annotations.Hidden;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.RestController;
import reactor.core.publisher.Mono;

/** Gives decisioning the stored events that a new metric has to count. */
@Hidden
@RestController
class PastEventsController {
    private static final int PAGE_EVENTS = 5000;
    private static final int PAGE_BYTES = 4 * 1024 * 1024;

    private static final String WANTED =
            "customer_event where tenant_id = :tenant and type = :type and (occurred_at, id) > (:from, :after) and revision < :revision";

    private final JdbcTransactions jdbc;
    private final EventTypes types;

    PastEventsController(JdbcTransactions jdbc, EventTypes types) {
        this.jdbc = jdbc;
        this.types = types;
    }

    /** The count only serves to show progress, so it is the running count of the type. */
    @PostMapping(PastEvents.BEGIN_PATH)
    @Requires(Access.SERVICE)
    Mono<PastEvents.Begun> begin(Caller caller, @RequestBody PastEvents.Wanted wanted) {
        return jdbc.transact(transaction -> EventRevision.raise(transaction, caller.tenantId(), wanted.revision()))
                .then(types.total(Where.tenant(caller.tenantId()).and("type = ?", wanted.eventType())))
                .map(PastEvents.Begun::new);
    }

    @PostMapping(PastEvents.PAGE_PATH)
    @Requires(Access.SERVICE)
    Mono<PastEvents.EventPage> page(Caller caller, @RequestBody PastEvents.Wanted wanted) {
        return jdbc.query(Query.of("""
        select * from (
            select *, sum(octet_length(properties)) over (order by occurred_at, id) as bytes from (select * from %s order by occurred_at, id limit :most) next) page
        where bytes <= :bytes order by occurred_at, id""".formatted(WANTED))
                .bind("tenant", caller.tenantId())
                .bind("type", wanted.eventType())
                .bind("from", wanted.from())
                .bind("after", wanted.afterId())
                .bind("revision", wanted.revision())
                .bind("most", PAGE_EVENTS)
                .bind("bytes", PAGE_BYTES)
                .list(row -> new CustomerEvent(
                        Rows.uuid(row, "id"),
                        Rows.text(row, "customer_id"),
                        Rows.text(row, "type"),
                        Json.parse(Rows.text(row, "properties")).asObject(),
                        Rows.get(row, "from_browser", Boolean.class),
                        Rows.instant(row, "occurred_at"),
                        Rows.instant(row, "received_at"),
                        Rows.number(row, "revision")))
                .map(PastEvents.EventPage::new));
    }

    @PostMapping(PastEvents.WARNINGS_PATH)
    @Requires(Access.SERVICE)
    Mono<PastEvents.Doubts> warnings(Caller caller, @RequestBody PastEvents.Usage usage) {
        return types.warningsAbout(caller.tenantId(), usage).map(PastEvents.Doubts::new);
    }
}
