package dev.nextbest.decisioning.ml.learner;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.nextbest.common.json.Json;
import dev.nextbest.decisioning.Fixtures;
import dev.nextbest.decisioning.ml.feature.CustomerFeatures;
import dev.nextbest.decisioning.ml.feature.FeatureVector;
import dev.nextbest.decisioning.ml.regression.Action;
import dev.nextbest.decisioning.ml.regression.CountingFit;
import dev.nextbest.decisioning.ml.regression.Position;
import dev.nextbest.decisioning.ml.scoring.ScoringTarget;
import dev.nextbest.decisioning.ml.scoring.WeightsScorer;
import java.time.Instant;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.node.ObjectNode;

class LearnerTest {
    private static final long HOUR = 3_600_000;

    private final Random random = new Random(1);
    private Learner learner = learner(ModelType.ADAPTIVE, Predictors.ALL);
    private long now;

    private static Learner learner(ModelType type, Predictors predictors) {
        return Learner.blank(
                new Hyperparameters("id", type, new CountingFit.Arm(1, 1), predictors, HOUR, true, null), 0);
    }

    private static FeatureVector features(ObjectNode customer) {
        return FeatureVector.of(Instant.EPOCH, customer);
    }

    private void train(int count, String offer, Supplier<ObjectNode> customers, ToDoubleFunction<ObjectNode> chance) {
        for (int i = 0; i < count; i++) {
            ObjectNode customer = customers.get();
            learner.observe(
                    TrainingExample.of(
                            "o" + now++,
                            offer,
                            features(customer),
                            random.nextDouble() < chance.applyAsDouble(customer),
                            now),
                    now);
        }
        learner.refit(now);
    }

    private double propensity(String offer, String customer) {
        return learner.weights()
                .probability(features((ObjectNode) Fixtures.json(customer)), Action.ungrouped(offer), Position.TOP);
    }

    private void news(int occasion, Label label, Label previous, long shownAt) {
        learner.observe(
                new TrainingExample(
                        TrainingExample.keyOf("o" + occasion, "a"),
                        "a",
                        FeatureVector.NONE,
                        Map.of(),
                        label,
                        previous,
                        shownAt,
                        now,
                        shownAt,
                        Presentation.UNKNOWN,
                        null,
                        null),
                now);
    }

    @ParameterizedTest
    @ValueSource(doubles = {1e-200, 1, 1e300})
    void findsAHumpInNumbersOfAnyScale(double scale) {
        train(
                4000,
                "a",
                () -> Json.object().put("x", scale * Math.exp(random.nextGaussian())),
                one -> Math.abs(Math.log(one.get("x").asDouble() / scale)) < 0.5 ? 0.6 : 0.05);

        assertThat(propensity("a", "{'x': " + scale + "}")).isCloseTo(0.6, within(0.1));
        assertThat(propensity("a", "{'x': " + scale / 5 + "}")).isCloseTo(0.05, within(0.04));
        assertThat(propensity("a", "{'x': " + scale * 1000 + "}")).isLessThan(0.15);
    }

    @Test
    void learnsFromAMissingValueAndFromACombinationButNotFromIds() {
        train(
                4000,
                "a",
                () -> Json.object()
                        .put("left", random.nextBoolean())
                        .put("right", random.nextBoolean() ? "there" : null)
                        .put("account", "A" + random.nextLong())
                        .put("serial", now),
                one -> one.get("left").asBoolean() == one.get("right").isNull() ? 0.8 : 0.1);

        assertThat(propensity("a", "{'left': 'yes', 'serial': 5}")).isCloseTo(0.8, within(0.06));
        assertThat(propensity("a", "{'LEFT': true, 'right': 'there', 'serial': 5}"))
                .isCloseTo(0.1, within(0.06));
        assertThat(learner.report(now).featureImportance())
                .noneMatch(one -> one.predictor().contains("account"))
                .first()
                .extracting(Importance::predictor)
                .isIn("left × right", "right × left");
    }

    @ParameterizedTest
    @EnumSource(names = {"ADAPTIVE", "BAYESIAN", "LOGISTIC_REGRESSION"})
    void anExcludedPredictorHasNoSay(ModelType type) {
        learner = learner(type, new Predictors(List.of(), List.of("customer.Gender", "gendre")));
        train(
                3000,
                "a",
                () -> Json.object()
                        .put("gender", random.nextBoolean() ? "f" : "m")
                        .put("age", random.nextInt(100)),
                one -> (one.get("gender").asString().equals("f") ? 0.4 : 0)
                        + one.get("age").asInt() / 200.0);

        assertThat(propensity("a", "{'gender': 'f', 'age': 90}"))
                .isEqualTo(propensity("a", "{'gender': 'm', 'age': 90}"))
                .isCloseTo(0.65, within(0.08));
        assertThat(propensity("a", "{'age': 10}")).isCloseTo(0.25, within(0.08));
        assertThat(learner.report(now).absentPredictors()).containsExactly("gendre");
    }

    @Test
    void aNewOfferStartsAtTheUsualRateWithMoreUncertainty() {
        List.of("a", "b", "c").forEach(offer -> train(2000, offer, Json::object, unused -> 0.05));

        WeightsScorer scorer =
                new WeightsScorer(learner.weights(), CustomerFeatures.withoutHistory(FeatureVector.NONE));

        assertThat(propensity("new", "{}")).isCloseTo(0.05, within(0.015));
        assertThat(scorer.predict(ScoringTarget.bare("new")).deviation())
                .isGreaterThan(3 * scorer.predict(ScoringTarget.bare("a")).deviation());
    }

