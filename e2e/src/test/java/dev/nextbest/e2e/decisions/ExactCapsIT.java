package dev.nextbest.e2e.decisions;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.nextbest.common.identity.ActorType;
import dev.nextbest.common.identity.Identity;
import dev.nextbest.common.identity.IdentityTokens;
import dev.nextbest.common.identity.Role;
import dev.nextbest.e2e.support.Api;
import dev.nextbest.e2e.support.Platform;
import dev.nextbest.e2e.support.PlatformTest;
import dev.nextbest.e2e.support.Reply;
import dev.nextbest.e2e.support.ServiceReplica;
import dev.nextbest.e2e.support.TwoOfferScenario;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Caps and budgets under concurrency, over two decisioning replicas. */
class ExactCapsIT extends PlatformTest {
    private static ServiceReplica decisioning;

    private final String web = tenant.channel("Web", "{'impressionMode': 'implicit'}");

    @BeforeAll
    static void startSecondReplica() {
        decisioning = ServiceReplica.start("decisioning", Map.of()).awaitReady();
    }

    @AfterAll
    static void stop() {

        decisioning.close();
    }

    /** Near midnight the day's counts would start again in the middle of a test. */
    @BeforeEach
    void makeItAroundNoon() {
        int hoursBehind = Instant.now().atZone(ZoneOffset.UTC).getHour() - 12;
        tenant.put("/tenant-settings", "{'timezone': ?}", "Etc/GMT%+d".formatted(hoursBehind))
                .expect(200);
    }

    /** Called as a gateway would call it. The token lasts a minute, so it is signed for each request. */
    private Api secondReplica() {
        Identity admin = Identity.of(ActorType.API_KEY, "k", "k", UUID.fromString(tenant.id()), Role.ADMIN, List.of());
        return tenant.at(decisioning.url())
                .header(
                        IdentityTokens.HEADER,
                        Platform.bean("gateway", IdentityTokens.class).sign(admin));
    }

    /** Contacts delivered, by customer. Each customer's requests alternate between the replicas. */
    private Map<String, Integer> storm(int customers, int requestsEach, int limit) {
        List<Reply> replies = concurrently(
                200,
                customers * requestsEach,
                i -> (i % 2 == 0 ? tenant : secondReplica())
                        .post(
                                "/recommend",
                                "{'customerId': ?, 'channel': 'Web', 'limit': ?}",
                                "c" + i / requestsEach,
                                limit)
                        .expect(200));
        return replies.stream()
                .collect(Collectors.toMap(
                        reply -> reply.text("/customerId"),
                        reply -> reply.at("/count").asInt(),
                        Integer::sum));
    }

    private void assertImpressions(int total) {
        tenant.awaitCaughtUp();
        tenant.get("/interaction-history?type=impression").hasAt("/pagination", "{'total': ?}", total);
    }

    @Test
    void twoHundredAtOnceForOneCustomerDeliverExactlyThree() {
        Stream.of("A", "B").forEach(name -> tenant.creative(tenant.offer(name), web));
        tenant.policy("frequency_cap", "global", "{'maxPerDay': 3}");

        assertThat(storm(1, 200, 5)).isEqualTo(Map.of("c0", 3));
        assertImpressions(3);
    }

    @Test
    void twoThousandCustomersShareABudgetOfExactlyFiveHundred() {
        tenant.creative(tenant.offer("A", "{'budget': {'maxPerDay': 500}}"), web);

        assertThat(Collections.frequency(storm(2000, 1, 1).values(), 1)).isEqualTo(500);
        assertImpressions(500);
    }

    @Test
    void theCapAndTheBudgetHoldTogether() {
        tenant.creative(tenant.offer("A", "{'budget': {'maxPerDay': 500}}"), web);
        tenant.policy("frequency_cap", "global", "{'maxPerDay': 3}");

        Collection<Integer> contacts = storm(250, 8, 1).values();

        assertThat(Collections.max(contacts)).isEqualTo(3);
        assertThat(contacts.stream().mapToInt(count -> count).sum()).isEqualTo(500);
        assertImpressions(500);
    }

    @Test
    void bothReplicasLearnEachOutcomeOnceAndScoreAlike() {
        TwoOfferScenario scenario = new TwoOfferScenario(tenant);

        String model = TwoOfferScenario.modelId(tenant, "default");
        scenario.serve(0, 200);
        secondReplica().post("/algorithm-models/" + model + "/train").expect(200);
        scenario.serve(200, 400);

        TwoOfferScenario.defaultModel(secondReplica()).has("{'trainingSamples': 400}");
        String request = "{'customerId': 'x', 'attributes': {'age': 25}, 'excludeOffers': ['Cruise'], 'dryRun': true}";
        await().untilAsserted(() -> assertThat(secondReplica()
                        .post("/recommend", request)
                        .at("/decisions/0/propensity")
                        .asDouble())
                .isGreaterThan(0.8)
                .isEqualTo(tenant.post("/recommend", request)
                        .at("/decisions/0/propensity")
                        .asDouble()));
    }

    @Test
    void retriesOnBothReplicasUseUpOneContact() {
        tenant.creative(tenant.offer("A"), web);
        List<Api> replicas =
                List.of(tenant.header("Idempotency-Key", "k"), secondReplica().header("Idempotency-Key", "k"));

        List<String> ids = concurrently(
                20,
                20,
                i -> replicas.get(i % 2)
                        .post("/recommend", "{'customerId': 'c'}")
                        .expect(200)
                        .text("/recommendationId"));

        assertThat(ids).containsOnly(ids.get(0));
        tenant.get("/customers/c/profile").hasAt("/history/0", "{'count': 1}");
    }
}
