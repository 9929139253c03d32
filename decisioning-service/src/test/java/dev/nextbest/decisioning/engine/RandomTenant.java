package dev.nextbest.decisioning.engine;

import dev.nextbest.common.condition.Facts;
import dev.nextbest.common.json.Json;
import dev.nextbest.common.text.Text;
import dev.nextbest.decisioning.Fixtures;
import dev.nextbest.decisioning.catalog.constraint.contactpolicy.ContactPolicy;
import dev.nextbest.decisioning.catalog.constraint.contactpolicy.PolicyType;
import dev.nextbest.decisioning.catalog.constraint.qualification.QualificationRule;
import dev.nextbest.decisioning.catalog.constraint.qualification.RuleType;
import dev.nextbest.decisioning.catalog.flow.NodeType;
import dev.nextbest.decisioning.catalog.offering.category.Category;
import dev.nextbest.decisioning.catalog.offering.channel.Channel;
import dev.nextbest.decisioning.catalog.offering.creative.Creative;
import dev.nextbest.decisioning.catalog.offering.offer.Offer;
import dev.nextbest.decisioning.catalog.settings.TenantSettings;
import dev.nextbest.decisioning.core.contacthistory.Consent;
import dev.nextbest.decisioning.core.contacthistory.ContactHistory;
import dev.nextbest.decisioning.core.contacthistory.InteractionAggregate;
import dev.nextbest.decisioning.core.contacthistory.OfferUsage;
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

/**
 * One random catalog, customer and history, both as the engine takes them and as the {@link SlowModel} does. The types of
 * rule, policy and node are drawn from their enums, so a new one does not compile until both have a case for it.
 */
final class RandomTenant {
    private static final List<String> SCOPES = List.of("global", "offer", "category", "channel");
    private static final List<String> CAP_LIMITS =
            List.of("maxPerDay", "maxPerWeek", "maxPerMonth", "maxTotal", "maxFrequency");
    /** Berlin's clock changes, a month's end, a week that spans two years, and February's end with and without a 29th. */
    private static final List<String> DAYS =
            List.of("2026-03-29", "2026-10-25", "2026-06-30", "2027-01-01", "2027-02-28", "2028-02-29");

    final SlowModel model;
    final CatalogSnapshot snapshot;

    private final Fixtures catalog = new Fixtures();
    private final Random random;
    private final List<String> channels;
    private final List<SlowModel.Item> offers;
    private int names;

