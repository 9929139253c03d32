package dev.nextbest.decisioning.ml.onnx.inspection;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import ai.onnx.proto.OnnxMl.FunctionProto;
import ai.onnx.proto.OnnxMl.ModelProto;
import ai.onnx.proto.OnnxMl.TensorProto;
import com.google.protobuf.ByteString;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Message;
import dev.nextbest.common.error.ApiException;
import dev.nextbest.decisioning.ml.onnx.OnnxSession;
import dev.nextbest.decisioning.ml.scoring.ScoringFailure;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class OnnxInspectorTest {
    private static final int ROUNDS = Integer.getInteger("nextbest.onnx.rounds", 3000);
    private static final long[] AWKWARD = {0, 1, -1, 2, 3, -2, 7, 1000, Integer.MAX_VALUE, 1L << 32, Long.MIN_VALUE};

    @Test
    void refusesWhatIsNotAModel() {
        refused("PK, and then text".getBytes(UTF_8), "not an ONNX model");
        refused(new byte[0], "not an ONNX model");
        byte[] whole = TestGraph.logisticRegression().build().toByteArray();
        refused(Arrays.copyOf(whole, whole.length / 2), "cut short");
    }

    @Test
    void refusesOperatorsOutsideTheListEvenWhereNothingReadsThem() {
        refused(row().node("Sigmoid X > y").node("Tile X X > unused").file("y"), "\"Tile\" is not allowed");
        ModelProto.Builder foreign = row().node("Sigmoid X > y").model("y");
        foreign.getGraphBuilder().getNodeBuilder(0).setDomain("com.microsoft");
        refused(foreign, "com.microsoft.Sigmoid");
    }

    @Test
    void refusesSubgraphsFunctionsAndExternalData() {
        ModelProto.Builder looping = row().node("Sigmoid X > y").model("y");
        looping.getGraphBuilder().getNodeBuilder(0).addAttributeBuilder().getGBuilder();
        refused(looping, "subgraph");
        refused(TestGraph.logisticRegression().addFunctions(FunctionProto.getDefaultInstance()), "functions");
        ModelProto.Builder external = TestGraph.network(ElementType.FLOAT);
        TensorProto.Builder weights = external.getGraphBuilder().getInitializerBuilder(0);
        weights.setDataLocation(TensorProto.DataLocation.EXTERNAL);
        refused(external, "external data");
        weights.clearDataLocation().addExternalDataBuilder().setKey("location").setValue("weights.bin");
        refused(external, "external data");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            nodes_truenodeids=[1,      | nodes_truenodeids=[0,      | cycle
            nodes_falsenodeids=[2,     | nodes_falsenodeids=[9,     | does not exist
            nodes_falsenodeids=[2,     | nodes_falsenodeids=[1,     | cannot be reached
            nodes_featureids=[0,       | nodes_featureids=[-1,      | reads a feature
            nodes_featureids=[0,       | nodes_featureids=[2,       | reads a feature
            nodes_featureids=[0,       | nodes_featureids=[         | too few nodes_featureids
            nodes_nodeids=[0,1,        | nodes_nodeids=[0,0,        | one id
            class_ids=[0,              | class_ids=[2,              | class that does not exist
            class_nodeids=[1,          | class_nodeids=[2,          | without a weight
            BRANCH_LT                  | BRANCH_MEMBER              | unknown kind
            post_transform=LOGISTIC    | base_values=[0.0,0,0]      | too many base_values
            """)
    void refusesUnsoundTrees(String sound, String unsound, String reason) {
        refused(TestGraph.booster(TestGraph.trees().replace(sound, unsound)), reason);
    }

    @Test
    void refusesWhatTheRuntimeWouldNotSurvive() {
        refused(
                row().node("Cast X to=7 > n")
                        .node("Div n n > q")
                        .node("Cast q to=1 > y")
                        .file("y"),
                "floating-point");
        refused(row().integers("i", -5).node("ArrayFeatureExtractor X i > y").file("y"), "out of range");
        refused(
                row().node("LinearClassifier X classlabels_ints=[0,1] coefficients=[1.0] intercepts=[0.0] > l y")
                        .file("y"),
                "has 1 coefficients, but needs 2");
        refused(
                row().weights("w", ElementType.FLOAT, List.of(2, 9), 1)
                        .node("MatMul X w > y")
                        .file("y"),
                "does not fit");
        refused(row().node("Add X b > a").node("Relu a > b").file("b"), "cycle");
    }

    @Test
    void refusesSmallFilesThatTakeMuchTimeOrMemory() {
        TestGraph doubling = row().node("Identity X > t0");
        IntStream.range(0, 40).forEach(i -> doubling.node("Concat t%d t%d axis=1 > t%d".formatted(i, i, i + 1)));
        refused(doubling.node("ReduceMax t40 > y").file("y"), "past the limit");
        TestGraph cubic = row().weights("w", ElementType.FLOAT, List.of(500, 1), new double[500])
                .node("Transpose w > across")
                .node("Add w across > square")
                .node("MatMul square square > product")
                .node("ReduceMax product > y");
        refused(cubic.file("y"), "20,000,000 multiplications");
        refused(
                row().node("Cast X to=7 > shape").node("Reshape X shape > y").file("y"),
                "needs constant whole numbers");
        TestGraph crowded = row();
        IntStream.range(0, 100_000).forEach(i -> crowded.graph.addValueInfoBuilder());
        refused(crowded.file("X"), "100,000 nodes, attributes");
    }

    /** The limits on time and memory hold only if the inspected shapes are the runtime's. */
    @Test
    void theRuntimeAgreesAboutEveryShape() {
        Random random = new Random(23);
        Set<String> confirmed = new HashSet<>();
        for (int round = 0; round < 4 * ROUNDS; round++) {
            RandomOperatorCall call = new RandomOperatorCall(random);
            call.inspectedShape()
                    .ifPresent(expected -> run(call.shapeModel(), 1).ifPresent(actual -> {
                        assertThat(DoubleStream.of(actual).skip(1).mapToObj(dim -> (long) dim))
                                .as(call::toString)
                                .isEqualTo(expected);
                        confirmed.add(call.operator());
                    }));
        }
        assertThat(confirmed).containsExactlyInAnyOrderElementsOf(RandomOperatorCall.operators());
    }

    /** A crash in native code would end this test's process. */
    @Test
    void aDamagedFileIsRefusedOrRunsSafely() {
        List<ModelProto> sound = Stream.of(
                        TestGraph.logisticRegression(),
                        TestGraph.booster(TestGraph.trees()),
                        TestGraph.network(ElementType.FLOAT),
                        TestGraph.pipeline(),
                        TestGraph.supportVectors())
                .map(ModelProto.Builder::build)
                .toList();
        Random random = new Random(Long.getLong("nextbest.fuzz.seed", 32));
        int ran = 0;
        for (int round = 0; round < ROUNDS; round++) {
            Message model = sound.get(round % sound.size());
            for (int changes = 1 + random.nextInt(3); changes > 0; changes--) {
                model = damaged(model, random);
            }
            byte[] file = model.toByteArray();
            if (file.length > 0 && random.nextInt(4) == 0) {
                file[random.nextInt(file.length)] = (byte) random.nextInt(256);
            }
            ran += run(file, 2).isPresent() ? 1 : 0;
        }
        assertThat(ran).isBetween(ROUNDS / 20, ROUNDS / 2);
    }

    @Test
    void theManualListsExactlyTheAllowedOperators() throws IOException {
        String manual = Files.readString(Path.of("../docs/external-models.md"));
        String section = manual.split("### Operators", -1)[1].split("\n#", -1)[0];
        assertThat(section.lines()
                        .filter(line -> line.startsWith("| `ai.onnx"))
                        .flatMap(line -> Stream.of(line.split(" ?\\| ?", -1)[2].split(", ", -1))))
                .containsExactlyInAnyOrderElementsOf(
                        Stream.concat(OnnxOperators.standardNames().stream(), OnnxOperators.mlNames().stream())
                                .toList());
    }

    /** Changes, drops or repeats one value somewhere in it. */
    private static Message damaged(Message message, Random random) {
        List<FieldDescriptor> fields = List.copyOf(message.getAllFields().keySet());
        List<FieldDescriptor> nested = fields.stream()
                .filter(field -> Set.of("graph", "node", "attribute").contains(field.getName()))
                .toList();
        List<FieldDescriptor> choice = nested.isEmpty() || random.nextInt(4) == 0 ? fields : nested;
        if (choice.isEmpty()) {
            return message;
        }
        FieldDescriptor field = choice.get(random.nextInt(choice.size()));
        if (!field.isRepeated()) {
            return message.toBuilder()
                    .setField(field, other(message.getField(field), random))
                    .build();
        }
        List<Object> items = new ArrayList<>((List<?>) message.getField(field));
        int at = random.nextInt(items.size());
        switch (random.nextInt(8)) {
            case 0 -> items.remove(at);
            case 1 -> items.add(items.get(at));
            case 2 -> Collections.swap(items, 0, at);
            default -> items.set(at, other(items.get(at), random));
        }
        return message.toBuilder().setField(field, items).build();
    }

    private static Object other(Object value, Random random) {
        long number = AWKWARD[random.nextInt(AWKWARD.length)];
        if (value instanceof Message inner) {
            return damaged(inner, random);
        }
        List<Object> replacements = List.of(
                number,
                (int) number,
                number == 7 ? Float.NaN : (float) number,
                List.of("", "X", "label", "probabilities", "Div", "Scaler").get(random.nextInt(6)),
                ByteString.copyFromUtf8(
                        List.of("LEAF", "BRANCH_EQ", "SOFTMAX", "NONE", "").get(random.nextInt(5))));
        return replacements.stream()
                .filter(replacement -> replacement.getClass() == value.getClass())
                .findFirst()
                .orElse(value);
    }

    /** Empty if inspection or the runtime refuses it, which each must do in its proper way. */
    private static Optional<double[]> run(byte[] file, int features) {
        try (OnnxSession session =
                OnnxSession.open(OnnxInspector.inspect(file, features).model())) {
            return Optional.of(session.run(session.blankRow()));
        } catch (ApiException | ScoringFailure refused) {
            return Optional.empty();
        }
    }

    private static TestGraph row() {
        return new TestGraph().input("X", ElementType.FLOAT, -1, 2);
    }

    private static void refused(ModelProto.Builder model, String reason) {
        refused(model.build().toByteArray(), reason);
    }

    private static void refused(byte[] file, String reason) {
        assertThatThrownBy(() -> OnnxInspector.inspect(file, 2))
                .isInstanceOf(ApiException.class)
                .hasMessageContaining(reason);
    }
}
