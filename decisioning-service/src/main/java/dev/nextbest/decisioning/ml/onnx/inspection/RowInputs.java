package dev.nextbest.decisioning.ml.onnx.inspection;

import ai.onnx.proto.OnnxMl.TensorShapeProto;
import ai.onnx.proto.OnnxMl.TypeProto;
import ai.onnx.proto.OnnxMl.ValueInfoProto;
import dev.nextbest.common.text.Text;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Fixes the shapes of a model's inputs for one row. */
final class RowInputs {
    private RowInputs() {}

    /**
     * By name, in the model's order.
     *
     * @param features how many the tenant has named, which settles the width of a single input that leaves it open
     */
    static Map<String, TensorSpec> of(List<ValueInfoProto> inputs, int features) {
        Map<String, TensorSpec> specs = new LinkedHashMap<>();
        inputs.forEach(input -> specs.put(input.getName(), forOneRow(input, inputs.size() == 1 ? features : 1)));
        return specs;
    }

    static ValueInfoProto declare(String name, TensorSpec spec) {
        TensorShapeProto.Builder shape = TensorShapeProto.newBuilder();
        spec.dims().forEach(dim -> shape.addDimBuilder().setDimValue(dim));
        return ValueInfoProto.newBuilder()
                .setName(name)
                .setType(TypeProto.newBuilder()
                        .setTensorType(TypeProto.Tensor.newBuilder()
                                .setElemType(spec.type().code)
                                .setShape(shape)))
                .build();
    }

    /** The first of several dimensions counts the rows. */
    private static TensorSpec forOneRow(ValueInfoProto input, long openWidth) {
        if (!input.getType().hasTensorType()) {
            throw FileRefusal.of("the input %s is not a tensor.".formatted(Text.quote(input.getName())));
        }
        TypeProto.Tensor tensor = input.getType().getTensorType();
        List<Long> dims = new ArrayList<>(tensor.hasShape() ? List.of() : List.of(1L, openWidth));
        int rank = tensor.getShape().getDimCount();
        for (TensorShapeProto.Dimension dim : tensor.getShape().getDimList()) {
            long open = dims.size() == rank - 1 ? openWidth : 1;
            boolean countsRows = dims.isEmpty() && rank > 1;
            dims.add(dim.getDimValue() > 0 && !countsRows ? dim.getDimValue() : open);
        }
        return new TensorSpec(ElementType.of(tensor.getElemType()), dims);
    }
}
