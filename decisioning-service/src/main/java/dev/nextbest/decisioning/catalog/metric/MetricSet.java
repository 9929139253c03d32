package dev.nextbest.decisioning.catalog.metric;

import dev.nextbest.common.catalog.Catalog;
import dev.nextbest.common.catalog.Entity;
import dev.nextbest.common.catalog.Spec;
import dev.nextbest.common.condition.Facts;
import dev.nextbest.common.condition.FieldMap;
import dev.nextbest.common.condition.FieldPath;
import dev.nextbest.common.condition.ReadsFields;
import dev.nextbest.common.condition.Value;
import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.json.Json;
import dev.nextbest.common.text.Text;
import dev.nextbest.decisioning.core.contacthistory.ContactHistory;
import dev.nextbest.decisioning.core.contacthistory.Target;
import dev.nextbest.decisioning.core.contacthistory.Window;
import dev.nextbest.files.value.Numbers;
import java.math.BigDecimal;
import java.time.ZonedDateTime;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.node.JsonNodeFactory;
import tools.jackson.databind.node.ObjectNode;

/**
 * A tenant's metrics: its own, by name or id, and the built-in {@code contacts} and {@code KEY_count} for each outcome
 * type.
 */
public final class MetricSet {
    private static final String CONTACTS = "contacts";
    private static final String COUNT = "count";

    private final List<MetricPlan> own = new ArrayList<>();
    private final Map<String, MetricPlan> byFoldedName = new HashMap<>();
    private final List<EventMetricPlan> overEvents = new ArrayList<>();
    private final Map<String, String> namesOverEvents = new HashMap<>();
    private final boolean builtInsRead;

    private MetricSet(Catalog catalog, Stream<FieldPath> read) {
        this(catalog.live(BehavioralMetric.class), read);
    }

    private MetricSet(Stream<Entity<BehavioralMetric>> metrics, Stream<FieldPath> read) {
        metrics.forEach(this::add);
        this.builtInsRead = read.anyMatch(MetricSet::isBuiltIn);
    }

    private void add(Entity<BehavioralMetric> metric) {
        if (metric.spec().overEvents()) {
            overEvents.add(new EventMetricPlan(metric.id(), metric.spec()));
            foldedNames(metric)
                    .forEach(name -> namesOverEvents.put(name, metric.spec().name()));
        } else {
            MetricPlan plan = new MetricPlan(metric.spec(), metric.spec().filter());
            own.add(plan);
            foldedNames(metric).forEach(name -> byFoldedName.put(name, plan));
        }
    }

    private static Stream<String> foldedNames(Entity<BehavioralMetric> metric) {
        return Stream.of(metric.id(), metric.spec().name()).map(Text::fold);
    }

    /** Only those that these fields read. */
    public static MetricSet readBy(List<FieldPath> fields, Catalog catalog) {
        Set<String> read = fields.stream()
                .filter(MetricSet::mayBeMetric)
                .map(FieldPath::name)
                .collect(Collectors.toSet());
        return new MetricSet(
                catalog.live(BehavioralMetric.class)
                        .filter(metric -> foldedNames(metric).anyMatch(read::contains)),
                fields.stream());
    }

    public List<EventMetricPlan> overEvents() {
        return Collections.unmodifiableList(overEvents);
    }

    public static MetricSet forDeciding(Catalog catalog) {
        return new MetricSet(catalog, fieldsReadIn(catalog));
    }

    /** Those of the tenant's own metrics. */
    public static Stream<Window> ownWindows(Catalog catalog, ZonedDateTime now) {
        return new MetricSet(catalog, Stream.empty()).windows(now);
    }

    /** Tells which fields are metrics. */
    public static Predicate<FieldPath> definedIn(Catalog catalog) {
        MetricSet metrics = new MetricSet(catalog, Stream.empty());
        return field -> isBuiltIn(field)
                || (mayBeMetric(field)
                        && (metrics.byFoldedName.containsKey(field.name())
                                || metrics.namesOverEvents.containsKey(field.name())));
    }

    /** Throws a 400 for a metric that does not exist. */
    public static void requireKnown(Stream<FieldPath> fields, Catalog catalog) {
        fields.filter(field -> field.source() == FieldPath.Source.METRIC)
                .filter(definedIn(catalog).negate())
                .findFirst()
                .ifPresent(field -> {
                    throw ApiException.badRequest(
                            "There is no metric %s. Create it with POST /behavioral-metrics, or use metric.contacts or an outcome's key with _count."
                                    .formatted(Text.quote(field.written())));
                });
    }

