package dev.nextbest.decisioning.serving.recommend;

import dev.nextbest.common.json.Json;
import dev.nextbest.common.storage.JdbcTransactions;
import dev.nextbest.common.text.Timestamps;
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

    private final JdbcTransactions jdbc;
    private final Clock clock;

    FeatureReader(JdbcTransactions jdbc, Clock clock) {
        this.jdbc = jdbc;
        this.clock = clock;
    }

    public Mono<Behaviour> read(UUID tenantId, CatalogSnapshot snapshot, Collection<String> customers) {
        return jdbc.transact(transaction -> {
            Instant moment = Timestamps.now(clock);
            ZonedDateTime now = moment.atZone(snapshot.zone());
            Map<String, ContactHistory> histories =
                    transaction.run(DecisionStateLoader.contactHistories(tenantId, snapshot, customers, now));
            Map<String, ObjectNode> eventMetrics = transaction.run(EventMetricStore.read(
                    tenantId,
                    customers,
                    snapshot.idSpellings(),
                    snapshot.metrics().overEvents(),
                    moment));
            return (customerId, profile, attributes, context) -> {
                String customer =
                        customerId == null ? "" : snapshot.idSpellings().plain(customerId);
                ContactHistory history = histories.getOrDefault(customer, ContactHistory.EMPTY);
                return new DecisionFeatures(
                                tenantId,
                                moment,
                                profile,
                                attributes,
                                context,
                                HistoryFeatures.of(history.lifetime(), snapshot.actions()::categoryOf, moment),
                                snapshot.metrics()
                                        .of(history, eventMetrics.getOrDefault(customer, Json.object()), now)
                                        .overall())
                        .features(snapshot.models());
            };
        });
    }
}
