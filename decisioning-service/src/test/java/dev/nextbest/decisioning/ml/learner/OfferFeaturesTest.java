package dev.nextbest.decisioning.ml.learner;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.google.errorprone.annotations.FormatMethod;
import dev.nextbest.decisioning.Fixtures;
import dev.nextbest.decisioning.core.contacthistory.InteractionAggregate;
import dev.nextbest.decisioning.core.contacthistory.Target;
import dev.nextbest.decisioning.ml.feature.CustomerFeatures;
import dev.nextbest.decisioning.ml.feature.FeatureVector;
import dev.nextbest.decisioning.ml.feature.HistoryFeatures;
import dev.nextbest.decisioning.ml.regression.Action;
import dev.nextbest.decisioning.ml.regression.CountingFit;
import dev.nextbest.decisioning.ml.regression.OfferGroup;
import dev.nextbest.decisioning.ml.regression.Position;
import dev.nextbest.decisioning.ml.scoring.ScoringTarget;
import dev.nextbest.decisioning.ml.scoring.ScoringTargets;
import dev.nextbest.decisioning.ml.scoring.WeightsScorer;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.RepeatedTest;
import org.junit.jupiter.api.RepetitionInfo;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** What a model makes of like offers, of positions, of history and of the attributes that come with outcomes. */
class OfferFeaturesTest {
    private final Random random = new Random(1);
    private Learner learner = learner(Predictors.ALL);
    private int occasions;

    private static Learner learner(Predictors predictors) {
        return Learner.blank(
                new Hyperparameters("id", ModelType.ADAPTIVE, new CountingFit.Arm(1, 1), predictors, 1000, true, null),
                0);
    }

    @FormatMethod
    private static FeatureVector features(String json, Object... values) {
        return FeatureVector.of(Instant.EPOCH, Fixtures.json(json.formatted(values)));
    }

    private boolean happens(double chance) {
        return random.nextDouble() < chance;
    }

    private void observe(String offer, FeatureVector features, Presentation shown, boolean success) {
        Label label = success ? Label.SUCCESS : Label.FAILURE;
        long key = TrainingExample.keyOf("o" + occasions++, offer);
        learner.observe(
                new TrainingExample(key, offer, features, Map.of(), label, null, 0, 0, 0, shown, null, null), 0);
    }

    private double propensity(Action action, String placementId, FeatureVector features) {
        if (learner.hasNews()) {
            learner.refit(0);
        }
        return new WeightsScorer(learner.weights(), CustomerFeatures.withoutHistory(features))
                .predict(new ScoringTarget(action, "", null, placementId))
                .propensity();
    }

    private double propensity(String offer, String placementId) {
        return propensity(Action.ungrouped(offer), placementId, FeatureVector.NONE);
    }

    @ParameterizedTest
    @EnumSource(names = {"CATEGORY", "SUB_CATEGORY", "PRODUCT_TYPE", "TAG"})
    void aNewOfferBorrowsFromItsLike(OfferGroup.GroupKind kind) {
        ActionSpace actions = new ActionSpace(IntStream.range(0, 8)
                .boxed()
                .collect(Collectors.toMap(
                        i -> "offer" + i,
                        i -> new ActionSpace.OfferTraits("", List.of(new OfferGroup(kind, "g" + i % 2)), false))));
        learner.adopt(actions, 0);
        for (int i = 0; i < 6000; i++) {
            boolean young = random.nextBoolean();
            observe(
                    "offer" + i % 6,
                    features("{'young': %s}", young),
                    Presentation.UNKNOWN,
                    happens(young == (i % 2 == 0) ? 0.4 : 0.05));
        }

        assertThat(propensity(actions.actionOf("offer6", null), null, features("{'young': true}")))
                .isCloseTo(0.4, within(0.08));
        assertThat(propensity(actions.actionOf("offer7", null), null, features("{'young': true}")))
                .isCloseTo(0.05, within(0.04));
    }

    /** The better offer is nearly always in the worse position, which keeps a quarter of the clicks. */
    private void showMostlyBelow(Presentation top, Presentation below) {
        for (int i = 0; i < 10_000; i++) {
            boolean swapped = i % 20 == 0;
            observe("usual", FeatureVector.NONE, swapped ? below : top, happens(0.1 * (swapped ? 0.25 : 1)));
            observe("better", FeatureVector.NONE, swapped ? top : below, happens(0.2 * (swapped ? 1 : 0.25)));
        }
    }

    @Test
    void anOfferIsNotJudgedByItsRankUnlessThatIsExcluded() {
        showMostlyBelow(Presentation.UNKNOWN, new Presentation(null, null, 2));
        assertThat(propensity("better", null)).isCloseTo(0.2, within(0.04));
        assertThat(propensity("usual", null)).isCloseTo(0.1, within(0.01));

        learner = learner(new Predictors(List.of(), List.of("rank")));
        showMostlyBelow(Presentation.UNKNOWN, new Presentation(null, null, 2));
        assertThat(propensity("better", null)).isLessThan(0.07);
    }

