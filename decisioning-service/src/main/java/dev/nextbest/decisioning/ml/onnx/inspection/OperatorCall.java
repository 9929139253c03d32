package dev.nextbest.decisioning.ml.onnx.inspection;

import ai.onnx.proto.OnnxMl.AttributeProto;
import ai.onnx.proto.OnnxMl.NodeProto;
import com.google.protobuf.ByteString;
import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.text.Text;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** One node of a graph with its inputs, as the rule of its operator sees it. */
final class OperatorCall {
    private final NodeProto node;
    private final Map<String, TensorSpec> tensors;
    private final Map<String, AttributeProto> attributes = new HashMap<>();
    private double work;

    OperatorCall(NodeProto node, Map<String, TensorSpec> tensors) {
        this.node = node;
        this.tensors = tensors;
        for (AttributeProto attribute : node.getAttributeList()) {
            require(attributes.put(attribute.getName(), attribute) == null, "has an attribute twice");
            require(!attribute.hasRefAttrName(), "refers to the attribute of a function");
            if (attribute.hasT()) {
                StoredTensors.check(attribute.getT());
            }
        }
    }

    /** @param complaint continues "the node …" */
    void require(boolean holds, String complaint) {
        if (!holds) {
            throw refusal(complaint);
        }
    }

    ApiException refusal(String complaint) {
        String name = node.getName().isEmpty() && node.getOutputCount() > 0 ? node.getOutput(0) : node.getName();
        return FileRefusal.of("the %s node %s %s.".formatted(node.getOpType(), Text.quote(name), complaint));
    }

    /** Adds to what a run of it costs besides writing its result, in multiplications. */
    void charge(double multiplications) {
        work += multiplications;
    }

    double work() {
        return work;
    }

    boolean hasInput(int position) {
        return position < node.getInputCount() && !node.getInput(position).isEmpty();
    }

    TensorSpec input(int position) {
        TensorSpec tensor = hasInput(position) ? tensors.get(node.getInput(position)) : null;
        if (tensor == null) {
            throw refusal("lacks an input");
        }
        return tensor;
    }

    /** At least one. */
    List<TensorSpec> inputs() {
        return IntStream.range(0, Math.max(1, node.getInputCount()))
                .mapToObj(this::input)
                .toList();
    }

    /** The first input, which must be rows of features. */
    TensorSpec matrix() {
        require(input(0).rank() == 2, "needs an input with two dimensions");
        return input(0);
    }

    /** The values of an input that decides a shape or is used as an index, and so must not depend on the customer. */
    List<Long> constant(int position) {
        List<Long> values = input(position).values();
        if (values == null) {
            throw refusal("needs constant whole numbers as its input " + (position + 1));
        }
        return values;
    }

    /** A list with at most one item for each axis, which is an attribute in early versions of the operator, and an input in later ones. */
    List<Long> integers(String name, int position) {
        List<Long> values = hasInput(position) ? constant(position) : integers(name);
        require(values.size() <= TensorSpec.MAX_RANK, "has too many " + name);
        return values;
    }

    List<Long> integers(String name) {
        return attribute(name).getIntsList();
    }

    long integer(String name, long fallback) {
        return has(name) ? attribute(name).getI() : fallback;
    }

    boolean has(String name) {
        return attributes.containsKey(name);
    }

    int attributeCount() {
        return attributes.size();
    }

    /** An empty one if it is absent. */
    AttributeProto attribute(String name) {
        return attributes.getOrDefault(name, AttributeProto.getDefaultInstance());
    }

    /** How many items a list has, of whatever type, or its counterpart in double precision. */
    long count(String name) {
        AttributeProto list = attribute(name);
        AttributeProto tensor = attribute(name + "_as_tensor");
        require(!has(name) || !tensor.hasT(), "has %s twice".formatted(name));
        return tensor.hasT()
                ? StoredTensors.check(tensor.getT()).elements()
                : switch (list.getType()) {
                    case INTS -> list.getIntsCount();
                    case FLOATS -> list.getFloatsCount();
                    case STRINGS -> list.getStringsCount();
                    default -> 0;
                };
    }

    void requireCount(String name, long expected) {
        require(count(name) == expected, "has %d %s, but needs %d".formatted(count(name), name, expected));
    }

    /** Counted from the end if it is negative. */
    int axis(long given, int rank) {
        require(given >= -rank && given < rank, "names an axis that its input does not have");
        return (int) (given < 0 ? given + rank : given);
    }

    List<Integer> axes(List<Long> given, int rank) {
        List<Integer> axes = given.stream().map(axis -> axis(axis, rank)).toList();
        require(axes.stream().distinct().count() == axes.size(), "names an axis twice");
        return axes;
    }

    /** Null unless it is a classifier or a ZipMap. */
    @Nullable
    List<String> classLabels() {
        List<String> lists = List.of("classlabels_strings", "classlabels_int64s", "classlabels_ints").stream()
                .filter(name -> count(name) > 0)
                .toList();
        require(lists.size() <= 1, "has two lists of class labels");
        if (lists.isEmpty()) {
            return null;
        }
        require(count(lists.get(0)) <= OnnxInspector.MAX_CLASSES, "has more than 1,000 classes");
        AttributeProto labels = attribute(lists.get(0));
        return labels.getType() == AttributeProto.AttributeType.STRINGS
                ? labels.getStringsList().stream()
                        .map(ByteString::toStringUtf8)
                        .map(Text::storable)
                        .toList()
                : labels.getIntsList().stream().map(String::valueOf).toList();
    }
}
