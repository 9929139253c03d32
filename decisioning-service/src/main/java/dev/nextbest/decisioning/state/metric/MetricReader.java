package dev.nextbest.decisioning.state.metric;

import dev.nextbest.common.condition.Facts;
import dev.nextbest.common.json.Json;
import dev.nextbest.common.storage.JdbcTransaction;
import dev.nextbest.decisioning.catalog.metric.MetricSet;
import dev.nextbest.decisioning.catalog.schema.IdSpellings;
import dev.nextbest.decisioning.catalog.schema.Profile;
import dev.nextbest.decisioning.core.contacthistory.ContactHistory;
import dev.nextbest.decisioning.core.contacthistory.LookbackRange;
import dev.nextbest.decisioning.core.contacthistory.Window;
import dev.nextbest.decisioning.engine.CatalogSnapshot;
import dev.nextbest.decisioning.state.contacthistory.ContactHistoryStore;
import java.time.ZonedDateTime;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import tools.jackson.databind.node.ObjectNode;

/** Reads the metrics of many customers at once, for judging them outside a decision. */
public final class MetricReader {
    private MetricReader() {}

    /** The facts of each profile, in order. It asks only for what these metrics need. */
    public static List<Facts> factsOf(
            JdbcTransaction transaction,
            UUID tenantId,
            CatalogSnapshot snapshot,
            MetricSet metrics,
            List<Profile> profiles,
            ZonedDateTime now) {
        List<String> customers = profiles.stream().map(Profile::customerId).toList();
        List<Window> windows = metrics.windows(now).toList();
        IdSpellings spellings = snapshot.idSpellings();
        Map<String, ContactHistory> histories = windows.isEmpty()
                ? Map.of()
                : transaction.run(ContactHistoryStore.readAll(
                        tenantId, customers, spellings, LookbackRange.of(windows), snapshot::target));
        Map<String, ObjectNode> eventValues = transaction.run(
                EventMetricStore.read(tenantId, customers, spellings, metrics.overEvents(), now.toInstant()));
        return profiles.stream()
                .map(profile -> {
                    String customer = spellings.plain(profile.customerId());
                    return metrics.of(
                                    histories.getOrDefault(customer, ContactHistory.EMPTY),
                                    eventValues.getOrDefault(customer, Json.object()),
                                    now)
                            .addTo(Facts.of(profile.fields(), now));
                })
                .toList();
    }
}
