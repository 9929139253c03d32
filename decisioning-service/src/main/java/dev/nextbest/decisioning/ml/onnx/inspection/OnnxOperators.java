package dev.nextbest.decisioning.ml.onnx.inspection;

import ai.onnx.proto.OnnxMl.NodeProto;
import dev.nextbest.common.text.Text;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;

/** The operators that a model may use, each with the rule that checks a node and gives its result. */
final class OnnxOperators {
    static final String ML_DOMAIN = "ai.onnx.ml";
    static final String ZIP_MAP = "ZipMap";

    /** What writing one number costs, in multiplications. */
    static final int WORK_PER_ELEMENT = 5;

    private static final Map<String, Function<OperatorCall, TensorSpec>> STANDARD = new HashMap<>();
    private static final Map<String, Function<OperatorCall, TensorSpec>> ML = new HashMap<>();

    static {
        standard(
                ArithmeticRules::elementwise,
                "Abs Ceil Celu Clip Elu Erf Exp Floor Gelu HardSigmoid HardSwish LeakyRelu Log Mish Neg Not Reciprocal"
                        + " Relu Round Selu Sigmoid Sign Softplus Softsign Sqrt Tanh");
        standard(ArithmeticRules::broadcast, "Add Max Mean Min Mul PRelu Sub Sum");
        standard(ArithmeticRules::floatingPointOnly, "Div Pow");
        standard(ArithmeticRules::test, "And Equal Greater GreaterOrEqual IsInf IsNaN Less LessOrEqual Or Xor");
        standard(ArithmeticRules::where, "Where");
        standard(ArithmeticRules::softmax, "LogSoftmax Softmax");
        standard(ArithmeticRules::cast, "Cast");
        standard(ArithmeticRules::matMul, "MatMul");
        standard(ArithmeticRules::gemm, "Gemm");
        standard(
                ArithmeticRules::reduce,
                "ReduceL1 ReduceL2 ReduceLogSumExp ReduceMax ReduceMean ReduceMin ReduceProd ReduceSum ReduceSumSquare");
        standard(ArithmeticRules::argMax, "ArgMax ArgMin");
        standard(ArithmeticRules::batchNormalization, "BatchNormalization");
        standard(ArithmeticRules::layerNormalization, "LayerNormalization");
        standard(call -> call.input(0), "Identity");
        standard(LayoutRules::constant, "Constant");
        standard(LayoutRules::shape, "Shape");
        standard(LayoutRules::reshape, "Reshape");
        standard(LayoutRules::flatten, "Flatten");
        standard(LayoutRules::squeeze, "Squeeze");
        standard(LayoutRules::unsqueeze, "Unsqueeze");
        standard(LayoutRules::transpose, "Transpose");
        standard(LayoutRules::concat, "Concat");
        standard(LayoutRules::gather, "Gather");
        standard(LayoutRules::slice, "Slice");
        standard(LayoutRules::oneHot, "OneHot");
        ML.put("ArrayFeatureExtractor", MlOperatorRules::arrayFeatureExtractor);
        ML.put("Binarizer", ArithmeticRules::elementwise);
        ML.put("FeatureVectorizer", MlOperatorRules::featureVectorizer);
        ML.put("Imputer", MlOperatorRules::imputer);
        ML.put("LabelEncoder", MlOperatorRules::labelEncoder);
        ML.put("LinearClassifier", MlOperatorRules::linearClassifier);
        ML.put("LinearRegressor", MlOperatorRules::linearRegressor);
        ML.put("Normalizer", MlOperatorRules::normalizer);
        ML.put("OneHotEncoder", MlOperatorRules::oneHotEncoder);
        ML.put("SVMClassifier", MlOperatorRules::svmClassifier);
        ML.put("Scaler", MlOperatorRules::scaler);
        ML.put("TreeEnsembleClassifier", MlOperatorRules::treeClassifier);
        ML.put("TreeEnsembleRegressor", MlOperatorRules::treeRegressor);
        ML.put(ZIP_MAP, call -> {
            throw call.refusal("may only give an output of the model");
        });
    }

    private OnnxOperators() {}

    /** Throws a 400 for an operator that is not allowed. */
    static Function<OperatorCall, TensorSpec> ruleOf(NodeProto node) {
        Function<OperatorCall, TensorSpec> rule = switch (node.getDomain()) {
            case "", "ai.onnx" -> STANDARD.get(node.getOpType());
            case ML_DOMAIN -> ML.get(node.getOpType());
            default -> null;
        };
        if (rule == null) {
            String name = node.getDomain().isEmpty() ? node.getOpType() : node.getDomain() + "." + node.getOpType();
            throw FileRefusal.of(
                    "the operator %s is not allowed. Export the model without it, or serve it as an external_endpoint."
                            .formatted(Text.quote(name)));
        }
        return rule;
    }

    /** Its outputs are the label and then the probabilities. Every other operator has one. */
    static boolean isClassifier(NodeProto node) {
        return node.getOpType().endsWith("Classifier");
    }

    /** Whether it has its own way with a missing number. Other operators would turn NaN into an arbitrary score. */
    static boolean handlesMissing(NodeProto node) {
        return Set.of("Imputer", "IsNaN", "TreeEnsembleClassifier", "TreeEnsembleRegressor")
                .contains(node.getOpType());
    }

    static Set<String> standardNames() {
        return STANDARD.keySet();
    }

    static Set<String> mlNames() {
        return ML.keySet();
    }

    private static void standard(Function<OperatorCall, TensorSpec> rule, String names) {
        for (String name : names.split(" ", -1)) {
            STANDARD.put(name, rule);
        }
    }
}
