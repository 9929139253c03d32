package dev.nextbest.decisioning.state.segment;

import dev.nextbest.common.catalog.Catalog;
import dev.nextbest.common.catalog.Entity;
import dev.nextbest.common.condition.Criterion;
import dev.nextbest.common.condition.FieldPath;
import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.text.Text;
import dev.nextbest.common.text.Timestamps;
import dev.nextbest.decisioning.catalog.schema.DataSchema;
import dev.nextbest.decisioning.catalog.segment.Segment;
import dev.nextbest.decisioning.catalog.settings.TenantSettings;
import java.time.Clock;
import java.time.ZonedDateTime;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.LongStream;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

/** Counts a segment exactly, a page of customers at a time, with the evaluator that live decisions use. */
@Component
class SegmentCounter {

    private final SegmentScanner scanner;
    private final Clock clock;

    SegmentCounter(SegmentScanner scanner, Clock clock) {
        this.scanner = scanner;
        this.clock = clock;
    }

    Mono<Segment> count(Segment segment, Catalog catalog) {
        Criterion criterion = segment.criterion();

        Entity<DataSchema> base = catalog.findLive(DataSchema.class, segment.baseSchemaId())
                .orElseThrow(() -> ApiException.badRequest("baseSchemaId: there is no schema with the id %s."
                        .formatted(Text.quote(segment.baseSchemaId()))));
        if (!base.spec().describesCustomers()) {
            throw ApiException.badRequest(
                    "baseSchemaId must be a schema of customers: one with the entityType customer, or the key customer_id.");
        }
        return count(base, List.of(criterion), catalog)
                .map(counts -> segment.counted(counts.get(0), Timestamps.now(clock)));
    }

    /** One count for each criterion, in one pass. */
    Mono<List<Long>> count(Entity<DataSchema> base, List<Criterion> criteria, Catalog catalog) {
        ZonedDateTime now = clock.instant().atZone(TenantSettings.in(catalog).zone());
        List<FieldPath> read = criteria.stream().flatMap(Criterion::fields).toList();
        Function<String, Mono<List<SegmentScanner.Scanned>>> after =
                key -> scanner.pageAfter(key, base, catalog, read, now);
        return after.apply("")
                .expand(page -> page.size() < SegmentScanner.PAGE
                        ? Mono.empty()
                        : after.apply(page.get(page.size() - 1).customerId()))
                .publishOn(Schedulers.parallel(), 1)
                .collect(
                        () -> new long[criteria.size()],
                        (counts, page) -> page.forEach(customer -> Arrays.setAll(
                                counts, i -> counts[i] + (criteria.get(i).holds(customer.facts()) ? 1 : 0))))
                .map(counts -> LongStream.of(counts).boxed().toList());
    }
}
