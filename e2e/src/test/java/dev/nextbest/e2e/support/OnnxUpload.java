package dev.nextbest.e2e.support;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import ai.onnx.proto.OnnxMl.AttributeProto;
import ai.onnx.proto.OnnxMl.AttributeProto.AttributeType;
import ai.onnx.proto.OnnxMl.GraphProto;
import ai.onnx.proto.OnnxMl.ModelProto;
import ai.onnx.proto.OnnxMl.TensorProto;
import com.google.protobuf.ByteString;
import java.net.http.HttpRequest;
import java.util.List;

/** Imports a logistic regression over two features, written as skl2onnx would. */
public final class OnnxUpload {
    private OnnxUpload() {}

    /** Its probability of class 1 is σ(first × x0 + second × x1). */
    public static byte[] logisticRegression(float first, float second) {
        ModelProto.Builder model = ModelProto.newBuilder().setIrVersion(8);
        model.addOpsetImportBuilder().setDomain("ai.onnx.ml").setVersion(1);
        GraphProto.Builder graph = model.getGraphBuilder();
        graph.addInputBuilder()
                .setName("X")
                .getTypeBuilder()
                .getTensorTypeBuilder()
                .setElemType(TensorProto.DataType.FLOAT_VALUE);
        graph.addOutputBuilder().setName("probabilities");
        graph.addNodeBuilder()
                .setDomain("ai.onnx.ml")
                .setOpType("LinearClassifier")
                .addInput("X")
                .addAllOutput(List.of("label", "probabilities"))
                .addAttribute(attribute("classlabels_ints", AttributeType.INTS).addAllInts(List.of(0L, 1L)))
                .addAttribute(attribute("coefficients", AttributeType.FLOATS)
                        .addAllFloats(List.of(-first, -second, first, second)))
                .addAttribute(attribute("intercepts", AttributeType.FLOATS).addAllFloats(List.of(0f, 0f)))
                .addAttribute(
                        attribute("post_transform", AttributeType.STRING).setS(ByteString.copyFromUtf8("LOGISTIC")));
        return model.build().toByteArray();
    }

    /** @param fields the form's others; what is not a text is sent as JSON */
    public static Reply send(Api api, byte[] file, String fields) {
        StringBuilder form = new StringBuilder();
        Api.json(fields)
                .forEachEntry((name, value) ->
                        form.append("--part\r\nContent-Disposition: form-data; name=\"%s\"\r\n\r\n%s\r\n"
                                .formatted(name, value.isString() ? value.asString() : value)));
        form.append("--part\r\nContent-Disposition: form-data; name=\"file\"; filename=\"model.onnx\"\r\n\r\n")
                .append(new String(file, ISO_8859_1))
                .append("\r\n--part--\r\n");
        return api.send(
                "POST",
                "/models/import",
                "multipart/form-data; boundary=part",
                HttpRequest.BodyPublishers.ofString(form.toString(), ISO_8859_1));
    }

    private static AttributeProto.Builder attribute(String name, AttributeType type) {
        return AttributeProto.newBuilder().setName(name).setType(type);
    }
}
