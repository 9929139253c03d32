package dev.nextbest.decisioning.engine;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nextbest.common.json.Json;
import dev.nextbest.decisioning.Fixtures;
import dev.nextbest.decisioning.category.Category;
import dev.nextbest.decisioning.category.SubCategory;
import dev.nextbest.decisioning.channel.Channel;
import dev.nextbest.decisioning.creative.Creative;
import dev.nextbest.decisioning.flow.Nodes;
import dev.nextbest.decisioning.ledger.Consent;
import dev.nextbest.decisioning.ledger.Ledger;
import dev.nextbest.decisioning.ledger.Tally;
import dev.nextbest.decisioning.ledger.Target;
import dev.nextbest.decisioning.metric.BehavioralMetric;
import dev.nextbest.decisioning.offer.Offer;
import dev.nextbest.decisioning.policy.ContactPolicy;
import dev.nextbest.decisioning.rule.QualificationRule;
import java.time.ZonedDateTime;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** A decision runs each check once for many offers; an explanation runs it for each. Here offers differ in every way that could part the two. */
class SievesAgreeWithGatesTest {
    private static final List<String> SCOPES =
            List.of("global", "segment", "channel", "category", "subcategory", "offer", "creative");
    private static final List<String> RULES = List.of(
            "'offer_attribute', 'config': {'attribute': 'priority', 'operator': 'gt', 'value': 20}",
            "'attribute_condition', 'config': {'field': 'age', 'operator': 'gt', 'value': 15}",
            "'attribute_condition', 'config': {'field': 'seen', 'operator': 'lt', 'value': 2}",
            "'attribute_condition', 'config': {'combinator': 'OR', 'conditions': [{'field': 'age', 'operator': 'gt', 'value': 50}, {'field': 'offer.priority', 'operator': 'gt', 'value': 30}]}",
            "'recency_check', 'config': {'attribute': 'offer.launched', 'maxDays': 5}",
            "'segment_required', 'config': {'requiredSegments': ['vip']}");
    private static final List<String> POLICIES = List.of(
            "'frequency_cap', 'config': {'maxPerWeek': 3}",
            "'frequency_cap', 'config': {'maxTotal': 0}",
            "'cross_channel_cap', 'config': {'maxPerMonth': 1}",
            "'cooldown', 'config': {'cooldownHours': 9}",
            "'category_suppression', 'config': {'suppressionDays': 1}",
            "'allow_override', 'config': {'allowSegments': ['vip']}");

    private final Random random = new Random(1);
    private int names;

    @Test
    void anOfferQualifiesExactlyWhenItHasNoObstacle() {
        Set<Boolean> seen = new HashSet<>();
        for (int run = 0; run < 300; run++) {
            Snapshot snapshot = tenant();
            // Several customers on one snapshot, so that whatever it remembers of one would mislead it about the next.
            for (int customer = 0; customer < 6; customer++) {
                Situation situation = situation(snapshot);
                Decision decision = Pipeline.decide(snapshot, situation);
                for (OfferPlan plan : snapshot.offers()) {
                    boolean unhindered = Pipeline.obstacles(plan, situation).isEmpty();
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

    private Snapshot tenant() {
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
            IntStream.range(0, random.nextInt(3))
                    .forEach(unused -> tenant.add(
                            Creative.class,
                            named(", 'status': 'active', 'offerId': '%s', 'channelId': '%s'"
                                    .formatted(offer, any(channels)))));
        }
        IntStream.range(0, random.nextInt(3))
                .forEach(unused -> tenant.add(QualificationRule.class, scoped(any(RULES))));
        IntStream.range(0, random.nextInt(3)).forEach(unused -> tenant.add(ContactPolicy.class, scoped(any(POLICIES))));
        return Snapshot.of(tenant.catalog());
    }

    private Situation situation(Snapshot snapshot) {
        ZonedDateTime now = ZonedDateTime.parse("2026-03-05T00:00Z").plusHours(random.nextInt(200));
        List<Tally> history = Stream.generate(() -> Tally.impression(
                        shown(any(snapshot.offers())),
                        now.minusHours(random.nextInt(100)).toInstant()))
                .limit(random.nextInt(6))
                .toList();
        Ledger ledger = new Ledger(history, history);
        Venue anywhere = snapshot.venues().resolve(null, null, List.of());
        return new Situation(
                anywhere.flowAmong(snapshot.flows(), null),
                anywhere,
                Treatment.uninformed(Nodes.Score.STANDARD),
                Fixtures.customer(Json.object().put("age", random.nextInt(100))),
                random.nextBoolean() ? Set.of("vip") : Set.of(),
                ledger,
                snapshot.metrics().of(ledger, now),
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

    private String scoped(String typeAndConfig) {
        String scope = any(SCOPES);
        return named(", 'scope': '%s', 'scopeId': %s, 'ruleType': %s"
                .formatted(scope, scope.equals("segment") ? "'vip'" : null, typeAndConfig));
    }

    private String named(String more) {
        return "{'name': 'n" + names++ + "'" + more + "}";
    }

    private <T> T any(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }
}
