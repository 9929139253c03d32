package dev.nextbest.decisioning.catalog.model;

import com.fasterxml.jackson.annotation.JsonAlias;
import dev.nextbest.common.AllowedHosts;
import dev.nextbest.common.condition.Condition;
import dev.nextbest.common.condition.Criterion;
import dev.nextbest.common.condition.FieldPath;
import dev.nextbest.common.condition.Operator;
import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.event.Redaction;
import dev.nextbest.common.json.Binder;
import dev.nextbest.common.json.Default;
import dev.nextbest.common.json.Json;
import dev.nextbest.decisioning.ml.learner.LabelCounts;
import dev.nextbest.decisioning.ml.onnx.OnnxBinding;
import dev.nextbest.decisioning.ml.onnx.inspection.OnnxInspector;
import dev.nextbest.decisioning.ml.regression.CountingFit;
import dev.nextbest.decisioning.ml.scoring.Exploration;
import dev.nextbest.decisioning.ml.scoring.Scorecard;
import jakarta.validation.Valid;
import jakarta.validation.constraints.DecimalMin;
import jakarta.validation.constraints.Max;
import jakarta.validation.constraints.Min;
import jakarta.validation.constraints.NotBlank;
import jakarta.validation.constraints.Size;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** The {@code config} of each type of model. */
sealed interface ModelConfig {
    /** Throws a 400 for one that does not fit the model's type. */
    static ModelConfig of(AlgorithmModel model) {
        Class<? extends ModelConfig> type = switch (model.modelType()) {
            case ADAPTIVE, LOGISTIC_REGRESSION -> Regression.class;
            case BAYESIAN -> NaiveBayes.class;
            case THOMPSON_BANDIT -> Thompson.class;
            case EPSILON_GREEDY -> EpsilonGreedy.class;
            case SCORECARD -> Points.class;
            case ONNX_IMPORTED -> Onnx.class;
            case EXTERNAL_ENDPOINT -> Remote.class;
        };
        return Binder.bindInput(model.config(), type, "config");
    }

    /** Before it has data, every offer seems to add nothing, so a model of uplift must explore from the start. */
    static ModelConfig forUplift(ModelConfig usual) {
        return new Uplift(usual instanceof Regression own ? own : Binder.bindStored(Json.object(), Regression.class));
    }

    default Exploration exploring(LabelCounts evidence) {
        return Exploration.NONE;
    }

    default CountingFit.Arm prior() {
        return new CountingFit.Arm(1, 1);
    }

    default void validate() {}

    /**
     * @param exploration multiplies the uncertainty that makes it try other offers; with both at 0 it always takes the best
     * @param minExploration the share of decisions that is spread evenly over the offers
     */
    record Regression(
            @Default("1") @Min(0) @Max(100) double exploration,
            @Default("0.001") @Min(0) @Max(1) double minExploration) implements ModelConfig {
        private static final int WARM_UP_IMPRESSIONS = 200;
        private static final double DEFAULT_FLOOR = 0.001;

        /** Until something is being reported, trying offers would give it nothing to learn from, so the tenant's own order stands unless it asks for more. */
        @Override
        public Exploration exploring(LabelCounts evidence) {
            if (exploration == 0 && minExploration == 0) {
                return Exploration.NONE;
            }
            boolean cold = evidence.outcomes() == 0 && evidence.pending() < WARM_UP_IMPRESSIONS;
            return cold && minExploration <= DEFAULT_FLOOR
                    ? new Exploration.Uncertainty(0, 0)
                    : new Exploration.Uncertainty(cold ? 0 : exploration, minExploration);
        }
    }

    record Uplift(Regression settings) implements ModelConfig {
        @Override
        public Exploration exploring(LabelCounts evidence) {
            return new Exploration.Uncertainty(settings.exploration(), settings.minExploration());
        }
    }

    record NaiveBayes(
            @JsonAlias("alpha") @Default("1") @DecimalMin(value = "0.0001", inclusive = false) @Max(1_000_000)
            double laplaceSmoothing,

            @Default("1") @Min(0) @Max(100) double exploration,
            @Default("0.001") @Min(0) @Max(1) double minExploration)
            implements ModelConfig {
        @Override
        public Exploration exploring(LabelCounts evidence) {
            return new Regression(exploration, minExploration).exploring(evidence);
        }

        @Override
        public CountingFit.Arm prior() {
            return new CountingFit.Arm(laplaceSmoothing, laplaceSmoothing);
        }
    }

