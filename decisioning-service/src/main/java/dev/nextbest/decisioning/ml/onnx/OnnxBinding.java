package dev.nextbest.decisioning.ml.onnx;

import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.text.Text;
import dev.nextbest.decisioning.ml.onnx.inspection.OnnxSignature;
import dev.nextbest.decisioning.ml.scoring.ScoringFailure;
import java.util.List;
import java.util.stream.DoubleStream;
import tools.jackson.databind.JsonNode;

/**
 * How a tenant uses an imported model.
 *
 * @param positiveColumn the position of the class whose probability is the propensity
 * @param work what one prediction costs, in multiplications
 */
public record OnnxBinding(OnnxFeatures features, int positiveColumn, long work) {
    /** Sums in single precision may miss 0 and 1 by this much. */
    private static final double ROUNDING = 1e-4;

    /** Throws a 400 for settings that do not fit the model. */
    public static OnnxBinding of(
            OnnxSignature signature, List<String> names, JsonNode defaults, JsonNode positiveClass) {
        return new OnnxBinding(
                new OnnxFeatures(signature, names, defaults),
                columnOf(positiveClass, signature.classes()),
                signature.work());
    }

    /** Throws a 400 if what the model gives for a customer of whom nothing is known cannot be probabilities. */
    public void checkOutput(OnnxSession session) {
        DoubleStream.of(session.run(features.baseline()))
                .filter(output -> !Double.isNaN(output) && !isProbability(output))
                .forEach(output -> {
                    throw ApiException.badRequest("file: " + notAProbability(output));
                });
    }

    /** Throws a {@link ScoringFailure}. */
    double propensity(double[] outputs) {
        double output = outputs[outputs.length == 1 ? 0 : positiveColumn];
        if (!isProbability(output)) {
            throw new ScoringFailure(notAProbability(output), null);
        }
        double probability = Math.max(0, Math.min(1, output));
        return outputs.length == 1 && positiveColumn == 0 ? 1 - probability : probability;
    }

    private static boolean isProbability(double output) {
        return output >= -ROUNDING && output <= 1 + ROUNDING;
    }

    private static String notAProbability(double output) {
        return "The model gave %s, which is not a probability. It must end in a sigmoid, a softmax or the like."
                .formatted((float) output);
    }

    /** A number is a position only among labels that are not numbers themselves. */
    private static int columnOf(JsonNode positiveClass, List<String> classes) {
        String given = positiveClass.isValueNode() ? positiveClass.asString() : "";
        if (classes.contains(given)) {
            return classes.indexOf(given);
        }
        boolean named = classes.stream().noneMatch(label -> label.matches("-?\\d+"));
        if (named && given.matches("\\d{1,4}") && Integer.parseInt(given) < classes.size()) {
            return Integer.parseInt(given);
        }
        throw ApiException.badRequest("positiveClass must be one of the model's classes: %s."
                .formatted(Text.shorten(String.join(", ", classes), 300)));
    }
}
