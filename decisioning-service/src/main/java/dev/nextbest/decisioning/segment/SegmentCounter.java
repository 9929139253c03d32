package dev.nextbest.decisioning.segment;

import dev.nextbest.common.catalog.Catalog;
import dev.nextbest.common.catalog.Entity;
import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.json.Json;
import dev.nextbest.common.text.Text;
import dev.nextbest.common.text.Timestamps;
import dev.nextbest.decisioning.condition.Criterion;
import dev.nextbest.decisioning.condition.Facts;
import dev.nextbest.decisioning.customer.DataRows;
import dev.nextbest.decisioning.customer.DataSchema;
import dev.nextbest.decisioning.customer.Profile;
import dev.nextbest.decisioning.settings.TenantSettings;
import java.time.Clock;
import java.time.ZoneId;
import java.util.List;
import java.util.function.Function;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

/** Counts a segment exactly, a page of customers at a time, with the evaluator that live decisions use. */
@Component
class SegmentCounter {
    private static final int PAGE = 2000;

    private final DataRows rows;
    private final Clock clock;

    SegmentCounter(DataRows rows, Clock clock) {
        this.rows = rows;
        this.clock = clock;
    }

    Mono<Segment> count(Segment segment, Catalog catalog) {
        Criterion criterion = segment.criterion();
        ZoneId zone = TenantSettings.in(catalog).zone();
        Entity<DataSchema> base = catalog.findLive(DataSchema.class, segment.baseSchemaId())
                .orElseThrow(() -> ApiException.badRequest("baseSchemaId: there is no schema with the id %s."
                        .formatted(Text.quote(segment.baseSchemaId()))));
        if (!base.spec().describesCustomers()) {
            throw ApiException.badRequest(
                    "baseSchemaId must be a schema of customers: one with the entityType customer, or the key customer_id.");
        }
        Function<String, Mono<List<Profile>>> after =
                key -> rows.profilesAfter(base, DataSchema.ofCustomers(catalog), key, PAGE)
                        .collectList();
        return after.apply("")
                .expand(page -> page.size() < PAGE
                        ? Mono.empty()
                        : after.apply(page.get(PAGE - 1).customerId()))
                .publishOn(Schedulers.parallel(), 1)
                .map(page -> page.stream()
                        .filter(profile ->
                                criterion.holds(Facts.of(profile.fields(), Json.object(), Json.object(), zone)))
                        .count())
                .reduce(0L, Long::sum)
                .map(count -> segment.counted(count, Timestamps.now(clock)));
    }
}
