package dev.nextbest.decisioning.ml.onnx.inspection;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What is known of a tensor before the model runs. None is empty or beyond the limits.
 *
 * @param values of a small int64 tensor that does not depend on the input, such as a shape or a list of axes
 */
record TensorSpec(
        ElementType type, List<Long> dims, @Nullable List<Long> values) {
    static final int MAX_KNOWN_VALUES = 2000;
    static final int MAX_RANK = 8;
    private static final int MAX_ELEMENTS = 4_000_000;

    TensorSpec {
        if (dims.size() > MAX_RANK) {
            throw FileRefusal.overLimit(MAX_RANK, "dimensions in a tensor");
        }
        if (dims.stream().anyMatch(dim -> dim < 1)) {
            throw FileRefusal.of("a tensor has the shape %s, and so no elements.".formatted(dims));
        }
        if (dims.stream().mapToDouble(Long::doubleValue).reduce(1, (a, b) -> a * b) > MAX_ELEMENTS) {
            throw FileRefusal.overLimit(MAX_ELEMENTS, "elements in a tensor");
        }
        dims = List.copyOf(dims);
    }

    TensorSpec(ElementType type, List<Long> dims) {
        this(type, dims, null);
    }

    static long product(List<Long> dims) {
        return dims.stream().reduce(1L, (a, b) -> a * b);
    }

    int rank() {
        return dims.size();
    }

    long elements() {
        return product(dims);
    }

    /** The size of the last dimension. */
    long width() {
        return dims.isEmpty() ? 1 : dims.get(rank() - 1);
    }

    /** The same elements, in the same order. */
    TensorSpec reshaped(List<Long> otherDims) {
        return new TensorSpec(type, otherDims, values);
    }

    /** One of the same shape, whose values are not known. */
    TensorSpec computed(ElementType otherType) {
        return new TensorSpec(otherType, dims);
    }
}
