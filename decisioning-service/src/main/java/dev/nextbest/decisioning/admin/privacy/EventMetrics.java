package dev.nextbest.decisioning.admin.privacy;

import static java.util.Objects.requireNonNullElse;

import dev.nextbest.common.privacy.Customer;
import dev.nextbest.common.privacy.CustomerData;
import dev.nextbest.common.privacy.CustomerTable;
import dev.nextbest.common.storage.Rows;
import dev.nextbest.decisioning.catalog.metric.EventAggregate;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.List;
import org.springframework.r2dbc.core.DatabaseClient;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** What the metrics over events have counted of a customer: one record for each metric, with its sums by time bucket. */
record EventMetrics(DatabaseClient database) implements CustomerData {
    private record Counted(String metricId, List<Bucket> buckets) {}

    private record Bucket(Instant last, long count, BigDecimal value) {}

    @Override
    public String name() {
        return "eventMetrics";
    }

    @Override
    public Flux<?> read(Customer customer, long offset, int limit) {
        return CustomerTable.about(
                        database,
                        customer,
                        "select (select metric_id from metric_state where id = state_id), buckets from %s order by state_id offset :offset limit :limit"
                                .formatted(CustomerTable.rowsOf("metric_buckets")))
                .bind("offset", offset)
                .bind("limit", limit)
                .map(row -> new Counted(
                        requireNonNullElse(row.get("metric_id", String.class), ""),
                        EventAggregate.unpack(Rows.get(row, "buckets", byte[].class)).stream()
                                .map(sum -> new Bucket(Instant.ofEpochMilli(sum.last()), sum.count(), sum.value()))
                                .toList()))
                .all();
    }

    @Override
    public Mono<Long> erase(Customer customer) {
        return CustomerTable.about(
                        database,
                        customer,
                        "with pages as (delete from %s) delete from %s"
                                .formatted(CustomerTable.rowsOf("metric_page"), CustomerTable.rowsOf("metric_buckets")))
                .fetch()
                .rowsUpdated();
    }
}