    @Test
    void followsAChangeOfTasteAndReportsIt() {
        Supplier<ObjectNode> customers = () -> Json.object().put("young", random.nextBoolean());
        train(10_000, "a", customers, one -> one.get("young").asBoolean() ? 0.3 : 0.05);
        assertThat(learner.report(now).drift().status()).isEqualTo(Drift.DriftStatus.STABLE);

        for (int i = 0; i < 6; i++) {
            train(300, "a", customers, one -> one.get("young").asBoolean() ? 0.05 : 0.3);
        }

        assertThat(propensity("a", "{'young': false}")).isGreaterThan(0.22);
        assertThat(propensity("a", "{'young': true}")).isLessThan(0.12);
        assertThat(learner.report(now).drift().behaviourChanges()).isNotEmpty();
    }

    @Test
    void reportsWhichPredictorHasDrifted() {
        train(
                3000,
                "a",
                () -> Json.object().put("age", random.nextInt(50)).put("income", random.nextInt(1000)),
                unused -> 0.2);
        train(
                1000,
                "a",
                () -> Json.object().put("age", 25 + random.nextInt(50)).put("income", random.nextInt(1000)),
                unused -> 0.2);

        Drift drift = learner.report(now).drift();

        assertThat(drift.status()).isEqualTo(Drift.DriftStatus.DRIFTING);
        assertThat(drift.predictors())
                .extracting(Drift.PredictorDrift::predictor)
                .containsExactly("age", "income");
        assertThat(drift.predictors().get(1).psi()).isLessThan(0.05);
    }

    @Test
    void quickSuccessesAmongPendingImpressionsDoNotMakeItOverConfident() {
        IntStream.range(0, 2000).forEach(i -> news(i, Label.UNANSWERED, null, 0));
        now = 5000;
        IntStream.range(0, 100).forEach(i -> news(i, Label.SUCCESS, Label.UNANSWERED, 0));
        now = 10_000;
        learner.refit(now);

        assertThat(learner.evidence(now)).isEqualTo(new LabelCounts(100, 0, 1900));
        assertThat(propensity("a", "{}")).isCloseTo(0.05, within(0.01));
    }

    @Test
    void theWindowMakesAFailureAndALateSuccessTakesItBack() {
        IntStream.range(0, 1000).forEach(i -> news(i, Label.UNANSWERED, null, 0));
        assertThat(learner.evidence(HOUR - 1)).isEqualTo(new LabelCounts(0, 0, 1000));
        now = HOUR;
        learner.refit(now);
        assertThat(learner.evidence(now)).isEqualTo(new LabelCounts(0, 1000, 0));
        assertThat(propensity("a", "{}")).isLessThan(0.01);

        IntStream.range(0, 300).forEach(i -> news(i, Label.SUCCESS, Label.UNANSWERED, 0));
        learner.refit(now);

        assertThat(learner.evidence(now)).isEqualTo(new LabelCounts(300, 700, 0));
        assertThat(propensity("a", "{}")).isCloseTo(0.3, within(0.01));
    }

    @Test
    void staysCalibratedAndBoundedOnceItMustForget() {
        ObjectNode wide = Json.object();
        IntStream.range(0, 400).forEach(i -> wide.put("constant" + i, 1));
        List<FeatureVector> kinds =
                List.of(features(wide.deepCopy().put("kind", "rare")), features(wide.put("kind", "keen")));
        for (int i = 0; i < 100_000; i++) {
            learner.observe(
                    TrainingExample.of(
                            "o" + i, "a", kinds.get(i % 2), random.nextDouble() < (i % 2 == 0 ? 0.01 : 0.04), i),
                    i);
        }
        learner.refit(100_000);

        assertThat(learner.cost()).isLessThan(31 << 20);
        assertThat(learner.evidence(100_000).outcomes()).isEqualTo(100_000);
        assertThat(learner.weights().probability(kinds.get(0), Action.ungrouped("a"), Position.TOP))
                .isCloseTo(0.01, within(0.003));
        assertThat(learner.weights().probability(kinds.get(1), Action.ungrouped("a"), Position.TOP))
                .isCloseTo(0.04, within(0.007));
    }

    @Test
    void naiveBayesAndTheBanditsFollowTheirFormulas() {
        Map<ModelType, Double> propensities = new EnumMap<>(ModelType.class);
        for (ModelType type : List.of(ModelType.BAYESIAN, ModelType.THOMPSON_BANDIT)) {
            learner = learner(type, Predictors.ALL);
            train(6, "a", () -> Json.object().put("plan", "gold"), unused -> 1);
            train(2, "a", () -> Json.object().put("plan", "gold"), unused -> 0);
            train(10, "a", () -> Json.object().put("plan", "basic"), unused -> 0);
            propensities.put(type, propensity("a", "{'plan': 'gold'}"));
        }

        learner = learner(ModelType.BAYESIAN, Predictors.ALL);
        train(2000, "a", () -> Json.object().put("x", random.nextInt(9)).put("y", random.nextBoolean()), unused -> 0.1);
        assertThat(propensity("a", "{}")).as("without any of its fields").isCloseTo(0.1, within(0.02));
        // Three bins: gold, basic, and any other plan.
        double odds = 7.0 / 13 * (7.0 / 9) / (3.0 / 15);
        assertThat(propensities.get(ModelType.BAYESIAN)).isCloseTo(odds / (1 + odds), within(1e-6));
        assertThat(propensities.get(ModelType.THOMPSON_BANDIT)).isCloseTo(7.0 / 20, within(1e-6));
    }
}
