package dev.nextbest.decisioning.serving.recommend;

import static java.util.Objects.requireNonNullElse;

import dev.nextbest.common.json.Json;
import dev.nextbest.common.storage.JdbcTransaction;
import dev.nextbest.common.storage.JdbcTransactions;
import dev.nextbest.common.text.Timestamps;
import dev.nextbest.decisioning.catalog.metric.MetricSet;
import dev.nextbest.decisioning.core.contacthistory.ContactHistory;
import dev.nextbest.decisioning.engine.CatalogSnapshot;
import dev.nextbest.decisioning.ml.feature.CustomerFeatures;
import dev.nextbest.decisioning.ml.feature.HistoryFeatures;
import dev.nextbest.decisioning.state.metric.EventMetricStore;
import dev.nextbest.decisioning.training.DecisionFeatures;
import java.time.Clock;
import java.time.Instant;
import java.time.ZonedDateTime;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Mono;
import tools.jackson.databind.node.ObjectNode;

/** Gives customers the features that a decision would give them now. */
@Component
public class FeatureReader {
    /** The history and the metrics of some customers. */
    public interface Behaviour {
        /** @param customerId null for a customer who has done nothing */
        CustomerFeatures featuresOf(
                @Nullable String customerId, ObjectNode profile, ObjectNode attributes, ObjectNode context);
    }

    private record Stored(
            CatalogSnapshot snapshot,
            ZonedDateTime now,
            Map<String, ContactHistory> histories,
            Map<String, ObjectNode> eventMetrics) {
        static Stored read(
                JdbcTransaction transaction,
                UUID tenantId,
                CatalogSnapshot snapshot,
                Collection<String> customers,
                Instant moment) {
            ZonedDateTime now = moment.atZone(snapshot.zone());
            return new Stored(
                    snapshot,
                    now,
                    transaction.run(DecisionStateLoader.contactHistories(tenantId, snapshot, customers, now)),
                    transaction.run(EventMetricStore.read(
                            tenantId,
                            customers,
                            snapshot.idSpellings(),
                            snapshot.metrics().overEvents(),
                            moment)));
        }

        ContactHistory historyOf(String customerId) {
            return histories.getOrDefault(snapshot.idSpellings().plain(customerId), ContactHistory.EMPTY);
        }

        MetricSet.MetricValues metricsOf(String customerId) {
            ObjectNode events = eventMetrics.getOrDefault(snapshot.idSpellings().plain(customerId), Json.object());
            return snapshot.metrics().of(historyOf(customerId), events, now);
        }
    }

    private final JdbcTransactions jdbc;
    private final Clock clock;

    FeatureReader(JdbcTransactions jdbc, Clock clock) {
        this.jdbc = jdbc;
        this.clock = clock;
    }

    /** @param customerId empty for a customer who has done nothing */
    public Mono<MetricSet.MetricValues> metricsOf(UUID tenantId, CatalogSnapshot snapshot, String customerId) {
        return jdbc.transact(
                transaction -> Stored.read(transaction, tenantId, snapshot, List.of(customerId), Timestamps.now(clock))
                        .metricsOf(customerId));
    }

    public Mono<Behaviour> read(UUID tenantId, CatalogSnapshot snapshot, Collection<String> customers) {
        return jdbc.transact(transaction -> {
            Instant moment = Timestamps.now(clock);
            Stored stored = Stored.read(transaction, tenantId, snapshot, customers, moment);
            return (customerId, profile, attributes, context) -> {
                String customer = requireNonNullElse(customerId, "");
                return new DecisionFeatures(
                                tenantId,
                                moment,
                                profile,
                                attributes,
                                context,
                                HistoryFeatures.of(
                                        stored.historyOf(customer).lifetime(), snapshot.actions()::categoryOf, moment),
                                stored.metricsOf(customer).overall())
                        .features(snapshot.models());
            };
        });
    }
}
