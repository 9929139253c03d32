package dev.nextbest.decisioning.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.nextbest.common.condition.Facts;
import dev.nextbest.common.json.Json;
import dev.nextbest.decisioning.Fixtures;
import dev.nextbest.decisioning.catalog.offering.channel.Channel;
import dev.nextbest.decisioning.catalog.offering.creative.Creative;
import dev.nextbest.decisioning.catalog.offering.offer.Offer;
import dev.nextbest.decisioning.core.contacthistory.Consent;
import dev.nextbest.decisioning.core.contacthistory.ContactHistory;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.RepeatedTest;
import org.junit.jupiter.api.RepetitionInfo;
import org.junit.jupiter.api.Test;

class DecisionEngineTest {
    private final Fixtures tenant = new Fixtures();

    private static Decision decide(CatalogSnapshot snapshot, int age, int limit, long seed) {
        return DecisionEngine.decide(snapshot, context(snapshot, age, limit, seed, Set.of()));
    }

    private static DecisionContext context(
            CatalogSnapshot snapshot, int age, int limit, long seed, Set<String> excludedCreatives) {
        Facts facts = Fixtures.customer(Json.object().put("age", age));
        ChannelContext anywhere = snapshot.channelResolver().resolve(null, null, List.of());
        return new DecisionContext(
                anywhere.flowAmong(snapshot.flows(), null),
                anywhere,
                ScoringStrategy.uninformed(
                        anywhere.flowAmong(snapshot.flows(), null).score(), false),
                facts,
                Set.of(),
                ContactHistory.EMPTY,
                snapshot.metrics().of(ContactHistory.EMPTY, Json.object(), Instant.EPOCH.atZone(ZoneOffset.UTC)),
                Consent.GIVEN,
                Map.of(),
                Set.of(),
                excludedCreatives,
                limit,
                Instant.EPOCH.atZone(ZoneOffset.UTC),
                seed);
    }

    @RepeatedTest(20)
    void excludingCreativesIsAsIfTheyWerePausedAndBuildsNoCandidatesOfItsOwn(RepetitionInfo repetition) {
        Random random = new Random(repetition.getCurrentRepetition());
        String channel = tenant.add(Channel.class, "{'name': 'Web'}");
        List<String> creatives = new ArrayList<>();
        for (int i = 0; i < 6; i++) {
            String offer = tenant.add(
                    Offer.class,
                    "{'name': 'o%d', 'status': 'active', 'priority': %d}".formatted(i, 40 + random.nextInt(20)));
            for (int left = random.nextInt(3); left > 0; left--) {
                creatives.add(tenant.add(
                        Creative.class,
                        "{'name': 'c', 'status': 'active', 'offerId': '%s', 'channelId': '%s'}"
                                .formatted(offer, channel)));
            }
        }
        Set<String> excluded = Stream.concat(
                        Stream.of("unknown"), creatives.stream().filter(id -> random.nextBoolean()))
                .collect(Collectors.toSet());
        CatalogSnapshot snapshot = CatalogSnapshot.of(tenant.catalog());
        CatalogSnapshot without = CatalogSnapshot.of(tenant.catalog()
                .with(
                        1,
                        tenant.catalog()
                                .live(Creative.class)
                                .filter(creative -> excluded.contains(creative.id()))
                                .map(creative -> creative.with(creative.spec(), Instant.EPOCH))
                                .toList()));

        Decision decision = DecisionEngine.decide(snapshot, context(snapshot, 1, 4, 7, excluded));

        Decision expected = decide(without, 1, 4, 7);
        assertThat(decision.explain()).isEqualTo(expected.explain());
        assertThat(decision.picks())
                .map(pick -> pick.variant().target())
                .isEqualTo(expected.picks().stream()
                        .map(pick -> pick.variant().target())
                        .toList());
        assertThat(snapshot.candidateIndexes().of(snapshot, context(snapshot, 1, 4, 7, Set.of("another"))))
                .isSameAs(snapshot.candidateIndexes().of(snapshot, context(snapshot, 1, 4, 7, excluded)));
    }

    @Test
    void drawsCreativesInProportionToTheirWeightsAndRepeatsForASeed() {
        String offer = tenant.add(Offer.class, "{'name': 'Card', 'status': 'active'}");
        String channel = tenant.add(Channel.class, "{'name': 'Web'}");
        IntStream.of(75, 25, 0)
                .forEach(weight -> tenant.add(
                        Creative.class,
                        "{'name': 'c', 'status': 'active', 'offerId': '%s', 'channelId': '%s', 'weight': %d}"
                                .formatted(offer, channel, weight)));
        CatalogSnapshot snapshot = CatalogSnapshot.of(tenant.catalog());
        Supplier<List<Integer>> draws = () -> LongStream.range(0, 10_000)
                .mapToObj(seed -> decide(snapshot, 1, 1, seed)
                        .picks()
                        .get(0)
                        .variant()
                        .creative()
                        .creative()
                        .weight())
                .toList();

        assertThat(draws.get()).containsOnly(75, 25).isEqualTo(draws.get());
        assertThat(Collections.frequency(draws.get(), 75)).isCloseTo(7500, within(150));
    }

    @RepeatedTest(30)
    void picksTheBestEligibleOffersByTheDocumentedFormula(RepetitionInfo repetition) {
        Random random = new Random(repetition.getCurrentRepetition());
        int age = random.nextInt(100);
        Map<String, Double> expected = new HashMap<>();
        tenant.add(Offer.class, "{'name': 'Yardstick', 'status': 'active', 'margin': 200, 'emergencyExcluded': true}");
        for (int i = 0; i < 20; i++) {
            int minAge = random.nextInt(100);
            int priority = random.nextInt(101);
            int value = random.nextInt(101);
            int margin = random.nextInt(201);
            String id = tenant.add(Offer.class, """
                    {'name': 'o%d', 'status': 'active', 'priority': %d, 'businessValue': %d, 'margin': %d,
                     'eligibility': {'field': 'age', 'operator': 'gte', 'value': %d}}""".formatted(i, priority, value, margin, minAge));
            if (age >= minAge) {
                expected.put(
                        id,
                        Math.pow(0.5, 0.4)
                                * Math.pow(0.4, 0.2)
                                * Math.pow((2 * value / 100.0 + margin / 200.0) / 3, 0.3)
                                * Math.pow(priority / 100.0, 0.1));
            }
        }

        Decision decision = decide(CatalogSnapshot.of(tenant.catalog()), age, 5, 0);

        assertThat(decision.picks())
                .map(pick -> pick.candidate().score())
                .usingComparatorForType(new org.assertj.core.util.DoubleComparator(1e-12), Double.class)
                .containsExactlyElementsOf(expected.values().stream()
                        .sorted(Comparator.reverseOrder())
                        .limit(5)
                        .toList());
        assertThat(decision.explain())
                .hasSize(21)
                .filteredOn(offer -> offer.verdict() != Explanation.Verdict.BLOCKED)
                .map(Explanation::offerId)
                .containsExactlyInAnyOrderElementsOf(expected.keySet());
    }
}
