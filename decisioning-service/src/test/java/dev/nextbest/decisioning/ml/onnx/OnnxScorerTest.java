package dev.nextbest.decisioning.ml.onnx;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import ai.onnx.proto.OnnxMl.ModelProto;
import dev.nextbest.common.condition.Facts;
import dev.nextbest.common.json.Json;
import dev.nextbest.decisioning.ml.onnx.inspection.ElementType;
import dev.nextbest.decisioning.ml.onnx.inspection.OnnxInspector;
import dev.nextbest.decisioning.ml.onnx.inspection.TestGraph;
import dev.nextbest.decisioning.ml.scoring.Contribution;
import dev.nextbest.decisioning.ml.scoring.ScoringFailure;
import dev.nextbest.decisioning.ml.scoring.ScoringTarget;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.assertj.core.data.Offset;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;

class OnnxScorerTest {
    private static final ZonedDateTime NOW = Instant.EPOCH.atZone(ZoneOffset.UTC);
    private static final Offset<Double> CLOSE = Offset.offset(1e-6);

    private final List<OnnxSession> sessions = new ArrayList<>();
    private final List<ScoringFailure> failures = new ArrayList<>();

    @AfterEach
    void close() {
        sessions.forEach(OnnxSession::close);
    }

    @Test
    void readsAZipMapByItsLabelOrItsPosition() {
        String customer = "{'a': 1.5, 'b': '0.25'}";
        for (String positive : List.of("1", "'yes'")) {
            assertThat(score(scorer(TestGraph.logisticRegression(), "a b", "{}", positive), customer))
                    .isCloseTo(sigmoid(1.5), CLOSE);
        }
        assertThat(score(scorer(TestGraph.logisticRegression(), "a b", "{}", "'no'"), customer))
                .isCloseTo(sigmoid(-1.5), CLOSE);
        assertThatThrownBy(() -> scorer(TestGraph.logisticRegression(), "a b", "{}", "2"))
                .hasMessage("positiveClass must be one of the model's classes: no, yes.");
    }

    @Test
    void takesOneColumnForClassOneInEitherPrecision() {
        for (ElementType type : List.of(ElementType.FLOAT, ElementType.DOUBLE)) {
            assertThat(score(scorer(TestGraph.network(type), "a b", "{}", "1"), "{'a': 2, 'b': true}"))
                    .isCloseTo(sigmoid(1.25), CLOSE);
            assertThat(score(scorer(TestGraph.network(type), "a b", "{}", "0"), "{'a': 2, 'b': true}"))
                    .isCloseTo(sigmoid(-1.25), CLOSE);
        }
    }

    @Test
    void matchesOneInputForEachFeatureByNameOrElseByPosition() {
        assertThat(score(
                        scorer(TestGraph.pipeline(), "visits tier age", "{}", "1"),
                        "{'tier': 'gold', 'age': 30, 'visits': 2}"))
                .isCloseTo(sigmoid(3), CLOSE);
        assertThat(score(scorer(TestGraph.pipeline(), "level years n", "{}", "-1"), "{'n': 1}"))
                .isCloseTo(sigmoid(-1), CLOSE);
    }

    @Test
    void aMissingNumberTakesItsDefaultOrIsLeftToAModelThatHandlesIt() {
        assertThat(score(scorer(TestGraph.booster(TestGraph.trees()), "a b", "{}", "1"), "{'b': 1}"))
                .isCloseTo(sigmoid(-0.5), CLOSE);
        assertThat(score(scorer(TestGraph.booster(TestGraph.trees()), "a b", "{'a': 9}", "1"), "{'a': 'n/a', 'b': 1}"))
                .isCloseTo(sigmoid(1.5), CLOSE);
        assertThatThrownBy(() -> score(scorer(TestGraph.network(ElementType.FLOAT), "a b", "{}", "1"), "{'b': 1}"))
                .isInstanceOf(ScoringFailure.class)
                .hasMessageContaining("\"a\" is missing");
        assertThat(failures).hasSize(1);
    }

    @Test
    void refusesNamesAndDefaultsThatDoNotFit() {
        ModelProto.Builder model = TestGraph.logisticRegression();
        assertThatThrownBy(() -> scorer(model, "a", "{}", "1")).hasMessageContaining("1 names, but the model takes 2");
        assertThatThrownBy(() -> scorer(model, "a custmer.b", "{}", "1")).hasMessageContaining("is not a field");
        assertThatThrownBy(() -> scorer(model, "a b", "{'c': 1}", "1")).hasMessageContaining("not in featureNames");
        assertThatThrownBy(() -> scorer(model, "a b", "{'a': 'x'}", "1")).hasMessageContaining("must be a number");
    }

    @Test
    void explainsEachFeatureAgainstItsDefault() {
        List<Contribution> parts = scorer(TestGraph.logisticRegression(), "a b", "{'a': 1}", "1")
                .explain(ScoringTarget.bare("offer"), facts("{'a': 1.5, 'b': 1}"));
        assertThat(parts).extracting(Contribution::predictor).containsExactly("b", "a");
        assertThat(parts.get(0).contribution()).isCloseTo(-2, Offset.offset(1e-4));
        assertThat(parts.get(1).contribution()).isCloseTo(0.5, Offset.offset(1e-4));
    }

    @Test
    void anOutputThatIsNoProbabilityIsAFailure() {
        ModelProto.Builder logits = new TestGraph()
                .input("x", ElementType.FLOAT, -1)
                .node("Neg x > y")
                .model("y");
        assertThatThrownBy(() -> score(scorer(logits, "a", "{}", "1"), "{'a': 3}"))
                .isInstanceOf(ScoringFailure.class)
                .hasMessageContaining("gave -3.0");
    }

    @Test
    void boundsTheWorkOfOneDecisionAndRunsEachRowOnce() {
        OnnxScorer scorer = scorer(TestGraph.logisticRegression(), "a b", "{'b': 0}", "1");
        IntStream.range(0, 30_000).forEach(offer -> score(scorer, "{'a': 1}"));
        assertThatThrownBy(() -> IntStream.range(0, 30_000).forEach(offer -> score(scorer, "{'a': " + offer + "}")))
                .hasMessageContaining("A decision may run this model");
    }

    @Test
    void aClosedSessionFailsInsteadOfReadingFreedMemory() {
        OnnxScorer scorer = scorer(TestGraph.logisticRegression(), "a b", "{}", "1");
        sessions.remove(0).close();
        assertThatThrownBy(() -> score(scorer, "{'a': 1, 'b': 1}")).hasMessageContaining("unloaded");
    }

    private OnnxScorer scorer(ModelProto.Builder model, String features, String defaults, String positiveClass) {
        List<String> names = List.of(features.split(" ", -1));
        OnnxInspector.Inspected inspected = OnnxInspector.inspect(model.build().toByteArray(), names.size());
        OnnxBinding binding = OnnxBinding.of(inspected.signature(), names, json(defaults), json(positiveClass));
        OnnxSession session = OnnxSession.open(inspected.model());
        sessions.add(session);
        return new OnnxScorer(session, binding, failures::add);
    }

    private static double score(OnnxScorer scorer, String customer) {
        return scorer.predict(ScoringTarget.bare("offer"), facts(customer)).propensity();
    }

    private static Facts facts(String customer) {
        return Facts.of(json(customer), NOW);
    }

    private static JsonNode json(String text) {
        return Json.parse(text.replace('\'', '"'));
    }

    private static double sigmoid(double logOdds) {
        return 1 / (1 + Math.exp(-logOdds));
    }
}
