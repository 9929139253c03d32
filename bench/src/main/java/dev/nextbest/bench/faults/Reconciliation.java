package dev.nextbest.bench.faults;

import dev.nextbest.bench.support.BenchReport;
import dev.nextbest.bench.support.FreshStack;
import dev.nextbest.common.storage.DatabaseUrl;
import dev.nextbest.standalone.support.ApiClient;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;

/** Compares what the platform holds with what the client was told. */
final class Reconciliation {
    private final FaultsTenant tenant;
    private final ApiClient api;
    private final Acknowledgements acknowledgements;
    private final BenchReport report;

    Reconciliation(FaultsTenant tenant, Acknowledgements acknowledgements, BenchReport report) {
        this.tenant = tenant;
        this.api = tenant.api();
        this.acknowledgements = acknowledgements;
        this.report = report;
    }

    void run(String databaseUrl, long deadlocks) throws SQLException {
        FreshStack.awaitCaughtUp(api);
        same("decisions", acknowledgements.decisions, column(databaseUrl, "select id from decisioning.decision"));
        same(
                "recommendations in the history",
                acknowledgements.contacts,
                history("recommendation").stream().map(Reconciliation::contact).toList());
        same(
                "impressions in the history",
                acknowledgements.contacts,
                history("impression").stream().map(Reconciliation::contact).toList());
        List<JsonNode> clicks = history("click");
        same(
                "clicks in the history",
                acknowledgements.clicks,
                clicks.stream().map(Reconciliation::contact).toList());
        same(
                "clicks in the audit log",
                clicks.stream().map(click -> click.path("id").asString()).toList(),
                auditedOutcomes());
        checkChanges(databaseUrl);
        checkCaps();
        checkSums();
        checkPurchases();
        String credited = column(databaseUrl, "select sum(successes) from decisioning.enrolment")
                .get(0);
        report(
                credited.equals(String.valueOf(acknowledgements.clicks.size())),
                "the holdout's arms were credited each click once: %s of %d",
                credited,
                acknowledgements.clicks.size());
        report(deadlocks == 0, "no deadlock; found %d", deadlocks);
        JsonNode chain = api.get("/audit-logs/verify");
        report(isWhole(chain), "the chain verifies: %s", chain);
        JsonNode seals = api.get("/interaction-history/verify");
        report(isWhole(seals), "the seals verify: %s", seals);
        report(api.get("/dead-letters").path("data").isEmpty(), "no dead letters");
        report(
                acknowledgements.surprises.isEmpty(),
                "no refusal and no 500; found %d %s",
                acknowledgements.surprises.size(),
                acknowledgements.surprises.stream().limit(5).toList());
    }

    /** One that was not acknowledged may exist, and must then have its entry too. */
    private void checkChanges(String databaseUrl) throws SQLException {
        List<String> stored = column(databaseUrl, """
                select id from decisioning.catalog_entity where type = 'category'
                union all select id::text from ai.conversation union all select id::text from gateway.api_key""");
        same(
                "changes",
                acknowledgements.changes,
                stored.stream()
                        .filter(Set.copyOf(acknowledgements.changes)::contains)
                        .toList());
        same(
                "changes in the audit log",
                stored,
                FaultsTraffic.CHANGED.values().stream()
                        .flatMap(type -> audit("action=create&entityType=" + type))
                        .map(entry -> entry.path("entityId").asString())
                        .toList());
    }

    private void checkPurchases() {
        same(
                "purchases of merged visitors",
                acknowledgements.purchases,
                list("/events?eventType=" + FaultsTenant.PURCHASE).stream()
                        .map(event -> new Acknowledgements.Purchase(
                                event.path("anonymousId").asString(),
                                event.path("customerId").asString()))
                        .toList());
        Map<String, Long> recount =
                count(acknowledgements.purchases.stream().map(Acknowledgements.Purchase::customerId));
        report(
                recount.entrySet().stream()
                        .allMatch(buyer -> api.get("/customers/" + buyer.getKey() + "/profile")
                                        .path("metrics")
                                        .path(FaultsTenant.PURCHASE)
                                        .asLong()
                                == buyer.getValue()),
                "the metric equals a recount, for %d customers",
                recount.size());
        long organic = api.get("/reports").at("/organic/conversions").asLong();
        report(
                organic == acknowledgements.purchases.size(),
                "the goal counted each purchase once: %d of %d",
                organic,
                acknowledgements.purchases.size());
    }

