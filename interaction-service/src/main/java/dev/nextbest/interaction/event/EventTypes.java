package dev.nextbest.interaction.event;

import dev.nextbest.common.catalog.Catalog;
import dev.nextbest.common.catalog.Entity;
import dev.nextbest.common.catalog.EntityReviewer;
import dev.nextbest.common.condition.EventProperties;
import dev.nextbest.common.event.CustomerEvent;
import dev.nextbest.common.event.PastEvents;
import dev.nextbest.common.json.Json;
import dev.nextbest.common.storage.Query;
import dev.nextbest.common.storage.Rows;
import dev.nextbest.common.storage.Where;
import dev.nextbest.common.text.Text;
import dev.nextbest.common.web.Page;
import dev.nextbest.interaction.goal.Goal;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.UUID;
import java.util.stream.Collectors;
import org.springframework.r2dbc.core.DatabaseClient;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Mono;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** The types of the stored events, with the properties that were seen. A browser's are kept apart, so that they cannot crowd out a server's. */
@Component
class EventTypes implements EntityReviewer {
    private static final int MAX_PROPERTIES = 200;
    private static final int MAX_NAME_LENGTH = 100;
    private static final int MAX_DEPTH = 3;

    /** Once a type's properties take this many characters as JSON, no more are noted. */
    private static final int MAX_LENGTH = 8000;

    /** @param type of its JSON value when it was last seen: string, number, boolean, object or array */
    record SeenProperty(String name, String type) {}

    /** @param browserCount those among {@code count} that came with a browser key */
    record SeenEventType(
            String eventType, long count, long browserCount, Instant lastReceivedAt, List<SeenProperty> properties) {}

    private record Kind(String type, boolean browser) {}

    private record Counted(String type, boolean browser, int count, Instant at, ObjectNode properties) {}

    private final DatabaseClient database;

    EventTypes(DatabaseClient database) {
        this.database = database;
    }

    static Query<Boolean> counting(UUID tenantId, List<CustomerEvent> events) {
        List<Counted> counted = events.stream()
                .collect(Collectors.groupingBy(event -> new Kind(event.eventType(), event.fromBrowser())))
                .entrySet()
                .stream()
                .map(kind -> count(kind.getKey(), kind.getValue()))
                .toList();
        return counted.isEmpty()
                ? Query.NOTHING
                : Query.of("""
        insert into event_type as t select :tenant, * from json_to_recordset(:counted::json) as c(type text collate "C", browser boolean, count bigint, at timestamptz, properties jsonb)
        order by 2, 3
        on conflict (tenant_id, type, from_browser) do update set count = t.count + excluded.count, last_at = greatest(t.last_at, excluded.last_at),
            properties = case when t.properties @> excluded.properties or length(t.properties::text) > :most then t.properties else t.properties || excluded.properties end""")
                        .bind("tenant", tenantId)
                        .bind("counted", Json.write(counted))
                        .bind("most", MAX_LENGTH);
    }

    /** Those that servers send come first, and among them the most frequent. */
    Mono<List<SeenEventType>> list(Where which) {
        return which.query("""
        select type, sum(count)::bigint as count, coalesce(sum(count) filter (where from_browser), 0)::bigint as browser, max(last_at) as last_at,
            json_agg(properties order by from_browser desc)::text as properties from event_type""", "group by type order by bool_and(from_browser), 2 desc, type limit " + Page.MAX_LIMIT)
                .list(row -> new SeenEventType(
                        Rows.text(row, "type"),
                        Rows.number(row, "count"),
                        Rows.number(row, "browser"),
                        Rows.instant(row, "last_at"),
                        properties(Json.parse(Rows.text(row, "properties")))))
                .on(database);
    }

    Mono<Long> total(Where which) {
        return which.query(database, "select coalesce(sum(count), 0)::bigint as total from event_type", "")
                .map(row -> Rows.number(row, "total"))
                .one();
    }

    @Override
    public Mono<List<String>> warningsAbout(Entity<?> entity, Catalog catalog) {
        return entity.spec() instanceof Goal goal
                ? warningsAbout(entity.tenantId(), goal.usage())
                : Mono.just(List.of());
    }

    /** Before a tenant's first event there is nothing to hold it against. */
    Mono<List<String>> warningsAbout(UUID tenantId, PastEvents.Usage usage) {
        return list(Where.tenant(tenantId)).map(seen -> seen.isEmpty() ? List.of() : doubts(usage, seen));
    }

    static List<String> doubts(PastEvents.Usage usage, List<SeenEventType> seen) {
        Optional<SeenEventType> type = seen.stream()
                .filter(one -> one.eventType().equals(usage.eventType()))
                .findFirst();
        if (type.isEmpty()) {
            return List.of("No event of the type %s has arrived yet.%s"
                    .formatted(
                            Text.quote(usage.eventType()),
                            suggestion(
                                    usage.eventType(),
                                    seen.stream().map(SeenEventType::eventType).toList())));
        }
        List<String> names =
                type.get().properties().stream().map(SeenProperty::name).toList();
        List<String> warnings = usage.properties().stream()
                .distinct()
                .filter(written -> names.stream()
                        .map(Text::fold)
                        .noneMatch(EventProperties.property(written, "property").name()::equals))
                .map(written -> "No %s event has had the property %s.%s"
                        .formatted(
                                Text.quote(usage.eventType()),
                                Text.quote(written),
                                suggestion(
                                        EventProperties.property(written, "property")
                                                .name(),
                                        names)))
                .collect(Collectors.toCollection(ArrayList::new));
        if (!usage.acceptsBrowserEvents()
                && type.get().browserCount() == type.get().count()) {
            warnings.add("All %s events have come from browsers, and those count only with acceptBrowserEvents."
                    .formatted(Text.quote(usage.eventType())));
        }
        return warnings;
    }

    private static String suggestion(String given, List<String> known) {
        return Text.nearest(given, known)
                .map(name -> " Did you mean " + Text.quote(name) + "?")
                .orElse("");
    }

    private static Counted count(Kind kind, List<CustomerEvent> events) {
        ObjectNode types = Json.object();
        events.forEach(event -> note(event.properties(), "", 1, types));
        return new Counted(
                kind.type(),
                kind.browser(),
                events.size(),
                Collections.max(events, Comparator.comparing(CustomerEvent::receivedAt))
                        .receivedAt(),
                types);
    }

    /** Of a list, the first item stands for all. */
    private static void note(JsonNode object, String path, int depth, ObjectNode types) {
        for (Map.Entry<String, JsonNode> property : object.properties()) {
            String name = path + property.getKey();
            JsonNode value = property.getValue();
            if (!value.isNull() && name.length() <= MAX_NAME_LENGTH && types.size() < MAX_PROPERTIES) {
                if (!types.has(name)) {
                    types.put(name, Text.lower(value.getNodeType()));
                }
                if (depth < MAX_DEPTH && value.isContainer()) {
                    note(value.isArray() ? value.path(0) : value, name + ".", depth + 1, types);
                }
            }
        }
    }

    private static List<SeenProperty> properties(JsonNode layers) {
        Map<String, String> types = new TreeMap<>();
        layers.forEach(layer -> layer.forEachEntry((name, type) -> types.put(name, type.asString())));
        return types.entrySet().stream()
                .map(property -> new SeenProperty(property.getKey(), property.getValue()))
                .toList();
    }
}
