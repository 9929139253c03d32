package dev.nextbest.decisioning.ml.onnx.inspection;

import ai.onnx.proto.OnnxMl.AttributeProto;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;

/** The results of the operators that make, select and rearrange elements. */
final class LayoutRules {
    private LayoutRules() {}

    static TensorSpec constant(OperatorCall call) {
        call.require(call.attributeCount() == 1, "needs exactly one value");
        if (call.has("value_int")) {
            return new TensorSpec(ElementType.INT64, List.of(), List.of(call.integer("value_int", 0)));
        }
        if (call.has("value_ints")) {
            return listOf(call.integers("value_ints"));
        }
        if (call.has("value_float") || call.has("value_floats")) {
            return new TensorSpec(
                    ElementType.FLOAT, call.has("value_float") ? List.of() : List.of(call.count("value_floats")));
        }
        AttributeProto value = call.attribute("value");
        call.require(value.hasT(), "needs a tensor or numbers as its value");
        return StoredTensors.check(value.getT());
    }

    static TensorSpec shape(OperatorCall call) {
        TensorSpec input = call.input(0);
        int start = (int) clamped(call.integer("start", 0), input.rank());
        int end = (int) clamped(call.integer("end", input.rank()), input.rank());
        return listOf(input.dims().subList(start, Math.max(start, end)));
    }

    static TensorSpec reshape(OperatorCall call) {
        TensorSpec input = call.input(0);
        List<Long> dims = new ArrayList<>(call.constant(1));
        for (int axis = 0; axis < Math.min(dims.size(), input.rank()); axis++) {
            if (dims.get(axis) == 0 && call.integer("allowzero", 0) == 0) {
                dims.set(axis, input.dims().get(axis));
            }
        }
        int open = dims.indexOf(-1L);
        if (open >= 0) {
            dims.set(open, 1L);
            dims.set(open, Math.max(1, input.elements() / input.reshaped(dims).elements()));
        }
        TensorSpec result = input.reshaped(dims);
        call.require(result.elements() == input.elements(), "has a shape that does not fit one row of input");
        return result;
    }

    static TensorSpec flatten(OperatorCall call) {
        TensorSpec input = call.input(0);
        long given = call.integer("axis", 1);
        int axis = given == input.rank() ? input.rank() : call.axis(given, input.rank());
        long rows = TensorSpec.product(input.dims().subList(0, axis));
        return input.reshaped(List.of(rows, input.elements() / rows));
    }

    static TensorSpec squeeze(OperatorCall call) {
        TensorSpec input = call.input(0);
        List<Integer> axes = call.axes(call.integers("axes", 1), input.rank());
        call.require(axes.stream().allMatch(axis -> input.dims().get(axis) == 1), "removes an axis longer than 1");
        return input.reshaped(IntStream.range(0, input.rank())
                .filter(axis -> axes.isEmpty() ? input.dims().get(axis) != 1 : !axes.contains(axis))
                .mapToObj(input.dims()::get)
                .toList());
    }

    static TensorSpec unsqueeze(OperatorCall call) {
        List<Long> given = call.integers("axes", 1);
        List<Long> dims = new ArrayList<>(call.input(0).dims());
        call.axes(given, dims.size() + given.size()).stream().sorted().forEach(axis -> dims.add(axis, 1L));
        return call.input(0).reshaped(dims);
    }

    static TensorSpec transpose(OperatorCall call) {
        TensorSpec input = call.input(0);
        List<Long> dims = new ArrayList<>(input.dims());
        if (call.has("perm")) {
            call.requireCount("perm", input.rank());
            dims = call.axes(call.integers("perm"), input.rank()).stream()
                    .map(input.dims()::get)
                    .toList();
        } else {
            Collections.reverse(dims);
        }
        return new TensorSpec(input.type(), dims);
    }