    private void checkCaps() {
        Collection<Long> ofEach = count(acknowledgements.contacts.stream()
                        .map(Acknowledgements.Contact::customerId)
                        .filter(customer -> !customer.startsWith(FaultsTraffic.REGULAR)))
                .values();
        report(
                Collections.max(ofEach) == FaultsTenant.CAP,
                "the cap of %d is reached and not passed: %d of %d customers are at it, and the most is %d",
                FaultsTenant.CAP,
                Collections.frequency(ofEach, (long) FaultsTenant.CAP),
                ofEach.size(),
                Collections.max(ofEach));
        long spent = acknowledgements.contacts.stream()
                .filter(contact -> contact.offerId().equals(tenant.scarceOffer()))
                .count();
        report(
                spent == tenant.budget(),
                "the budget of %d is reached and not passed: %d contacts",
                tenant.budget(),
                spent);
    }

    private void checkSums() {
        Map<String, Long> recount = count(Stream.concat(
                acknowledgements.contacts.stream().map(contact -> contact.offerId() + " impression"),
                acknowledgements.clicks.stream().map(click -> click.offerId() + " click")));
        String definition = api.get("/summary-definitions").at("/0/id").asString();
        Map<String, Long> summed = api.get("/summary-definitions/" + definition + "/data")
                .path("data")
                .valueStream()
                .collect(Collectors.groupingBy(
                        row -> row.at("/dimensions/offer_id").asString() + " "
                                + row.at("/dimensions/outcome_key").asString(),
                        Collectors.summingLong(row -> row.path("count").asLong())));
        report(summed.equals(recount), "the summaries equal a recount, in %d buckets", recount.size());
        String model = api.get("/algorithm-models").at("/data/0/id").asString();
        long learned =
                api.get("/algorithm-models/" + model).at("/evidence/successes").asLong();
        report(
                learned == acknowledgements.clicks.size(),
                "the model learned each click once: %d of %d",
                learned,
                acknowledgements.clicks.size());
    }

    private <T> void same(String what, Collection<T> expected, Collection<T> found) {
        Map<T, Long> balance = new HashMap<>(count(found.stream()));
        expected.forEach(item -> balance.merge(item, -1L, Long::sum));
        long lost = balance.values().stream().filter(excess -> excess < 0).count();
        long doubled = balance.values().stream().filter(excess -> excess > 0).count();
        report(
                !expected.isEmpty() && lost + doubled == 0,
                "%d %s: %d lost, %d doubled",
                expected.size(),
                what,
                lost,
                doubled);
    }

    private void report(boolean met, String format, Object... values) {
        BenchReport.print("%s", report.judge(met, String.format(Locale.ROOT, format, values)));
    }

    private List<String> auditedOutcomes() {
        return audit("action=respond")
                .flatMap(entry -> entry.path("after").has("interactionIds")
                        ? entry.at("/after/interactionIds").valueStream()
                        : Stream.of(entry.path("entityId")))
                .map(JsonNode::asString)
                .toList();
    }

    private Stream<JsonNode> audit(String filter) {
        return api.get("/audit-export?" + filter).path("data").valueStream();
    }

    private List<JsonNode> history(String type) {
        return list("/interaction-history?type=" + type);
    }

    private List<JsonNode> list(String pathAndQuery) {
        List<JsonNode> rows = new ArrayList<>();
        for (String cursor = ""; cursor != null; ) {
            JsonNode page = api.get(pathAndQuery + "&limit=1000&cursor=" + cursor);
            page.path("data").forEach(rows::add);
            cursor = page.at("/pagination/nextCursor").stringValue(null);
        }
        return rows;
    }

    private static Acknowledgements.Contact contact(JsonNode row) {
        return new Acknowledgements.Contact(
                row.path("interactionId").asString(),
                row.path("rank").asInt(),
                row.path("customerId").asString(),
                row.path("offerId").asString());
    }

    private static boolean isWhole(JsonNode verification) {
        return verification.path("intact").asBoolean()
                && verification.path("complete").asBoolean();
    }

    private static <T> Map<T, Long> count(Stream<T> items) {
        return items.collect(Collectors.groupingBy(Function.identity(), Collectors.counting()));
    }

    /** For what no route lists, such as a decision that was made twice and offered nothing. */
    private static List<String> column(String databaseUrl, String sql) throws SQLException {
        try (Connection database = DatabaseUrl.parse(databaseUrl).connect();
                Statement statement = database.createStatement();
                ResultSet rows = statement.executeQuery(sql)) {
            List<String> values = new ArrayList<>();
            while (rows.next()) {
                values.add(rows.getString(1));
            }
            return values;
        }
    }
}
