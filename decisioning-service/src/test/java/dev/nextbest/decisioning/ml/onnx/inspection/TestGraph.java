package dev.nextbest.decisioning.ml.onnx.inspection;

import ai.onnx.proto.OnnxMl.AttributeProto;
import ai.onnx.proto.OnnxMl.AttributeProto.AttributeType;
import ai.onnx.proto.OnnxMl.GraphProto;
import ai.onnx.proto.OnnxMl.ModelProto;
import ai.onnx.proto.OnnxMl.NodeProto;
import ai.onnx.proto.OnnxMl.TensorProto;
import ai.onnx.proto.OnnxMl.TensorShapeProto;
import ai.onnx.proto.OnnxMl.TypeProto;
import com.google.protobuf.ByteString;
import java.util.List;
import java.util.Set;

/** Writes ONNX files, in the shapes that exporters give them. */
public final class TestGraph {
    private static final Set<String> ML = OnnxOperators.mlNames();

    final GraphProto.Builder graph = GraphProto.newBuilder();
    private int opset = 17;

    /** @param dims -1 for one that is left open */
    public TestGraph input(String name, ElementType type, long... dims) {
        TypeProto.Tensor.Builder tensor =
                graph.addInputBuilder().setName(name).getTypeBuilder().getTensorTypeBuilder();
        tensor.setElemType(type.code).getShapeBuilder();
        for (long dim : dims) {
            TensorShapeProto.Dimension.Builder added = tensor.getShapeBuilder().addDimBuilder();
            if (dim < 0) {
                added.setDimParam("N");
            } else {
                added.setDimValue(dim);
            }
        }
        return this;
    }

    public TestGraph weights(String name, ElementType type, List<Integer> dims, double... values) {
        TensorProto.Builder tensor = graph.addInitializerBuilder().setName(name).setDataType(type.code);
        dims.forEach(tensor::addDims);
        for (double value : values) {
            switch (type) {
                case FLOAT -> tensor.addFloatData((float) value);
                case DOUBLE -> tensor.addDoubleData(value);
                case INT64 -> tensor.addInt64Data((long) value);
                case INT32, BOOL -> tensor.addInt32Data((int) value);
                case STRING -> tensor.addStringData(ByteString.copyFromUtf8(String.valueOf(value)));
            }
        }
        return this;
    }

    public TestGraph integers(String name, double... values) {
        return weights(name, ElementType.INT64, List.of(values.length), values);
    }

    /** @param line such as "Add a b > sum", with the attributes as {@code name=1}, {@code name=[0.5,1.0]} or {@code name=TEXT} */
    public TestGraph node(String line) {
        String[] sides = line.split(" > ", -1);
        List<String> words = List.of(sides[0].split(" ", -1));
        NodeProto.Builder node = graph.addNodeBuilder()
                .setOpType(words.get(0))
                .setDomain(ML.contains(words.get(0)) ? OnnxOperators.ML_DOMAIN : "")
                .addAllOutput(List.of(sides[1].split(" ", -1)));
        for (String word : words.subList(1, words.size())) {
            String[] parts = word.split("=", -1);
            if (parts.length == 1) {
                node.addInput(word);
            } else {
                node.addAttribute(attribute(parts[0], parts[1]));
            }
        }
        return this;
    }

    public TestGraph labelOutput(String name) {
        graph.addOutputBuilder()
                .setName(name)
                .getTypeBuilder()
                .getTensorTypeBuilder()
                .setElemType(ElementType.INT64.code);
        return this;
    }

    public TestGraph opset(int version) {
        opset = version;
        return this;
    }

    public ModelProto.Builder model(String output) {
        ModelProto.Builder model = ModelProto.newBuilder().setIrVersion(13).setGraph(graph);
        model.getGraphBuilder().addOutputBuilder().setName(output);
        model.addOpsetImportBuilder().setVersion(opset);
        model.addOpsetImportBuilder().setDomain(OnnxOperators.ML_DOMAIN).setVersion(3);
        return model;
    }

    public byte[] file(String output) {
        return model(output).build().toByteArray();
    }

    /** As skl2onnx writes a logistic regression: σ(0.5 + x0 − 2 x1) for "yes". */
    public static ModelProto.Builder logisticRegression() {
        return new TestGraph()
                .input("X", ElementType.FLOAT, -1, 2)
                .node("LinearClassifier X classlabels_strings=[no,yes] coefficients=[-1.0,2.0,1.0,-2.0]"
                        + " intercepts=[-0.5,0.5] multi_class=0 post_transform=LOGISTIC > label raw")
                .node("Normalizer raw norm=L1 > probabilities")
                .node("ZipMap probabilities classlabels_strings=[no,yes] > output_probability")
                .labelOutput("label")
                .model("output_probability");
    }

