package dev.nextbest.decisioning.ml.onnx.inspection;

import ai.onnx.proto.OnnxMl.TensorProto.DataType;
import java.util.stream.Stream;

/** The types that a tensor may have. */
public enum ElementType {
    FLOAT(DataType.FLOAT_VALUE, 4),
    DOUBLE(DataType.DOUBLE_VALUE, 8),
    INT32(DataType.INT32_VALUE, 4),
    INT64(DataType.INT64_VALUE, 8),
    BOOL(DataType.BOOL_VALUE, 1),
    STRING(DataType.STRING_VALUE, 0);

    final int code;
    final int bytes;

    ElementType(int code, int bytes) {
        this.code = code;
        this.bytes = bytes;
    }

    static ElementType of(long code) {
        return Stream.of(values())
                .filter(type -> type.code == code)
                .findFirst()
                .orElseThrow(() -> FileRefusal.of(
                        "a tensor has the element type %d. Only float, double, int32, int64, bool and string are allowed."
                                .formatted(code)));
    }

    public boolean isFloatingPoint() {
        return this == FLOAT || this == DOUBLE;
    }
}
