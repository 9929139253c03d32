package dev.nextbest.decisioning.engine;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nextbest.common.condition.Condition;
import dev.nextbest.common.condition.Criterion;
import dev.nextbest.common.condition.Facts;
import dev.nextbest.common.condition.Operator;
import dev.nextbest.common.json.Binder;
import dev.nextbest.decisioning.catalog.constraint.contactpolicy.PolicyType;
import dev.nextbest.decisioning.catalog.constraint.qualification.RuleType;
import java.time.ZonedDateTime;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class AgainstSlowModelTest {
    private static final int TENANTS = 3000;

    private static List<String> offered(Decision decision) {
        return decision.picks().stream()
                .map(pick -> pick.candidate().plan().id())
                .toList();
    }

    @Test
    void theEngineDecidesAsTheManualSaysAndExplainingChangesNothing() {
        Set<String> causesSeen = new HashSet<>();
        for (int seed = 0; seed < TENANTS; seed++) {
            RandomTenant tenant = new RandomTenant(seed);
            DecisionContext context = tenant.context(1 + seed % 8);
            List<String> expected = tenant.model.decide(context.limit());

            Decision explained = DecisionEngine.decide(tenant.snapshot, context);
            List<Explanation> explanations = explained.explain();

            assertThat(offered(DecisionEngine.decide(tenant.snapshot, context)))
                    .as("seed %d: %s", seed, tenant.model)
                    .isEqualTo(expected);
            assertThat(offered(explained)).as("seed %d, explained", seed).isEqualTo(expected);
            assertThat(explanations)
                    .hasSize(8)
                    .filteredOn(offer -> offer.verdict() == Explanation.Verdict.SELECTED)
                    .map(Explanation::offerId)
                    .isEqualTo(expected);
            for (OfferPlan plan : tenant.snapshot.offers()) {
                List<Rejection> obstacles = DecisionEngine.obstacles(plan, context);
                obstacles.forEach(rejection -> causesSeen.add(
                        rejection.rule() == null
                                ? rejection.stage().name()
                                : rejection.rule().spec().ruleType().name()));
                if (!obstacles.isEmpty()) {
                    assertThat(explanations)
                            .filteredOn(offer -> offer.offerId().equals(plan.id()))
                            .map(Explanation::reason)
                            .containsExactly(obstacles.get(0).reason());
                }
            }
        }
        assertThat(causesSeen)
                .as("the random tenants reach every kind of block")
                .contains("CONSENT", "BUDGET", "INVENTORY", "FILTER")
                .containsAll(Stream.of(RuleType.values()).map(Enum::name).toList())
                .containsAll(Stream.of(PolicyType.values())
                        .filter(type -> type != PolicyType.ALLOW_OVERRIDE)
                        .map(Enum::name)
                        .toList());
    }

    @Test
    void everyOperatorHoldsWhenTheManualSaysSoAndCanSayWhy() {
        Random random = new Random(1);
        Set<String> seen = new HashSet<>();
        for (int round = 0; round < 30_000; round++) {
            ZonedDateTime now = RandomTenant.moment(random);
            SlowCondition drawn = SlowCondition.draw(random, now, "x");
            Criterion criterion =
                    Binder.bindInput(drawn.condition(), Condition.class).compile("rule");
            Facts facts = Facts.of(drawn.fields(), now);

            assertThat(criterion.holds(facts)).as("%s at %s", drawn, now).isEqualTo(drawn.holds());
            assertThat(drawn.holds() ? criterion.match(facts) : criterion.failure(facts))
                    .contains("x");
            drawn.condition()
                    .path("operator")
                    .stringValueOpt()
                    .ifPresent(operator -> seen.add(operator + drawn.holds()));
        }
        assertThat(seen).as("each operator both holds and fails").hasSize(2 * Operator.values().length);
    }
}
