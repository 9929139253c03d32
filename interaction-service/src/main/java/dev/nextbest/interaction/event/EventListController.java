package dev.nextbest.interaction.event;

import dev.nextbest.common.identity.Access;
import dev.nextbest.common.identity.Caller;
import dev.nextbest.common.identity.Requires;
import dev.nextbest.common.json.Binder;
import dev.nextbest.common.json.Json;
import dev.nextbest.common.privacy.Visitor;
import dev.nextbest.common.storage.Where;
import dev.nextbest.common.web.Page;
import dev.nextbest.common.web.TimeRange;
import dev.nextbest.interaction.history.TimeCursor;
import io.swagger.v3.oas.annotations.Operation;
import io.swagger.v3.oas.annotations.tags.Tag;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.r2dbc.core.DatabaseClient;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.RestController;
import reactor.core.publisher.Mono;

@RestController
@Tag(name = "Events")
class EventListController {

    enum EventOrder {
        TIMESTAMP,
        ARRIVAL
    }

    record EventTypeList(List<EventTypes.SeenEventType> data) {}

    private record OrderParameter(EventOrder order) {}

    private final DatabaseClient database;
    private final EventTypes types;

    EventListController(DatabaseClient database, EventTypes types) {
        this.database = database;
        this.types = types;
    }

    @GetMapping("/api/v1/events")
    @Requires(Access.VIEWER)
    @Operation(
            summary = "List events, newest first",
            description =
                    "`order` is `timestamp` or `arrival`. `anonymousId` finds a visitor's events that are no customer's.")
    Mono<Page<StoredEvent>> list(
            Caller caller,
            @RequestParam(required = false) @Nullable String customerId,
            @RequestParam(required = false) @Nullable String anonymousId,
            @RequestParam(required = false) @Nullable String eventType,
            TimeRange range,
            @RequestParam(defaultValue = "timestamp") String order,
            @RequestParam(defaultValue = "25") int limit,
            @RequestParam(required = false) @Nullable String cursor) {
        EventOrder sorting = Binder.bindInput(Json.object().put("order", order), OrderParameter.class)
                .order();
        int size = Page.checkLimit(limit);
        Supplier<Where> ofType = () -> Where.tenant(caller.tenantId()).and("type = ?", eventType);
        Supplier<Where> wanted = () -> range.restrict(ofType.get(), "occurred_at")
                .and("customer_id = ?", Visitor.wantedKey(customerId, anonymousId));
        Mono<Long> total = customerId == null && anonymousId == null && range.equals(TimeRange.ALL)
                ? types.total(ofType.get())
                : wanted.get().count(database, "customer_event");
        return after(wanted.get(), sorting, cursor)
                .query(
                        database,
                        StoredEvent.SELECT,
                        "order by %s id desc limit %d"
                                .formatted(sorting == EventOrder.TIMESTAMP ? "occurred_at desc," : "", size + 1))
                .map(StoredEvent::read)
                .all()
                .collectList()
                .zipWhen(
                        rows -> total,
                        (rows, count) -> Page.of(
                                rows, size, count, event -> new TimeCursor(event.timestamp(), event.id()).toString()));
    }

    @GetMapping("/api/v1/event-types")
    @Requires(Access.VIEWER)
    @Operation(summary = "List the types of the stored events, with their counts and properties")
    Mono<EventTypeList> listTypes(Caller caller) {
        return types.list(Where.tenant(caller.tenantId())).map(EventTypeList::new);
    }

    private static Where after(Where where, EventOrder order, @Nullable String cursor) {
        return TimeCursor.parse(cursor)
                .map(last -> order == EventOrder.TIMESTAMP
                        ? where.before("occurred_at, id", last.at(), last.id())
                        : where.and("id < ?", last.id()))
                .orElse(where);
    }
}