    /** As a booster's converter writes two trees: σ of −1 or 1 by x0 ≤ 5 (true if missing), plus 0 or 0.5 by x1 &lt; 0. */
    public static String trees() {
        return "TreeEnsembleClassifier X classlabels_int64s=[0,1] post_transform=LOGISTIC"
                + " nodes_treeids=[0,0,0,1,1,1] nodes_nodeids=[0,1,2,0,1,2] nodes_featureids=[0,0,0,1,0,0]"
                + " nodes_modes=[BRANCH_LEQ,LEAF,LEAF,BRANCH_LT,LEAF,LEAF] nodes_values=[5.0,0,0,0,0,0]"
                + " nodes_truenodeids=[1,0,0,1,0,0] nodes_falsenodeids=[2,0,0,2,0,0]"
                + " nodes_missing_value_tracks_true=[1,0,0,0,0,0]"
                + " class_treeids=[0,0,1,1] class_nodeids=[1,2,1,2] class_ids=[0,0,0,0] class_weights=[-1.0,1,0,0.5]"
                + " > label probabilities";
    }

    /** As LightGBM's converter wraps them. */
    public static ModelProto.Builder booster(String trees) {
        return new TestGraph()
                .input("X", ElementType.FLOAT, -1, 2)
                .node(trees)
                .node("Identity probabilities > copy")
                .node("ZipMap copy classlabels_int64s=[0,1] > map")
                .node("Identity map > out")
                .labelOutput("label")
                .model("out");
    }

    /** As PyTorch writes a network with a view: σ(relu(x0 + x1) − 2 relu(x0 − x1) + 0.25), in one column. */
    public static ModelProto.Builder network(ElementType type) {
        return new TestGraph()
                .input("x", type, -1, 2)
                .weights("w1", type, List.of(2, 2), 1, 1, 1, -1)
                .weights("w2", type, List.of(2, 1), 1, -2)
                .weights("b2", type, List.of(1), 0.25)
                .node("Shape x > shape")
                .node("Constant value_int=0 > zero")
                .node("Gather shape zero axis=0 > rows")
                .integers("first", 0)
                .integers("rest", -1)
                .node("Unsqueeze rows first > listed")
                .node("Concat listed rest axis=0 > target")
                .node("Reshape x target > flat")
                .node("Gemm flat w1 transB=1 > hidden")
                .node("Relu hidden > active")
                .node("MatMul active w2 > sum")
                .node("Add sum b2 > logit")
                .node("Sigmoid logit > y")
                .model("y");
    }

    /** As skl2onnx writes a pipeline over named columns: σ(2 for "gold" + (age − 40) / 10 + visits), with 40 for no age. */
    public static ModelProto.Builder pipeline() {
        return new TestGraph()
                .input("tier", ElementType.STRING, -1, 1)
                .input("age", ElementType.FLOAT, -1, 1)
                .input("visits", ElementType.INT64, -1, 1)
                .integers("shape", -1, 2)
                .integers("column", 0)
                .node("OneHotEncoder tier cats_strings=[basic,gold] zeros=1 > hot")
                .node("Reshape hot shape > tiers")
                .node("Imputer age imputed_value_floats=[40.0] replaced_value_float=NaN > filled")
                .node("Scaler filled offset=[40.0] scale=[0.1] > scaled")
                .node("Cast visits to=1 > counted")
                .node("ArrayFeatureExtractor counted column > chosen")
                .node("Concat tiers scaled chosen axis=1 > all")
                .node("LinearClassifier all classlabels_ints=[-1,1] coefficients=[0.0,-2,-1,-1,0,2,1,1]"
                        + " intercepts=[0.0,0] post_transform=LOGISTIC > label probabilities")
                .labelOutput("label")
                .model("probabilities");
    }

    /** Two support vectors, one for each class. */
    public static ModelProto.Builder supportVectors() {
        return new TestGraph()
                .input("X", ElementType.FLOAT, -1, 2)
                .node("SVMClassifier X classlabels_ints=[0,1] kernel_type=RBF kernel_params=[0.5,0,3]"
                        + " vectors_per_class=[1,1] support_vectors=[0.0,0,1,1] coefficients=[1.0,-1] rho=[0.0]"
                        + " prob_a=[-2.0] prob_b=[0.0] > label probabilities")
                .model("probabilities");
    }

    private static AttributeProto attribute(String name, String text) {
        AttributeProto.Builder attribute = AttributeProto.newBuilder().setName(name);
        List<String> items = List.of(text.replaceAll("[\\[\\]]", "").split(",", -1));
        boolean list = text.startsWith("[");
        if (items.get(0).matches("-?\\d+")) {
            List<Long> values = items.stream().map(Long::valueOf).toList();
            (list ? attribute.addAllInts(values) : attribute.setI(values.get(0)))
                    .setType(list ? AttributeType.INTS : AttributeType.INT);
        } else if (items.get(0).matches("-?[\\d.]+|NaN")) {
            List<Float> values = items.stream().map(Float::valueOf).toList();
            (list ? attribute.addAllFloats(values) : attribute.setF(values.get(0)))
                    .setType(list ? AttributeType.FLOATS : AttributeType.FLOAT);
        } else {
            List<ByteString> values =
                    items.stream().map(ByteString::copyFromUtf8).toList();
            (list ? attribute.addAllStrings(values) : attribute.setS(values.get(0)))
                    .setType(list ? AttributeType.STRINGS : AttributeType.STRING);
        }
        return attribute.build();
    }
}