    record Thompson(
            @Default("1") @DecimalMin(value = "0.001", inclusive = false) @Max(1_000_000)
            double priorAlpha,

            @Default("1") @DecimalMin(value = "0.001", inclusive = false) @Max(1_000_000)
            double priorBeta)
            implements ModelConfig {
        @Override
        public Exploration exploring(LabelCounts evidence) {
            return new Exploration.Thompson();
        }

        @Override
        public CountingFit.Arm prior() {
            return new CountingFit.Arm(priorAlpha, priorBeta);
        }
    }

    record EpsilonGreedy(
            @Default("0.1") @Min(0) @Max(1) double epsilon,
            @Default("0") @Min(0) @Max(1_000) double decayRate) implements ModelConfig {
        @Override
        public Exploration exploring(LabelCounts evidence) {
            return new Exploration.Epsilon(epsilon / (1 + decayRate * evidence.outcomes()));
        }

        /** Next to none, so that an offer's score is its plain rate. */
        @Override
        public CountingFit.Arm prior() {
            return new CountingFit.Arm(1e-6, 1e-6);
        }
    }

    enum Normalization {
        SIGMOID,
        LINEAR
    }

    record PointsRule(
            @JsonAlias("attribute") String field,
            Operator operator,
            @Nullable JsonNode value,
            @Nullable Boolean ignoreCase,
            Condition.@Nullable CompareAs as,
            @Min(-1_000_000) @Max(1_000_000) double points,
            @Nullable @Size(max = 255) String description) {
        Scorecard.Line compile(String path) {
            Criterion criterion = Condition.comparing(field, operator, value, null)
                    .read(ignoreCase, as)
                    .compile(path, FieldPath.Source.CUSTOMER);
            if (criterion.fields().anyMatch(read -> read.source() == FieldPath.Source.METRIC)) {
                throw ApiException.badRequest(path + ": a scorecard cannot read metrics.");
            }
            return new Scorecard.Line(field, criterion, points);
        }
    }

    record Points(
            @Default("50") @Min(-1_000_000) @Max(1_000_000) double baseScore,
            @Default("[]") @Size(max = 200) List<@Valid PointsRule> rules,
            @Default("sigmoid") Normalization normalization,
            @Default("0") @Min(-1_000_000) double minScore,
            @Default("100") @Max(1_000_000) double maxScore)
            implements ModelConfig {
        Scorecard compile() {
            List<Scorecard.Line> lines = IntStream.range(0, rules.size())
                    .mapToObj(i -> rules.get(i).compile("config.rules[" + i + "]"))
                    .toList();
            return new Scorecard(baseScore, lines, minScore, maxScore, normalization == Normalization.SIGMOID);
        }

        @Override
        public void validate() {
            if (maxScore <= minScore) {
                throw ApiException.badRequest("config.maxScore must be above config.minScore.");
            }
            compile();
        }
    }

    /**
     * @param featureNames in the order in which the model takes them
     * @param featureDefaults by name, for a value that is missing
     */
    record Onnx(
            @Size(min = 1, max = OnnxInspector.MAX_FEATURES) List<String> featureNames,
            @Default("{}") ObjectNode featureDefaults,
            @Default("1") JsonNode positiveClass)
            implements ModelConfig {
        OnnxBinding bind(ModelFile file) {
            return OnnxBinding.of(file.signature(), featureNames, featureDefaults, positiveClass);
        }
    }

    record Remote(
            @NotBlank @Size(max = 2000) String url,
            @Default("1000") @Min(1) @Max(30_000) int timeoutMs) implements ModelConfig {
        ModelEndpoint endpoint(@Nullable String encryptedToken) {
            return new ModelEndpoint(
                    AllowedHosts.requireWebAddress("config.url", url), Duration.ofMillis(timeoutMs), encryptedToken);
        }

        @Override
        public void validate() {
            endpoint(null);
            Redaction.refuseSecretIn("config.url", url);
        }
    }
}
