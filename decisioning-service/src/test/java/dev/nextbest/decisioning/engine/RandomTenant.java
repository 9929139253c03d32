package dev.nextbest.decisioning.engine;

import dev.nextbest.common.json.Json;
import dev.nextbest.decisioning.Fixtures;
import dev.nextbest.decisioning.category.Category;
import dev.nextbest.decisioning.channel.Channel;
import dev.nextbest.decisioning.creative.Creative;
import dev.nextbest.decisioning.flow.Nodes;
import dev.nextbest.decisioning.ledger.Consent;
import dev.nextbest.decisioning.ledger.Ledger;
import dev.nextbest.decisioning.ledger.Tally;
import dev.nextbest.decisioning.ledger.Usage;
import dev.nextbest.decisioning.offer.Offer;
import dev.nextbest.decisioning.policy.ContactPolicy;
import dev.nextbest.decisioning.rule.QualificationRule;
import dev.nextbest.decisioning.settings.TenantSettings;
import java.time.Duration;
import java.time.LocalDate;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import tools.jackson.databind.node.ObjectNode;

/** One random catalog, customer and history, both as the engine takes them and as the {@link SlowModel} does. */
final class RandomTenant {
    private static final List<String> SCOPES = List.of("global", "offer", "category", "channel");
    private static final List<String> KINDS = List.of(
            "maxPerDay",
            "maxPerWeek",
            "maxPerMonth",
            "maxTotal",
            "maxFrequency",
            "cross_channel_cap",
            "customer_total_cap",
            "cooldown",
            "category_suppression",
            "outcome_based",
            "mutual_exclusion",
            "segment_exclusion",
            "time_window",
            "metric_condition",
            "budget_exhausted",
            "allow_override");
    /** Berlin's clock changes, a month's end, and a week that spans two years. */
    private static final List<String> DAYS = List.of("2026-03-29", "2026-10-25", "2026-06-30", "2027-01-01");

    final SlowModel model;
    final Snapshot snapshot;

    private final Fixtures catalog = new Fixtures();
    private final Random random;
    private final List<String> channels;
    private final List<SlowModel.Item> offers;
    private int names;

    RandomTenant(long seed) {
        random = new Random(seed * 7919);
        ZoneId zone = ZoneId.of(any(List.of("Europe/Berlin", "Asia/Kolkata", "UTC")));
        ZonedDateTime now = LocalDate.parse(any(DAYS)).atStartOfDay(zone).plusMinutes(30L * random.nextInt(-48, 96));
        catalog.add(TenantSettings.class, "{'timezone': '" + zone + "'}");
        channels = several(2, () -> catalog.add(Channel.class, "{" + name() + "}"));
        List<String> categories = several(3, () -> catalog.add(Category.class, "{" + name() + "}"));
        offers = several(8, () -> offer(any(categories)));
        List<SlowModel.Past> history = several(
                random.nextInt(25),
                () -> new SlowModel.Past(
                        any(offers),
                        any(channels),
                        random.nextInt(5) == 0 ? "dismiss" : "impression",
                        now.toInstant()
                                .minus(Duration.ofMinutes(30L * random.nextInt(-4, any(List.of(50, 400, 2000)))))));
        SlowModel.Person person = new SlowModel.Person(
                random.nextInt(100), random.nextBoolean(), random.nextInt(6) == 0 ? any(channels) : "");
        model = new SlowModel(
                offers,
                several(random.nextInt(4), this::policy),
                several(random.nextInt(3), this::rule),
                history,
                person,
                now);
        snapshot = Snapshot.of(catalog.catalog());
    }

    Situation situation(int limit) {
        List<Tally> tallies = model.history().stream()
                .map(past -> new Tally(
                        past.type(),
                        "neutral",
                        past.type().equals("impression"),
                        snapshot.target(past.offer().id()).shownAs(null, past.channel(), null),
                        1,
                        null,
                        past.at()))
                .toList();
        Ledger ledger = new Ledger(tallies, tallies);
        Venue venue = snapshot.venues().resolve(null, null, List.of());
        return new Situation(
                venue.flowAmong(snapshot.flows(), null),
                venue,
                Treatment.uninformed(Nodes.Score.STANDARD),
                Fixtures.customer(Json.object().put("age", model.person().age())),
                model.person().vip() ? Set.of("vip") : Set.of(),
                ledger,
                snapshot.metrics().of(ledger, model.now()),
                new Consent(Set.of(model.person().optedOutOf())),
                offers.stream()
                        .collect(Collectors.toMap(
                                SlowModel.Item::id,
                                offer -> new Usage(new Usage.Amounts(offer.usedToday(), 0, 0), Usage.Amounts.ZERO))),
                Set.of(),
                Set.of(),
                limit,
                model.now(),
                1);
    }