    @Test
    void anOfferIsNotJudgedByItsPlacement() {
        showMostlyBelow(new Presentation(null, "hero", 0), new Presentation(null, "footer", 0));

        assertThat(propensity("better", "hero")).isCloseTo(0.2, within(0.04));
        assertThat(propensity("better", "footer")).isCloseTo(0.05, within(0.01));
        assertThat(propensity("usual", "footer")).isCloseTo(0.025, within(0.01));
    }

    @Test
    void anAttributeOfOutcomesTeachesUnlessItGivesTheLabelAway() {
        for (int i = 0; i < 6000; i++) {
            boolean young = random.nextBoolean();
            boolean mobile = random.nextBoolean();
            boolean success = happens((young ? 0.4 : 0.1) * (mobile ? 1.5 : 0.5));
            String basket = success ? ", 'respond.basket': " + random.nextInt(99) : "";
            observe(
                    "a",
                    features("{'young': %s, 'respond.mobile': %s %s}", young, mobile, basket),
                    Presentation.UNKNOWN,
                    success);
            observe(
                    "b",
                    features("{'young': %s, 'respond.mobile': %s, 'respond.bought': %s}", young, mobile, success),
                    Presentation.UNKNOWN,
                    success);
        }

        for (Action offer : List.of(Action.ungrouped("a"), Action.ungrouped("b"))) {
            assertThat(propensity(offer, null, features("{'young': true}"))).isCloseTo(0.4, within(0.04));
        }
        Action offer = Action.ungrouped("a");
        assertThat(propensity(offer, null, features("{'young': true, 'basket': 5}")))
                .isCloseTo(0.4, within(0.04));
        assertThat(propensity(offer, null, features("{'young': true, 'mobile': true}")))
                .isCloseTo(0.6, within(0.08));
    }

    @ParameterizedTest
    @CsvSource({"'', false, true", "context.page, true, false", "*|context, true, true"})
    void contextCountsOnlyWhenListed(String listed, boolean context, boolean history) {
        Predictors predictors = new Predictors(listed.isEmpty() ? List.of() : List.of(listed.split("\\|")), List.of());

        assertThat(predictors.allows("context.page")).isEqualTo(context).isEqualTo(predictors.readsContext());
        assertThat(predictors.allows("history.offer.refusals")).isEqualTo(history);
    }

    @RepeatedTest(3)
    void scoringAllAtOnceAgreesWithEachExampleByItself(RepetitionInfo repetition) {
        random.setSeed(repetition.getCurrentRepetition());
        for (int i = 0; i < 3000; i++) {
            ScoringTarget target = target(random.nextInt(12));
            CustomerFeatures customer = customer();
            FeatureVector features = customer.about(target.offerId(), target.category(), target.channelId());
            boolean tired = customer.history().offers().containsKey(target.offerId());
            observe(
                    target.offerId(),
                    features,
                    new Presentation(null, target.placementId(), 0),
                    happens(tired ? 0.1 : 0.5));
        }
        learner.refit(0);
        List<ScoringTarget> targets =
                IntStream.range(0, 14).mapToObj(this::target).toList();

        for (int i = 0; i < 50; i++) {
            CustomerFeatures customer = customer();
            double[] all = new WeightsScorer(learner.weights(), customer)
                    .predictAll(new ScoringTargets(targets), unused -> null)
                    .propensity();
            assertThat(all)
                    .containsExactly(
                            targets.stream()
                                    .mapToDouble(target -> learner.weights()
                                            .probability(
                                                    customer.about(
                                                            target.offerId(), target.category(), target.channelId()),
                                                    target.action(),
                                                    new Position(target.placementId(), 0)))
                                    .toArray(),
                            within(1e-5));
        }
    }

    private ScoringTarget target(int offer) {
        return new ScoringTarget(
                Action.ungrouped("" + offer), "c" + offer % 3, "channel" + random.nextInt(2), "p" + random.nextInt(3));
    }

    private CustomerFeatures customer() {
        List<InteractionAggregate> history = Stream.generate(() -> new InteractionAggregate(
                        "",
                        random.nextBoolean() ? "negative" : "positive",
                        true,
                        Target.of("" + random.nextInt(12)).shownAs(null, "channel" + random.nextInt(2), null),
                        1 + random.nextInt(3),
                        null,
                        Instant.EPOCH.minusSeconds(random.nextInt(1_000_000))))
                .limit(random.nextInt(8))
                .toList();
        return new CustomerFeatures(
                features("{'age': %d}", random.nextInt(80)),
                HistoryFeatures.of(history, offer -> "c" + Integer.parseInt(offer) % 3, Instant.EPOCH));
    }
}