    static TensorSpec concat(OperatorCall call) {
        List<TensorSpec> inputs = call.inputs();
        TensorSpec first = inputs.get(0);
        int axis = call.axis(call.integer("axis", 0), first.rank());
        long length = 0;
        for (TensorSpec input : inputs) {
            call.require(
                    input.rank() == first.rank()
                            && withDim(input.dims(), axis, 1).equals(withDim(first.dims(), axis, 1)),
                    "joins shapes that do not fit");
            length += input.dims().get(axis);
        }
        if (first.rank() == 1
                && length <= TensorSpec.MAX_KNOWN_VALUES
                && inputs.stream().map(TensorSpec::values).allMatch(Objects::nonNull)) {
            return listOf(IntStream.range(0, inputs.size())
                    .mapToObj(call::constant)
                    .flatMap(List::stream)
                    .toList());
        }
        return new TensorSpec(first.type(), withDim(first.dims(), axis, length));
    }

    /** The runtime checks indexes that depend on the input. */
    static TensorSpec gather(OperatorCall call) {
        TensorSpec data = call.input(0);
        TensorSpec indexes = call.input(1);
        int axis = call.axis(call.integer("axis", 0), data.rank());
        List<Long> dims = new ArrayList<>(data.dims());
        dims.remove(axis);
        dims.addAll(axis, indexes.dims());
        if (indexes.values() == null) {
            return new TensorSpec(data.type(), dims);
        }
        long length = data.dims().get(axis);
        call.require(
                indexes.values().stream().allMatch(index -> index >= -length && index < length),
                "has an index that is out of range");
        List<Long> known = data.values();
        return known == null || data.rank() > 1
                ? new TensorSpec(data.type(), dims)
                : new TensorSpec(
                        data.type(),
                        dims,
                        indexes.values().stream()
                                .map(index -> known.get((int) Math.floorMod(index, length)))
                                .toList());
    }

    static TensorSpec slice(OperatorCall call) {
        TensorSpec input = call.input(0);
        List<Long> starts = call.integers("starts", 1);
        List<Long> ends = call.integers("ends", 2);
        List<Long> given = call.integers("axes", 3);
        List<Integer> axes = call.axes(
                given.isEmpty()
                        ? IntStream.range(0, starts.size())
                                .asLongStream()
                                .boxed()
                                .toList()
                        : given,
                input.rank());
        call.require(
                starts.size() == axes.size() && ends.size() == axes.size(), "needs a start and an end for each axis");
        call.require(call.integers("steps", 4).stream().allMatch(step -> step == 1), "may only have steps of 1");
        List<Long> dims = new ArrayList<>(input.dims());
        for (int i = 0; i < axes.size(); i++) {
            long length = dims.get(axes.get(i));
            dims.set(axes.get(i), clamped(ends.get(i), length) - clamped(starts.get(i), length));
        }
        return new TensorSpec(input.type(), dims);
    }

    static TensorSpec oneHot(OperatorCall call) {
        List<Long> dims = new ArrayList<>(call.input(0).dims());
        call.require(
                call.constant(1).size() == 1 && call.input(2).dims().equals(List.of(2L)),
                "needs one depth and two values");
        dims.add(
                call.axis(call.integer("axis", -1), dims.size() + 1),
                call.constant(1).get(0));
        return new TensorSpec(call.input(2).type(), dims);
    }

    static List<Long> withDim(List<Long> dims, int axis, long length) {
        List<Long> changed = new ArrayList<>(dims);
        changed.set(axis, length);
        return changed;
    }

    private static TensorSpec listOf(List<Long> values) {
        return new TensorSpec(
                ElementType.INT64,
                List.of((long) values.size()),
                values.size() <= TensorSpec.MAX_KNOWN_VALUES ? values : null);
    }

    /** A position between 0 and {@code length}, counted from the end if it is negative. */
    private static long clamped(long position, long length) {
        return position < 0 ? Math.max(0, position + length) : Math.min(position, length);
    }
}
