package dev.nextbest.decisioning.engine;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nextbest.common.json.Json;
import dev.nextbest.common.text.Text;
import dev.nextbest.decisioning.Fixtures;
import dev.nextbest.decisioning.catalog.constraint.contactpolicy.ContactPolicy;
import dev.nextbest.decisioning.catalog.constraint.contactpolicy.PolicyType;
import dev.nextbest.decisioning.catalog.constraint.qualification.QualificationRule;
import dev.nextbest.decisioning.catalog.constraint.qualification.RuleType;
import dev.nextbest.decisioning.catalog.flow.NodeConfigs;
import dev.nextbest.decisioning.catalog.metric.BehavioralMetric;
import dev.nextbest.decisioning.catalog.offering.category.Category;
import dev.nextbest.decisioning.catalog.offering.category.SubCategory;
import dev.nextbest.decisioning.catalog.offering.channel.Channel;
import dev.nextbest.decisioning.catalog.offering.creative.Creative;
import dev.nextbest.decisioning.catalog.offering.offer.Offer;
import dev.nextbest.decisioning.core.contacthistory.Consent;
import dev.nextbest.decisioning.core.contacthistory.ContactHistory;
import dev.nextbest.decisioning.core.contacthistory.InteractionAggregate;
import dev.nextbest.decisioning.core.contacthistory.Target;
import java.time.ZonedDateTime;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** A decision runs each check once for many offers; an explanation runs it for each. Here offers differ in every way that could part the two. */
class FiltersAgreeTest {
    private static final List<String> SCOPES =
            List.of("global", "segment", "channel", "category", "subcategory", "offer", "creative");

    private final Random random = new Random(1);
    private int names;

    @Test
    void anOfferQualifiesExactlyWhenItHasNoObstacle() {
        Set<Boolean> seen = new HashSet<>();
        for (int run = 0; run < 600; run++) {
            CatalogSnapshot snapshot = tenant();
            // Several customers on one snapshot, so that whatever it remembers of one would mislead it about the next.
            for (int customer = 0; customer < 6; customer++) {
                DecisionContext context = context(snapshot);
                Decision decision = DecisionEngine.decide(snapshot, context);
                for (OfferPlan plan : snapshot.offers()) {
                    boolean unhindered = DecisionEngine.obstacles(plan, context).isEmpty();
                    seen.add(unhindered);
                    assertThat(decision.qualifiedOffers().get(plan.ordinal()))
                            .as("run %d", run)
                            .isEqualTo(unhindered);
                }
                assertThat(decision.explain()).hasSameSizeAs(snapshot.offers());
            }
        }
        assertThat(seen).hasSize(2);
    }

    private CatalogSnapshot tenant() {
        Fixtures tenant = new Fixtures();
        List<String> channels = Stream.generate(() -> tenant.add(Channel.class, named("")))
                .limit(2)
                .toList();
        String category = tenant.add(Category.class, named(""));
        List<String> groups = List.of(
                "",
                ", 'categoryId': '" + category + "'",
                ", 'subCategoryId': '" + tenant.add(SubCategory.class, named(", 'categoryId': '" + category + "'"))
                        + "'");
        tenant.add(
                BehavioralMetric.class,
                "{'name': 'seen', 'aggregateFunction': 'count', 'sourceField': 'impression', 'groupByDimensions': ['offerId']}");
        List<String> offers = new ArrayList<>();
        for (int i = 0; i < 6; i++) {
            String offer = tenant.add(
                    Offer.class,
                    named(
                            ", 'status': 'active', 'priority': %d, 'metadata': {'launched': '2026-03-0%d'}, 'schedule': {'startHour': %d}%s"
                                    .formatted(
                                            random.nextInt(101),
                                            1 + random.nextInt(9),
                                            random.nextInt(3) * 4,
                                            any(groups))));
            offers.add(offer);
            IntStream.range(0, random.nextInt(3))
                    .forEach(unused -> tenant.add(
                            Creative.class,
                            named(", 'status': 'active', 'offerId': '%s', 'channelId': '%s'"
                                    .formatted(offer, any(channels)))));
        }
        IntStream.range(0, random.nextInt(3))
                .forEach(unused -> tenant.add(QualificationRule.class, rule(any(List.of(RuleType.values())))));
        IntStream.range(0, random.nextInt(3))
                .forEach(unused -> tenant.add(ContactPolicy.class, policy(any(List.of(PolicyType.values())), offers)));
        return CatalogSnapshot.of(tenant.catalog());
    }

