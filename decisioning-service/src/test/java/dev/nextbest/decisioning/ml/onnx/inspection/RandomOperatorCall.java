package dev.nextbest.decisioning.ml.onnx.inspection;

import ai.onnx.proto.OnnxMl.NodeProto;
import ai.onnx.proto.OnnxMl.TensorProto;
import com.google.protobuf.TextFormat;
import dev.nextbest.common.error.ApiException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** A graph of one node with random shapes and attributes, many of which make no sense. */
final class RandomOperatorCall {
    /** In a template, I is an integer, B a flag and L a list; p, q and r are constant lists, and d a constant number. */
    private static final List<String> TEMPLATES = List.of(
            "Add a b",
            "Max a b c",
            "PRelu a b",
            "Where flags a b",
            "Less a b",
            "Softmax a axis=I",
            "MatMul a b",
            "Gemm a b transA=B transB=B",
            "Gemm a b c",
            "ReduceSum a p keepdims=B",
            "ReduceSum a noop_with_empty_axes=B keepdims=B",
            "ReduceMean a axes=L keepdims=B",
            "ArgMax a axis=I keepdims=B",
            "BatchNormalization a b b b b",
            "LayerNormalization a b axis=I",
            "Shape a start=I end=I",
            "Reshape a p allowzero=B",
            "Flatten a axis=I",
            "Squeeze a",
            "Squeeze a p",
            "Unsqueeze a p",
            "Transpose a",
            "Transpose a perm=L",
            "Concat a b axis=I",
            "Gather a p axis=I",
            "Gather a d axis=I",
            "Slice a p q",
            "Slice a p q r",
            "OneHot p d pair axis=I",
            "ArrayFeatureExtractor a p",
            "OneHotEncoder a cats_int64s=L",
            "LabelEncoder a keys_floats=[0.0] values_int64s=[4]",
            "FeatureVectorizer a b inputdimensions=[1,2]",
            "FeatureVectorizer a a inputdimensions=[2,2]",
            "LinearRegressor a targets=2 coefficients=[1.0,2,3,4]",
            "Scaler a offset=[0.0] scale=[2.0]",
            "Normalizer a norm=L2");

    private final TestGraph graph = new TestGraph().input("X", ElementType.FLOAT, 1, 1);
    private final String line;

    RandomOperatorCall(Random random) {
        for (String name : List.of("a", "b", "c")) {
            tensor(name, ElementType.FLOAT, random);
        }
        tensor("flags", ElementType.BOOL, random);
        int length = 1 + random.nextInt(2);
        List.of("p", "q", "r")
                .forEach(name -> graph.integers(
                        name, random.ints(length, -2, 4).asDoubleStream().toArray()));
        graph.weights("d", ElementType.INT64, List.of(), random.nextInt(-1, 4));
        graph.weights("pair", ElementType.FLOAT, List.of(2), 0, 1);
        this.line = Pattern.compile("=[IBL]\\b")
                .matcher(TEMPLATES.get(random.nextInt(TEMPLATES.size())))
                .replaceAll(slot -> "=" + valueFor(slot.group().charAt(1), random));
        graph.node(line + " > result");
    }

    static Set<String> operators() {
        return TEMPLATES.stream().map(RandomOperatorCall::operatorOf).collect(Collectors.toSet());
    }

    String operator() {
        return operatorOf(line);
    }

    /** Empty if the operator's rule refuses it. */
    Optional<List<Long>> inspectedShape() {
        Map<String, TensorSpec> tensors = graph.graph.getInitializerList().stream()
                .collect(Collectors.toMap(TensorProto::getName, StoredTensors::check));
        NodeProto node = graph.graph.getNode(0);
        try {
            return Optional.of(OnnxOperators.ruleOf(node)
                    .apply(new OperatorCall(node, tensors))
                    .dims());
        } catch (ApiException refused) {
            return Optional.empty();
        }
    }

    /** Its output is a 1 and then the shape of the result. */
    byte[] shapeModel() {
        return graph.integers("zero", 0)
                .node("Unsqueeze result zero > wrapped")
                .node("Shape wrapped > dims")
                .node("Cast dims to=1 > y")
                .file("y");
    }

    @Override
    public String toString() {
        return line + " with " + TextFormat.printer().emittingSingleLine(true).printToString(graph.graph);
    }

    private void tensor(String name, ElementType type, Random random) {
        List<Integer> dims = random.ints(random.nextInt(4), 1, 3).boxed().toList();
        graph.weights(name, type, dims, new double[dims.stream().reduce(1, (a, b) -> a * b)]);
    }

    private static String valueFor(char slot, Random random) {
        return switch (slot) {
            case 'I' -> String.valueOf(random.nextInt(-3, 4));
            case 'B' -> String.valueOf(random.nextInt(2));
            default ->
                random.ints(1 + random.nextInt(3), -1, 3)
                        .mapToObj(String::valueOf)
                        .collect(Collectors.joining(",", "[", "]"));
        };
    }

    private static String operatorOf(String line) {
        return line.substring(0, line.indexOf(' '));
    }
}
