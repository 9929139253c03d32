package dev.nextbest.decisioning.ml.onnx.inspection;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/**
 * The results of the operators of the domain ai.onnx.ml; of a classifier, its probabilities. The runtime trusts the
 * lengths of many of their attributes.
 */
final class MlOperatorRules {
    private static final Map<String, ElementType> LIST_TYPES =
            Map.of("_strings", ElementType.STRING, "_int64s", ElementType.INT64, "_floats", ElementType.FLOAT);

    private MlOperatorRules() {}

    static TensorSpec scaler(OperatorCall call) {
        requireForEachFeature(call, "scale");
        call.requireCount("offset", call.count("scale"));
        return call.input(0).computed(ElementType.FLOAT);
    }

    static TensorSpec imputer(OperatorCall call) {
        requireForEachFeature(
                call, call.input(0).type().isFloatingPoint() ? "imputed_value_floats" : "imputed_value_int64s");
        return ArithmeticRules.elementwise(call);
    }

    static TensorSpec normalizer(OperatorCall call) {
        return call.matrix().computed(ElementType.FLOAT);
    }

    static TensorSpec oneHotEncoder(OperatorCall call) {
        List<Long> dims = new ArrayList<>(call.input(0).dims());
        dims.add(call.count("cats" + onlyList(call, "cats")));
        return new TensorSpec(ElementType.FLOAT, dims);
    }

    static TensorSpec labelEncoder(OperatorCall call) {
        String values = onlyList(call, "values");
        call.requireCount("values" + values, call.count("keys" + onlyList(call, "keys")));
        call.require(!call.has("keys_tensor") && !call.has("values_tensor"), "may have only lists as keys and values");
        return call.input(0).computed(LIST_TYPES.getOrDefault(values, ElementType.STRING));
    }

    static TensorSpec featureVectorizer(OperatorCall call) {
        List<TensorSpec> inputs = call.inputs();
        long rows = call.matrix().dims().get(0);
        List<Long> widths = inputs.stream().map(TensorSpec::width).toList();
        call.require(
                call.integers("inputdimensions").equals(widths)
                        && inputs.stream().allMatch(input -> input.dims().equals(List.of(rows, input.width()))),
                "has inputdimensions that do not fit its inputs");
        return new TensorSpec(ElementType.FLOAT, List.of(rows, widths.stream().reduce(0L, Long::sum)));
    }

    static TensorSpec arrayFeatureExtractor(OperatorCall call) {
        TensorSpec input = call.input(0);
        List<Long> indexes = call.constant(1);
        call.require(
                input.rank() > 0 && indexes.stream().allMatch(index -> index >= 0 && index < input.width()),
                "has an index that is out of range");
        List<Long> dims = input.rank() == 1 ? List.of(1L, 1L) : input.dims();
        return new TensorSpec(input.type(), LayoutRules.withDim(dims, dims.size() - 1, indexes.size()));
    }

    static TensorSpec linearClassifier(OperatorCall call) {
        long classes = classes(call);
        long lines = classes == 2 && call.count("intercepts") == 1 ? 1 : classes;
        call.requireCount("intercepts", lines);
        call.requireCount("coefficients", lines * call.matrix().width());
        return scores(call, classes, call.count("coefficients"));
    }

    static TensorSpec linearRegressor(OperatorCall call) {
        long targets = targets(call, call.integer("targets", 1));
        call.requireCount("intercepts", call.has("intercepts") ? targets : 0);
        call.requireCount("coefficients", targets * call.matrix().width());
        return scores(call, targets, call.count("coefficients"));
    }

    static TensorSpec svmClassifier(OperatorCall call) {
        long classes = classes(call);
        call.require(call.count("prob_a") > 0, "gives no probabilities. Train it with probability=True");
        call.requireCount("vectors_per_class", classes);
        call.requireCount("kernel_params", 3);
        List<Long> perClass = call.integers("vectors_per_class");
        call.require(perClass.stream().allMatch(count -> count > 0 && count <= Integer.MAX_VALUE), "lacks vectors");
        long vectors = perClass.stream().reduce(0L, Long::sum);
        call.requireCount("support_vectors", vectors * call.matrix().width());
        call.requireCount("coefficients", vectors * (classes - 1));
        List.of("rho", "prob_a", "prob_b").forEach(name -> call.requireCount(name, classes * (classes - 1) / 2));
        // Its probabilities come from up to 100 rounds over all pairs of classes.
        return scores(
                call,
                classes,
                5 * (call.count("support_vectors") + call.count("coefficients")) + 100 * classes * classes);
    }

    static TensorSpec treeClassifier(OperatorCall call) {
        long classes = classes(call);
        return scores(call, classes, new TreeEnsembleCheck(call, "class", classes).workPerRow());
    }

    static TensorSpec treeRegressor(OperatorCall call) {
        long targets = targets(call, call.integer("n_targets", 0));
        return scores(call, targets, new TreeEnsembleCheck(call, "target", targets).workPerRow());
    }

    private static TensorSpec scores(OperatorCall call, long width, long workPerRow) {
        call.require(
                !call.attribute("post_transform").getS().toStringUtf8().equals("PROBIT"),
                "gives probits, and not probabilities");
        long rows = call.matrix().dims().get(0);
        call.charge((double) rows * (workPerRow + call.matrix().width()));
        return new TensorSpec(ElementType.FLOAT, List.of(rows, width));
    }

    private static long classes(OperatorCall call) {
        List<String> labels = call.classLabels();
        if (labels == null || labels.size() < 2) {
            throw call.refusal("needs two or more class labels");
        }
        return labels.size();
    }

    private static long targets(OperatorCall call, long given) {
        call.require(given >= 1 && given <= OnnxInspector.MAX_CLASSES, "needs 1 to 1,000 targets");
        return given;
    }

    private static void requireForEachFeature(OperatorCall call, String name) {
        call.requireCount(name, call.count(name) == 1 ? 1 : call.matrix().width());
        call.require(call.input(0).rank() > 0, "is given a scalar");
    }

    /** The ending of the one attribute with this beginning that is filled. */
    private static String onlyList(OperatorCall call, String beginning) {
        List<String> filled = LIST_TYPES.keySet().stream()
                .filter(ending -> call.count(beginning + ending) > 0)
                .toList();
        call.require(filled.size() == 1, "needs exactly one list of " + beginning);
        return filled.get(0);
    }
}
