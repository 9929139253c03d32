package dev.nextbest.decisioning.ml.onnx.inspection;

import ai.onnx.proto.OnnxMl.GraphProto;
import ai.onnx.proto.OnnxMl.NodeProto;
import ai.onnx.proto.OnnxMl.TensorProto.DataType;
import ai.onnx.proto.OnnxMl.TypeProto;
import ai.onnx.proto.OnnxMl.ValueInfoProto;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The tensor that holds a model's probabilities.
 *
 * @param zipMap the node that turns it into a map from labels to probabilities, which is not run
 */
record ProbabilityOutput(String name, Optional<NodeProto> zipMap) {
    /** Of several outputs, it takes one with "prob" in its name, and otherwise the first that is not a label. */
    static ProbabilityOutput of(GraphProto graph, GraphIndex index) {
        String output = graph.getOutputList().stream()
                .filter(candidate -> mayHoldProbabilities(candidate.getType()))
                .map(ValueInfoProto::getName)
                .min(Comparator.comparing(name -> !name.toLowerCase(Locale.ROOT).contains("prob")))
                .orElseThrow(() -> FileRefusal.of("the model has no output with probabilities."));
        return index.nodesFor(output).stream()
                .filter(node -> !node.getOpType().equals("Identity"))
                .reduce((earlier, last) -> last)
                .filter(last -> last.getOpType().equals(OnnxOperators.ZIP_MAP) && last.getInputCount() == 1)
                .map(zipMap -> new ProbabilityOutput(zipMap.getInput(0), Optional.of(zipMap)))
                .orElseGet(() -> new ProbabilityOutput(output, Optional.empty()));
    }

    /** The labels that the model gives to its columns, or else their positions. A single column is class 1 of two. */
    List<String> classes(List<NodeProto> nodes, int columns) {
        return Stream.concat(zipMap.stream(), nodes.stream().filter(OnnxOperators::isClassifier))
                .map(node -> new OperatorCall(node, Map.of()).classLabels())
                .filter(Objects::nonNull)
                .filter(labels -> labels.size() == Math.max(2, columns))
                .findFirst()
                .orElseGet(() -> IntStream.range(0, Math.max(2, columns))
                        .mapToObj(String::valueOf)
                        .toList());
    }

    private static boolean mayHoldProbabilities(TypeProto type) {
        int elements = type.getTensorType().getElemType();
        return !type.hasTensorType() || elements == DataType.FLOAT_VALUE || elements == DataType.DOUBLE_VALUE;
    }
}
