package dev.nextbest.decisioning.ml.onnx.inspection;

import ai.onnx.proto.OnnxMl.GraphProto;
import ai.onnx.proto.OnnxMl.ModelProto;
import ai.onnx.proto.OnnxMl.NodeProto;
import ai.onnx.proto.OnnxMl.OperatorSetIdProto;
import ai.onnx.proto.OnnxMl.TensorProto;
import ai.onnx.proto.OnnxMl.ValueInfoProto;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/** Checks a file, and writes a new one from only the parts that were checked and that the probabilities depend on. */
public final class OnnxInspector {
    public static final int MAX_BYTES = 16 << 20;
    public static final int MAX_FEATURES = 1000;

    /** In bytes, for a text in the file and for the value of a feature. */
    public static final int MAX_TEXT = BoundedModelParser.MAX_TEXT_BYTES;

    static final int MAX_CLASSES = 1000;

    /** For one row. Each element that is written counts, so this bounds the memory of a run too. */
    private static final long MAX_WORK = 20_000_000;

    private static final int WORK_PER_NODE = 1000;
    private static final int WORK_PER_INPUT = 2000;
    private static final int WORK_PER_RUN = 10_000;

    /** Nothing of a later version of the format is copied. */
    private static final int IR_VERSION = 8;

    /** The newest that the runtime has for the allowed operators, whose meaning later ones do not change. */
    private static final Map<String, Long> NEWEST_OPSETS = Map.of("", 23L, OnnxOperators.ML_DOMAIN, 4L);

    /** @param model the only bytes that the runtime may be given; its one output is the probabilities */
    @SuppressWarnings("ArrayRecordComponent") // On its way to the runtime and the database.
    public record Inspected(byte[] model, OnnxSignature signature) {}

    private final Map<String, TensorSpec> tensors = new HashMap<>();
    private final GraphProto.Builder checked = GraphProto.newBuilder().setName("model");
    private double work = WORK_PER_RUN;

    private OnnxInspector() {}

    /**
     * Throws a 400 that says why a file cannot be used.
     *
     * @param features how many the tenant has named
     */
    public static Inspected inspect(byte[] file, int features) {
        ModelProto model = BoundedModelParser.parse(file);
        if (model.getGraph().getNodeCount() == 0) {
            throw FileRefusal.of("it is not an ONNX model, or its graph is empty.");
        }
        return new OnnxInspector().inspect(model, features);
    }

    private Inspected inspect(ModelProto model, int features) {
        GraphIndex index = new GraphIndex(model.getGraph());
        ProbabilityOutput output = ProbabilityOutput.of(model.getGraph(), index);
        List<NodeProto> nodes = index.nodesFor(output.name());
        List<OnnxSignature.OnnxInput> inputs = addInputs(RowInputs.of(index.inputs(), features));
        addWeights(model.getGraph().getInitializerList(), nodes);
        nodes.forEach(this::addNode);
        TensorSpec probabilities = tensors.get(output.name());
        if (nodes.isEmpty()
                || probabilities == null
                || !probabilities.type().isFloatingPoint()
                || probabilities.elements() > MAX_CLASSES) {
            throw FileRefusal.of("the model's output is not a probability for each of up to 1,000 classes.");
        }
        checked.addOutput(ValueInfoProto.newBuilder().setName(output.name()));
        return new Inspected(
                serialize(model),
                new OnnxSignature(
                        inputs,
                        output.classes(nodes, (int) probabilities.elements()),
                        nodes.stream().anyMatch(OnnxOperators::handlesMissing),
                        (long) work));
    }

    private List<OnnxSignature.OnnxInput> addInputs(Map<String, TensorSpec> inputs) {
        if (inputs.values().stream().mapToLong(TensorSpec::elements).sum() > MAX_FEATURES) {
            throw FileRefusal.overLimit(MAX_FEATURES, "features");
        }
        tensors.putAll(inputs);
        inputs.forEach((name, spec) -> checked.addInput(RowInputs.declare(name, spec)));
        work += (double) WORK_PER_INPUT * inputs.size();
        return inputs.entrySet().stream()
                .map(input -> new OnnxSignature.OnnxInput(
                        input.getKey(), input.getValue().type(), (int)
                                input.getValue().elements()))
                .toList();
    }

    private void addWeights(List<TensorProto> weights, List<NodeProto> nodes) {
        Set<String> read =
                nodes.stream().flatMap(node -> node.getInputList().stream()).collect(Collectors.toSet());
        for (TensorProto tensor : weights) {
            if (read.contains(tensor.getName())) {
                tensors.put(tensor.getName(), StoredTensors.check(tensor));
                checked.addInitializer(tensor);
            }
        }
    }

    private void addNode(NodeProto node) {
        OperatorCall call = new OperatorCall(node, tensors);
        int outputs = OnnxOperators.isClassifier(node) ? 2 : 1;
        call.require(node.getOutputCount() == outputs, "must have exactly %d outputs".formatted(outputs));
        TensorSpec result = OnnxOperators.ruleOf(node).apply(call);
        tensors.put(node.getOutput(outputs - 1), result);
        // The label that a classifier also writes may be a text.
        double texts = outputs == 2 ? result.dims().get(0) : 0;
        double perElement = result.type() == ElementType.STRING ? MAX_TEXT : OnnxOperators.WORK_PER_ELEMENT;
        work += WORK_PER_NODE + call.work() + result.elements() * perElement + texts * MAX_TEXT;
        if (work > MAX_WORK) {
            throw FileRefusal.overLimit(MAX_WORK, "multiplications, or the like, for one prediction");
        }
        checked.addNode(node.toBuilder().clearName().setDomain(domainOf(node.getDomain())));
    }

    private byte[] serialize(ModelProto original) {
        ModelProto.Builder model =
                ModelProto.newBuilder().setIrVersion(IR_VERSION).setGraph(checked);
        NEWEST_OPSETS.forEach((domain, newest) -> original.getOpsetImportList().stream()
                .filter(opset -> domainOf(opset.getDomain()).equals(domain))
                .mapToLong(OperatorSetIdProto::getVersion)
                .max()
                .ifPresent(version -> model.addOpsetImportBuilder()
                        .setDomain(domain)
                        .setVersion(Math.max(1, Math.min(version, newest)))));
        return model.build().toByteArray();
    }

    private static String domainOf(String written) {
        return written.equals("ai.onnx") ? "" : written;
    }
}
