package dev.nextbest.decisioning.ml.onnx.inspection;

import ai.onnx.proto.OnnxMl.TensorProto;
import dev.nextbest.common.text.Text;
import java.nio.ByteOrder;
import java.nio.LongBuffer;
import java.util.List;
import java.util.stream.IntStream;

/** Checks the tensors whose data is in the file. */
final class StoredTensors {
    private StoredTensors() {}

    static TensorSpec check(TensorProto tensor) {
        if (tensor.getDataLocation() != TensorProto.DataLocation.DEFAULT) {
            throw FileRefusal.of("the model has external data. Save the model as one file.");
        }
        TensorSpec spec = new TensorSpec(ElementType.of(tensor.getDataType()), tensor.getDimsList());
        boolean whole = tensor.hasRawData()
                ? spec.type() != ElementType.STRING
                        && tensor.getRawData().size() == spec.elements() * spec.type().bytes
                        && listed(tensor, spec.type()) == 0
                : listed(tensor, spec.type()) == spec.elements();
        if (!whole) {
            throw FileRefusal.of("the data of the tensor %s does not fit its shape %s."
                    .formatted(Text.quote(tensor.getName()), spec.dims()));
        }
        return spec.type() == ElementType.INT64 && spec.elements() <= TensorSpec.MAX_KNOWN_VALUES
                ? new TensorSpec(spec.type(), spec.dims(), integers(tensor))
                : spec;
    }

    private static int listed(TensorProto tensor, ElementType type) {
        return switch (type) {
            case FLOAT -> tensor.getFloatDataCount();
            case DOUBLE -> tensor.getDoubleDataCount();
            case INT32, BOOL -> tensor.getInt32DataCount();
            case INT64 -> tensor.getInt64DataCount();
            case STRING -> tensor.getStringDataCount();
        };
    }

    private static List<Long> integers(TensorProto tensor) {
        if (!tensor.hasRawData()) {
            return tensor.getInt64DataList();
        }
        LongBuffer raw = tensor.getRawData()
                .asReadOnlyByteBuffer()
                .order(ByteOrder.LITTLE_ENDIAN)
                .asLongBuffer();
        return IntStream.range(0, raw.remaining()).mapToObj(raw::get).toList();
    }
}