    private DecisionContext context(CatalogSnapshot snapshot) {
        ZonedDateTime now = ZonedDateTime.parse("2026-03-05T00:00Z").plusHours(random.nextInt(200));
        List<InteractionAggregate> history = Stream.generate(() -> InteractionAggregate.impression(
                        shown(any(snapshot.offers())),
                        now.minusHours(random.nextInt(100)).toInstant()))
                .limit(random.nextInt(6))
                .toList();
        ContactHistory contactHistory = new ContactHistory(history, history);
        ChannelContext anywhere = snapshot.channelResolver().resolve(null, null, List.of());
        return new DecisionContext(
                anywhere.flowAmong(snapshot.flows(), null),
                anywhere,
                ScoringStrategy.uninformed(NodeConfigs.Score.STANDARD, false),
                Fixtures.customer(Json.object().put("age", random.nextInt(100))),
                random.nextBoolean() ? Set.of("vip") : Set.of(),
                contactHistory,
                snapshot.metrics().of(contactHistory, Json.object(), now),
                Consent.GIVEN,
                Map.of(),
                random.nextInt(4) == 0 ? Set.of(any(snapshot.offers()).id()) : Set.of(),
                Set.of(),
                3,
                now,
                1);
    }

    private Target shown(OfferPlan plan) {
        CreativePlan creative = plan.creatives().isEmpty() ? null : any(plan.creatives());
        return creative == null
                ? plan.target()
                : plan.target().shownAs(creative.id(), creative.creative().channelId(), null);
    }

    private String rule(RuleType type) {
        return scoped(
                type,
                switch (type) {
                    case ATTRIBUTE_CONDITION ->
                        any(
                                List.of(
                                        "'field': 'age', 'operator': 'gt', 'value': 15",
                                        "'field': 'seen', 'operator': 'lt', 'value': 2",
                                        "'combinator': 'OR', 'conditions': [{'field': 'age', 'operator': 'gt', 'value': 50}, {'field': 'offer.priority', 'operator': 'gt', 'value': 30}]"));
                    case OFFER_ATTRIBUTE -> "'attribute': 'priority', 'operator': 'gt', 'value': 20";
                    case RECENCY_CHECK -> "'attribute': 'offer.launched', 'maxDays': 5";
                    case SEGMENT_REQUIRED -> "'requiredSegments': ['vip']";
                    case METRIC_CONDITION -> "'metric': 'seen', 'operator': 'lt', 'value': 1";
                    case PROPENSITY_THRESHOLD -> "'minScore': " + any(List.of(0.4, 0.6));
                });
    }

    private String policy(PolicyType type, List<String> offers) {
        return scoped(
                type,
                switch (type) {
                    case FREQUENCY_CAP -> any(List.of("'maxPerWeek': 3", "'maxTotal': 0"));
                    case CROSS_CHANNEL_CAP -> "'maxPerMonth': 1";
                    case CUSTOMER_TOTAL_CAP -> "'maxPerWeek': 2";
                    case COOLDOWN -> "'cooldownHours': 9";
                    case OUTCOME_BASED -> "'afterOutcome': 'impression', 'suppressForDays': 1";
                    case CATEGORY_SUPPRESSION -> "'suppressionDays': 1";
                    case MUTUAL_EXCLUSION -> "'offerGroup': " + Json.write(offers.subList(0, 3));
                    case SEGMENT_EXCLUSION -> "'excludeSegments': ['vip']";
                    case TIME_WINDOW -> "'startHour': 8";
                    case BUDGET_EXHAUSTED -> "'threshold': " + random.nextInt(2);
                    case METRIC_CONDITION -> "'metric': 'seen', 'operator': 'gt', 'value': 0";
                    case ALLOW_OVERRIDE -> "'allowSegments': ['vip']";
                });
    }

    private String scoped(Enum<?> type, String config) {
        String scope = any(SCOPES);
        return named(", 'scope': '%s', 'scopeId': %s, 'ruleType': '%s', 'config': {%s}"
                .formatted(scope, scope.equals("segment") ? "'vip'" : null, Text.lower(type), config));
    }

    private String named(String more) {
        return "{'name': 'n" + names++ + "'" + more + "}";
    }

    private <T> T any(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }
}