    RandomTenant(long seed) {
        random = new Random(seed * 7919);
        ZonedDateTime now = moment(random);
        catalog.add(TenantSettings.class, "{'timezone': '" + now.getZone() + "'}");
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
                random.nextInt(100),
                random.nextBoolean(),
                random.nextInt(6) == 0 ? any(channels) : "",
                now.toInstant().minus(Duration.ofHours(12 + 24L * random.nextInt(100))));
        model = new SlowModel(
                offers,
                several(random.nextInt(4), this::policy),
                several(random.nextInt(3), () -> rule(now)),
                flow(categories),
                history,
                person,
                now);
        snapshot = CatalogSnapshot.of(catalog.catalog());
    }

    DecisionContext context(int limit) {
        List<InteractionAggregate> aggregates = model.history().stream()
                .map(past -> new InteractionAggregate(
                        past.type(),
                        "neutral",
                        past.type().equals("impression"),
                        snapshot.target(past.offer().id()).shownAs(null, past.channel(), null),
                        1,
                        null,
                        past.at()))
                .toList();
        ContactHistory contactHistory = new ContactHistory(aggregates, aggregates);
        ChannelContext channelContext = snapshot.channelResolver().resolve(null, null, List.of());
        return new DecisionContext(
                channelContext.flowAmong(snapshot.flows(), null),
                channelContext,
                ScoringStrategy.uninformed(
                        channelContext.flowAmong(snapshot.flows(), null).score(), false),
                Facts.of(profile(), model.now()),
                model.person().vip() ? Set.of("vip") : Set.of(),
                contactHistory,
                snapshot.metrics().of(contactHistory, Json.object(), model.now()),
                new Consent(Set.of(model.person().optedOutOf())),
                offers.stream()
                        .collect(Collectors.toMap(
                                SlowModel.Item::id,
                                offer -> new OfferUsage(
                                        new OfferUsage.Amounts(offer.usedToday(), 0, 0), OfferUsage.Amounts.ZERO))),
                Set.of(),
                Set.of(),
                limit,
                model.now(),
                1);
    }

    private ObjectNode profile() {
        ObjectNode profile = Json.object()
                .put("age", model.person().age())
                .put("visited", model.person().visited().toString());
        model.rules().forEach(rule -> profile.setAll(rule.condition().fields()));
        return profile;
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

    private SlowModel.Rule rule(ZonedDateTime now) {
        String scope = any(SCOPES);
        SlowModel.Rule rule = new SlowModel.Rule(
                any(List.of(RuleType.values())),
                scope,
                target(scope),
                any(List.of("eligibility", "fit", "match")),
                random.nextInt(70),
                SlowCondition.draw(random, now, "field" + names));
        catalog.add(
                QualificationRule.class,
                "{%s, %s, 'stage': '%s', 'ruleType': '%s', 'config': {%s}}"
                        .formatted(
                                name(),
                                scoped(scope, rule.target()),
                                rule.stage(),
                                Text.lower(rule.type()),
                                config(rule)));
        return rule;
    }

    private static String config(SlowModel.Rule rule) {
        return switch (rule.type()) {
            case ATTRIBUTE_CONDITION ->
                "'conditions': [{'attribute': 'age', 'operator': 'gte', 'value': %d}, %s]"
                        .formatted(rule.amount() / 2, rule.condition().condition());
            case OFFER_ATTRIBUTE -> "'attribute': 'priority', 'operator': 'gte', 'value': " + rule.amount();
            case SEGMENT_REQUIRED -> "'requiredSegments': ['vip']";
            case METRIC_CONDITION -> "'metric': 'dismiss_count', 'operator': 'lte', 'value': " + rule.amount() / 10;
            case RECENCY_CHECK -> "'attribute': 'visited', 'maxDays': " + rule.amount();
            case PROPENSITY_THRESHOLD -> "'minScore': " + rule.amount() / 100.0;
        };
    }

    /** Each type of node but the inventory is in one flow out of five. */
    private SlowModel.Flow flow(List<String> categories) {
        List<NodeType> types = Stream.of(NodeType.values())
                .filter(type -> type == NodeType.INVENTORY || random.nextInt(5) == 0)
                .toList();
        SlowModel.Flow flow = new SlowModel.Flow(
                types,
                random.nextInt(4) == 0 ? categories.subList(0, 2) : categories,
                random.nextInt(50),
                1 + random.nextInt(3));
        catalog.publishFlow(types.stream()
                .map(type -> "{'id': '%1$s', 'type': '%1$s', 'config': {%2$s}}"
                        .formatted(Text.lower(type), config(type, flow)))
                .collect(Collectors.joining(", ", "{'nodes': [", "]}")));
        return flow;
    }

    private static String config(NodeType type, SlowModel.Flow flow) {
        return switch (type) {
            case INVENTORY -> "'categoryIds': " + Json.write(flow.categories());
            case FILTER -> "'field': 'offer.priority', 'operator': 'gte', 'value': " + flow.minPriority();
            case QUALIFY, CONTACT_POLICY -> "'mode': 'none'";
            case SCORE -> "'method': 'priority_weighted'";
            case RANK -> "'maxPerCategory': " + flow.maxPerCategory();
            case COMPUTE -> "'extras': [{'name': 'older', 'formula': 'customer.age + 1'}]";
            case MATCH_CREATIVES, ENRICH, GROUP, RESPONSE -> "";
        };
    }

    private SlowModel.Policy policy() {
        String scope = any(SCOPES);
        List<String> group = List.of(
                offers.get(random.nextInt(4)).id(),
                offers.get(4 + random.nextInt(4)).id());
        SlowModel.Policy policy = new SlowModel.Policy(
                any(List.of(PolicyType.values())),
                any(CAP_LIMITS),
                scope,
                target(scope),
                random.nextInt(6),
                1 + random.nextInt(14),
                group,
                random.nextInt(5) == 0,
                random.nextInt(3) == 0 ? any(channels) : null);
        ObjectNode config = (ObjectNode) Fixtures.json("{" + config(policy) + "}");
        catalog.add(
                ContactPolicy.class,
                "{%s, %s, 'priority': %d, 'ruleType': '%s', 'config': %s}"
                        .formatted(
                                name(),
                                scoped(scope, policy.target()),
                                random.nextInt(101),
                                Text.lower(policy.type()),
                                policy.firm() ? config.put("bypassable", false) : config));
        return policy;
    }

    private static String config(SlowModel.Policy policy) {
        return switch (policy.type()) {
            case FREQUENCY_CAP ->
                "'%s': %d".formatted(policy.limit(), policy.amount())
                        + (policy.limit().equals("maxFrequency") ? ", 'periodDays': " + policy.days() : "")
                        + ", 'channelId': " + Json.write(policy.channel());
            case CROSS_CHANNEL_CAP -> "'maxPerDay': " + policy.amount();
            case CUSTOMER_TOTAL_CAP -> "'periodType': 'daily', 'maxTotal': " + policy.amount();
            case COOLDOWN -> "'cooldownHours': " + policy.days();
            case CATEGORY_SUPPRESSION -> "'suppressionDays': " + policy.days();
            case OUTCOME_BASED -> "'afterOutcome': 'dismiss', 'suppressForDays': " + policy.days();
            case MUTUAL_EXCLUSION ->
                "'offerGroup': %s, 'suppressForDays': %d".formatted(Json.write(policy.group()), policy.days());
            case SEGMENT_EXCLUSION -> "'excludeSegments': ['vip']";
            case ALLOW_OVERRIDE -> "'allowSegments': ['vip']";
            case TIME_WINDOW -> "'startHour': " + policy.days();
            case METRIC_CONDITION -> "'metric': 'dismiss_count', 'operator': 'gt', 'value': " + policy.amount();
            case BUDGET_EXHAUSTED -> "'periodType': 'daily', 'threshold': " + policy.amount();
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

    /** Within two days of one of the {@link #DAYS}. */
    static ZonedDateTime moment(Random random) {
        ZoneId zone = ZoneId.of(List.of("Europe/Berlin", "Asia/Kolkata", "UTC").get(random.nextInt(3)));
        return LocalDate.parse(DAYS.get(random.nextInt(DAYS.size())))
                .atStartOfDay(zone)
                .plusMinutes(30L * random.nextInt(-48, 96));
    }

    private <T> T any(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }

    private static <T> List<T> several(int count, Supplier<T> maker) {
        return Stream.generate(maker).limit(count).toList();
    }
}