    private SlowModel.Item offer(String category) {
        int priority = 1 + random.nextInt(100);
        boolean mandatory = random.nextInt(8) == 0;
        Integer maxPerDay = random.nextInt(4) == 0 ? random.nextInt(5) : null;
        String id = catalog.add(Offer.class, """
                {%s, 'status': 'active', 'categoryId': '%s', 'priority': %d, 'budget': {'maxPerDay': %s}, 'mandatory': %s,
                 'mandatoryReason': 'r', 'mandatoryApprovedBy': 'a', 'mandatoryExpiresAt': '2099-01-01'}""".formatted(name(), category, priority, maxPerDay, mandatory));
        String channel = any(channels);
        catalog.add(
                Creative.class,
                "{%s, 'status': 'active', 'offerId': '%s', 'channelId': '%s'}".formatted(name(), id, channel));
        return new SlowModel.Item(id, category, channel, priority, mandatory, maxPerDay, random.nextInt(5));
    }

    private SlowModel.Rule rule() {
        String scope = any(SCOPES);
        SlowModel.Rule rule = new SlowModel.Rule(
                scope, target(scope), any(List.of("eligibility", "fit", "match")), random.nextInt(70));
        catalog.add(
                QualificationRule.class,
                "{%s, %s, 'stage': '%s', 'ruleType': 'attribute_condition', 'config': {'attribute': 'age', 'operator': 'gte', 'value': %d}}"
                        .formatted(name(), scoped(scope, rule.target()), rule.stage(), rule.minAge()));
        return rule;
    }

    private SlowModel.Policy policy() {
        String scope = any(SCOPES);
        List<String> group = List.of(
                offers.get(random.nextInt(4)).id(),
                offers.get(4 + random.nextInt(4)).id());
        SlowModel.Policy policy = new SlowModel.Policy(
                any(KINDS),
                scope,
                target(scope),
                random.nextInt(6),
                1 + random.nextInt(14),
                group,
                random.nextInt(5) == 0);
        ObjectNode config = (ObjectNode) Fixtures.json("{" + config(policy) + "}");
        catalog.add(
                ContactPolicy.class,
                "{%s, %s, 'priority': %d, 'ruleType': '%s', 'config': %s}"
                        .formatted(
                                name(),
                                scoped(scope, policy.target()),
                                random.nextInt(101),
                                policy.kind().startsWith("max") ? "frequency_cap" : policy.kind(),
                                policy.firm() ? config.put("bypassable", false) : config));
        return policy;
    }

    private static String config(SlowModel.Policy policy) {
        return switch (policy.kind()) {
            case "maxFrequency" -> "'maxFrequency': %d, 'periodDays': %d".formatted(policy.amount(), policy.days());
            case "cross_channel_cap" -> "'maxPerDay': " + policy.amount();
            case "customer_total_cap" -> "'periodType': 'daily', 'maxTotal': " + policy.amount();
            case "cooldown" -> "'cooldownHours': " + policy.days();
            case "category_suppression" -> "'suppressionDays': " + policy.days();
            case "outcome_based" -> "'afterOutcome': 'dismiss', 'suppressForDays': " + policy.days();
            case "mutual_exclusion" ->
                "'offerGroup': %s, 'suppressForDays': %d".formatted(Json.write(policy.group()), policy.days());
            case "segment_exclusion" -> "'excludeSegments': ['vip']";
            case "allow_override" -> "'allowSegments': ['vip']";
            case "time_window" -> "'startHour': " + policy.days();
            case "metric_condition" -> "'metric': 'dismiss_count', 'operator': 'gt', 'value': " + policy.amount();
            case "budget_exhausted" -> "'periodType': 'daily', 'threshold': " + policy.amount();
            default -> "'%s': %d".formatted(policy.kind(), policy.amount());
        };
    }

    private String target(String scope) {
        return (scope.equals("global") || random.nextBoolean())
                ? null
                : SlowModel.key(scope, any(offers), any(channels));
    }

    private static String scoped(String scope, String target) {
        return "'scope': '" + scope + "'" + (target == null ? "" : ", 'scopeId': '" + target + "'");
    }

    private String name() {
        return "'name': 'n" + names++ + "'";
    }

    private <T> T any(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }

    private static <T> List<T> several(int count, Supplier<T> maker) {
        return Stream.generate(maker).limit(count).toList();
    }
}