    /** Whether the field is a metric that has a value for each offer, channel or the like. */
    public boolean differsByTarget(FieldPath field) {
        MetricPlan plan = mayBeMetric(field) ? byFoldedName.get(field.name()) : null;
        return plan != null && !plan.metric().groupByDimensions().isEmpty();
    }

    public Stream<Window> windows(ZonedDateTime now) {
        return Stream.concat(
                own.stream().map(plan -> plan.window(now)), builtInsRead ? Stream.of(Window.EVER) : Stream.empty());
    }

    /** @param eventValues those of the metrics over events, by name; null for one that is missing */
    public MetricValues of(ContactHistory contactHistory, ObjectNode eventValues, ZonedDateTime now) {
        return new MetricValues(contactHistory, eventValues, now);
    }

    static boolean mayBeMetric(FieldPath field) {
        return field.inner().isEmpty()
                && (field.source() == FieldPath.Source.METRIC || field.source() == FieldPath.Source.BARE);
    }

    static Stream<FieldPath> fieldsReadIn(Catalog catalog) {
        return catalog.live(Spec.class)
                .map(Entity::spec)
                .flatMap(spec -> spec instanceof ReadsFields reader ? reader.fieldsRead() : Stream.empty());
    }

    /** Without its prefix only "contacts" is one, or a missing customer field such as child_count would read as 0. */
    private static boolean isBuiltIn(FieldPath field) {
        return mayBeMetric(field)
                && (field.name().equals(CONTACTS)
                        || (field.source() == FieldPath.Source.METRIC
                                && field.name().endsWith(COUNT)));
    }

    /** One customer's metrics at one moment. Each is computed once, and only if it is read. */
    public final class MetricValues {
        private record Key(String name, List<Optional<String>> group) {}

        private final ContactHistory contactHistory;
        private final ObjectNode eventValues;
        private final ZonedDateTime now;
        private final Map<Key, Optional<Value>> computed = new HashMap<>();

        private MetricValues(ContactHistory contactHistory, ObjectNode eventValues, ZonedDateTime now) {
            this.eventValues = eventValues;
            this.contactHistory = contactHistory;
            this.now = now;
        }

        public ObjectNode eventValues() {
            return eventValues;
        }

        /** The facts with these metrics, each over all of its groups. */
        public Facts addTo(Facts facts) {
            return facts.about(FieldMap.NONE, about(null));
        }

        public Facts.Lookup about(@Nullable Target target) {
            return field -> {
                String overEventsName = mayBeMetric(field) ? namesOverEvents.get(field.name()) : null;
                if (overEventsName != null) {
                    return eventValues.hasNonNull(overEventsName) ? Value.of(eventValues.get(overEventsName)) : null;
                }
                MetricPlan plan = mayBeMetric(field) ? byFoldedName.get(field.name()) : null;
                if (plan == null && !isBuiltIn(field)) {
                    return null;
                }
                return computed.computeIfAbsent(
                                new Key(
                                        field.name(),
                                        (plan == null || target == null) ? List.of() : plan.group(target)),
                                key -> (plan == null
                                                ? builtIn(field.name())
                                                : plan.evaluate(contactHistory, target, now))
                                        .map(number -> Value.of(
                                                JsonNodeFactory.instance.numberNode(Numbers.normalized(number)))))
                        .orElse(null);
            };
        }

        /** The tenant's own, over all of each one's groups. */
        public ObjectNode overall() {

            ObjectNode values = Json.object();
            own.forEach(plan -> values.put(
                    plan.metric().name(),
                    plan.evaluate(contactHistory, null, now)
                            .map(Numbers::normalized)
                            .orElse(null)));
            return values.setAll(eventValues);
        }

        private Optional<BigDecimal> builtIn(String name) {
            return Optional.of(BigDecimal.valueOf(contactHistory.count(
                    Window.EVER,
                    aggregate -> name.equals(CONTACTS)
                            ? aggregate.contact()
                            : name.equals(Text.fold(aggregate.type()) + COUNT))));
        }
    }
}
