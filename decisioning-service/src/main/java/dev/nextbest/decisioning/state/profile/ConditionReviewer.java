package dev.nextbest.decisioning.state.profile;

import dev.nextbest.common.catalog.Catalog;
import dev.nextbest.common.catalog.Entity;
import dev.nextbest.common.catalog.EntityReviewer;
import dev.nextbest.common.condition.Comparison;
import dev.nextbest.common.condition.FieldPath;
import dev.nextbest.common.condition.HasComparisons;
import dev.nextbest.common.condition.MismatchFinder;
import dev.nextbest.common.condition.Value;
import dev.nextbest.common.text.Text;
import dev.nextbest.decisioning.catalog.schema.DataSchema;
import dev.nextbest.decisioning.catalog.schema.FieldTypes;
import dev.nextbest.decisioning.catalog.settings.TenantSettings;
import java.time.Clock;
import java.time.ZonedDateTime;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.r2dbc.core.DatabaseClient;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

/** Warns of an entity's comparisons that the stored types or values can never satisfy. */
@Component
class ConditionReviewer implements EntityReviewer {
    private static final Logger LOG = LoggerFactory.getLogger(ConditionReviewer.class);

    /** Each costs a query. The types of the fields beyond these are still checked. */
    private static final int MAX_FIELDS = 20;

    private final DatabaseClient database;
    private final Clock clock;

    ConditionReviewer(DatabaseClient database, Clock clock) {
        this.database = database;
        this.clock = clock;
    }

    @Override
    public Mono<List<String>> warningsAbout(Entity<?> entity, Catalog catalog) {
        if (!(entity.spec() instanceof HasComparisons conditions)) {
            return Mono.just(List.of());
        }
        return Mono.defer(() -> review(conditions.comparisons().toList(), catalog.readable()))
                // The entity is saved by now, and the reply must say so.
                .doOnError(failure ->
                        LOG.warn("The conditions of {} could not be checked: {}", entity.id(), failure.toString()))
                .onErrorReturn(List.of("The conditions could not be checked against the stored data."));
    }

    private Mono<List<String>> review(List<Comparison> comparisons, Catalog catalog) {
        FieldTypes types = FieldTypes.in(catalog);
        List<Comparison> ofCustomers = comparisons.stream()
                .filter(comparison -> comparison.field().source() == FieldPath.Source.CUSTOMER
                        || comparison.field().source() == FieldPath.Source.BARE)
                .toList();
        Map<String, List<Comparison>> possible = ofCustomers.stream()
                .filter(comparison -> types.mismatch(comparison).isEmpty())
                .collect(Collectors.groupingBy(
                        comparison -> comparison.field().name(), LinkedHashMap::new, Collectors.toList()));
        Stream<String> byType = ofCustomers.stream().flatMap(comparison -> types.mismatch(comparison).stream());
        ZonedDateTime now = clock.instant().atZone(TenantSettings.in(catalog).zone());
        return Flux.fromIterable(possible.entrySet())
                .take(MAX_FIELDS)
                .concatMap(field -> valuesOf(field.getKey(), catalog)
                        .publishOn(Schedulers.boundedElastic())
                        .flatMapIterable(stored -> field.getValue().stream()
                                .flatMap(comparison -> mismatch(comparison, stored, now).stream())
                                .toList()))
                .startWith(Stream.concat(
                                byType,
                                comparisons.stream()
                                        .flatMap(comparison -> OtherFields.mismatch(comparison, catalog).stream()))
                        .toList())
                .distinct()
                .collectList();
    }

    private Mono<StoredValues> valuesOf(String name, Catalog catalog) {
        return Flux.fromStream(catalog.live(DataSchema.class))
                .concatMap(schema -> Mono.justOrEmpty(schema.spec().field(name))
                        .flatMap(field -> StoredValues.read(schema, field).on(database)))
                .reduce(StoredValues.NONE, StoredValues::and);
    }

    private static Optional<String> mismatch(Comparison comparison, StoredValues stored, ZonedDateTime now) {
        List<Value> values = stored.at(comparison.field());
        if (!values.isEmpty()) {
            return MismatchFinder.among(comparison, values, stored.complete(), now);
        }
        boolean hasContent =
                stored.values().stream().anyMatch(value -> !Value.of(value).isEmpty());
        return Optional.of("No stored row has a value at %s. Check the names in it."
                        .formatted(Text.quote(comparison.field().written())))
                .filter(warning -> hasContent);
    }
}
