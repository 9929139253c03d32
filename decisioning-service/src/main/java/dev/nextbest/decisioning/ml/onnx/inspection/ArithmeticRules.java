package dev.nextbest.decisioning.ml.onnx.inspection;

import java.util.ArrayList;
import java.util.List;

/** The results of the operators that compute. */
final class ArithmeticRules {
    private ArithmeticRules() {}

    static TensorSpec elementwise(OperatorCall call) {
        return call.input(0).computed(call.input(0).type());
    }

    static TensorSpec test(OperatorCall call) {
        return broadcast(call).computed(ElementType.BOOL);
    }

    static TensorSpec where(OperatorCall call) {
        return broadcast(call).computed(call.input(1).type());
    }

    /** Dividing a whole number by zero would end the process. */
    static TensorSpec floatingPointOnly(OperatorCall call) {
        call.require(call.input(0).type().isFloatingPoint(), "is allowed only for floating-point numbers");
        return broadcast(call);
    }

    static TensorSpec broadcast(OperatorCall call) {
        List<TensorSpec> inputs = call.inputs();
        List<Long> dims = List.of();
        for (TensorSpec input : inputs) {
            dims = broadcast(call, dims, input.dims());
        }
        TensorSpec result = new TensorSpec(inputs.get(0).type(), dims);
        call.charge((double) result.elements() * inputs.size());
        return result;
    }

    static TensorSpec softmax(OperatorCall call) {
        call.axis(call.integer("axis", -1), call.input(0).rank());
        return elementwise(call);
    }

    static TensorSpec cast(OperatorCall call) {
        ElementType to = ElementType.of(call.integer("to", 0));
        return to == call.input(0).type() ? call.input(0) : call.input(0).computed(to);
    }

    static TensorSpec matMul(OperatorCall call) {
        List<Long> left = call.input(0).dims();
        List<Long> right = call.input(1).dims();
        call.require(!left.isEmpty() && !right.isEmpty(), "multiplies a scalar");
        long inner = call.input(0).width();
        call.require(inner == right.get(Math.max(0, right.size() - 2)), "multiplies matrices that do not fit");
        List<Long> dims = broadcast(call, stackOf(left), stackOf(right));
        if (left.size() > 1) {
            dims.add(left.get(left.size() - 2));
        }
        if (right.size() > 1) {
            dims.add(call.input(1).width());
        }
        return product(call, dims, inner);
    }

    static TensorSpec gemm(OperatorCall call) {
        List<Long> left = call.matrix().dims();
        List<Long> right = call.input(1).dims();
        int rows = call.integer("transA", 0) == 0 ? 0 : 1;
        int columns = call.integer("transB", 0) == 0 ? 1 : 0;
        call.require(
                right.size() == 2 && left.get(1 - rows).equals(right.get(1 - columns)),
                "multiplies matrices that do not fit");
        List<Long> dims = List.of(left.get(rows), right.get(columns));
        call.require(
                !call.hasInput(2) || broadcast(call, dims, call.input(2).dims()).equals(dims),
                "has a bias that does not fit");
        return product(call, dims, left.get(1 - rows));
    }

    static TensorSpec reduce(OperatorCall call) {
        List<Integer> axes = call.axes(call.integers("axes", 1), call.input(0).rank());
        return axes.isEmpty() && call.integer("noop_with_empty_axes", 0) == 1 ? elementwise(call) : reduced(call, axes);
    }

    static TensorSpec argMax(OperatorCall call) {
        int axis = call.axis(call.integer("axis", 0), call.input(0).rank());
        return reduced(call, List.of(axis)).computed(ElementType.INT64);
    }

    static TensorSpec batchNormalization(OperatorCall call) {
        call.require(call.integer("training_mode", 0) == 0, "is in training mode. Export the model for evaluation");
        call.require(call.input(0).rank() >= 2 && call.integer("spatial", 1) == 1, "has no channels");
        List<Long> channels = call.input(0).dims().subList(1, 2);
        call.require(
                call.inputs().stream().skip(1).allMatch(input -> input.dims().equals(channels)),
                "needs one value of each parameter for each channel");
        return elementwise(call);
    }

    static TensorSpec layerNormalization(OperatorCall call) {
        TensorSpec input = call.input(0);
        List<Long> normalized = input.dims().subList(call.axis(call.integer("axis", -1), input.rank()), input.rank());
        call.require(
                call.input(1).dims().equals(normalized)
                        && (!call.hasInput(2) || call.input(2).dims().equals(normalized)),
                "has a scale or a bias that does not fit");
        return elementwise(call);
    }

    /** @param axes all if it is empty */
    private static TensorSpec reduced(OperatorCall call, List<Integer> axes) {
        TensorSpec input = call.input(0);
        long keep = call.integer("keepdims", 1);
        call.require(keep == 0 || keep == 1, "needs 0 or 1 as keepdims");
        call.require(input.rank() > 0, "reduces a scalar");
        List<Long> dims = new ArrayList<>();
        for (int axis = 0; axis < input.rank(); axis++) {
            if (!axes.isEmpty() && !axes.contains(axis)) {
                dims.add(input.dims().get(axis));
            } else if (keep == 1) {
                dims.add(1L);
            }
        }
        call.charge((double) input.elements() * OnnxOperators.WORK_PER_ELEMENT);
        return new TensorSpec(input.type(), dims);
    }

    private static TensorSpec product(OperatorCall call, List<Long> dims, long inner) {
        TensorSpec result = new TensorSpec(call.input(0).type(), dims);
        call.charge((double) result.elements() * inner);
        return result;
    }

    /** The dimensions before those of a matrix. */
    private static List<Long> stackOf(List<Long> dims) {
        return dims.subList(0, Math.max(0, dims.size() - 2));
    }

    private static List<Long> broadcast(OperatorCall call, List<Long> one, List<Long> other) {
        List<Long> dims = new ArrayList<>();
        for (int fromEnd = Math.max(one.size(), other.size()); fromEnd > 0; fromEnd--) {
            long first = fromEnd > one.size() ? 1 : one.get(one.size() - fromEnd);
            long second = fromEnd > other.size() ? 1 : other.get(other.size() - fromEnd);
            if (first != second && first != 1 && second != 1) {
                throw call.refusal("combines the shapes %s and %s, which do not fit".formatted(one, other));
            }
            dims.add(Math.max(first, second));
        }
        return dims;
    }
}
