package dev.nextbest.decisioning.ml.onnx.inspection;

import ai.onnx.proto.OnnxMl.ModelProto;
import com.google.protobuf.CodedInputStream;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.DiscardUnknownFieldsParser;
import com.google.protobuf.WireFormat;
import java.io.IOException;
import java.util.Map;

/**
 * Parses a file after a pass that allocates nothing. Two bytes of a file can become an object of a hundred, so its size
 * alone does not bound the heap that it takes. The same pass finds what is refused wherever it stands.
 */
final class BoundedModelParser {
    static final int MAX_TEXT_BYTES = 1000;
    private static final int MAX_MESSAGES = 100_000;
    private static final int MAX_TEXTS = 600_000;
    private static final int MAX_NUMBERS = 5_000_000;
    private static final int MAX_NESTING = 16;

    private static final String EXTERNAL = "external data. Save the model as one file";
    private static final String SUBGRAPH = "a subgraph, as loops and branches have";
    private static final Map<String, String> REFUSED = Map.of(
            "external_data", EXTERNAL,
            "g", SUBGRAPH,
            "graphs", SUBGRAPH,
            "functions", "functions of its own. Export it with them inlined",
            "sparse_initializer", "a sparse tensor",
            "sparse_tensor", "a sparse tensor",
            "sparse_tensors", "a sparse tensor",
            "tensors", "a list of tensors",
            "segment", "a tensor in segments");

    private final CodedInputStream in;
    private int messages;
    private int texts;
    private int numbers;

    private BoundedModelParser(byte[] file) {
        this.in = CodedInputStream.newInstance(file);
    }

    /** Fields that are not known are dropped, so that they cannot reach the runtime unchecked. */
    static ModelProto parse(byte[] file) {
        try {
            new BoundedModelParser(file).scan(ModelProto.getDescriptor(), 0);
            return DiscardUnknownFieldsParser.wrap(ModelProto.parser()).parseFrom(file);
        } catch (IOException malformed) {
            throw FileRefusal.of("it is not an ONNX model, or it is cut short.");
        }
    }

    private void scan(Descriptor type, int nesting) throws IOException {
        for (int tag = in.readTag(); tag != 0; tag = in.readTag()) {
            FieldDescriptor field = type.findFieldByNumber(WireFormat.getTagFieldNumber(tag));
            int wireType = WireFormat.getTagWireType(tag);
            if (wireType == WireFormat.WIRETYPE_START_GROUP || wireType == WireFormat.WIRETYPE_END_GROUP) {
                throw new IOException("ONNX has no groups");
            }
            if (field != null && wireType == WireFormat.WIRETYPE_LENGTH_DELIMITED) {
                int outer = in.pushLimit(in.readRawVarint32());
                scanContent(field, nesting);
                in.popLimit(outer);
            } else {
                in.skipField(tag);
                numbers++;
            }
            checkCounts();
        }
    }

    private void scanContent(FieldDescriptor field, int nesting) throws IOException {
        if (REFUSED.containsKey(field.getName())) {
            throw FileRefusal.of("the model has %s.".formatted(REFUSED.get(field.getName())));
        }
        switch (field.getJavaType()) {
            case MESSAGE -> {
                if (nesting == MAX_NESTING) {
                    throw FileRefusal.overLimit(MAX_NESTING, "levels of nesting");
                }
                messages++;
                scan(field.getMessageType(), nesting + 1);
            }
            case STRING, BYTE_STRING -> skipText(field);
            case FLOAT, DOUBLE -> in.skipRawBytes(in.getBytesUntilLimit());
            case INT, LONG, BOOLEAN, ENUM -> {
                while (!in.isAtEnd()) {
                    in.readRawVarint64();
                    numbers++;
                }
            }
        }
    }

    private void skipText(FieldDescriptor field) throws IOException {
        boolean isValue = field.getJavaType() == FieldDescriptor.JavaType.BYTE_STRING
                && !field.getName().equals("raw_data");
        if (isValue && in.getBytesUntilLimit() > MAX_TEXT_BYTES) {
            throw FileRefusal.overLimit(MAX_TEXT_BYTES, "bytes in a text");
        }
        texts++;
        in.skipRawBytes(in.getBytesUntilLimit());
    }

    private void checkCounts() {
        if (messages > MAX_MESSAGES) {
            throw FileRefusal.overLimit(MAX_MESSAGES, "nodes, attributes, tensors and other parts");
        }
        if (texts > MAX_TEXTS) {
            throw FileRefusal.overLimit(MAX_TEXTS, "names and texts");
        }
        if (numbers > MAX_NUMBERS) {
            throw FileRefusal.overLimit(MAX_NUMBERS, "numbers in lists");
        }
    }
}
