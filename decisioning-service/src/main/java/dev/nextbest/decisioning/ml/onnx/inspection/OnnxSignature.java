package dev.nextbest.decisioning.ml.onnx.inspection;

import java.util.List;

/**
 * What an inspected model takes and gives.
 *
 * @param classes the labels of its probabilities
 * @param handlesMissing whether it may be given NaN for a missing number
 * @param work what one prediction costs, in multiplications
 */
public record OnnxSignature(List<OnnxInput> inputs, List<String> classes, boolean handlesMissing, long work) {
    /** @param features how many values it takes */
    public record OnnxInput(String name, ElementType type, int features) {}

    public int features() {
        return inputs.stream().mapToInt(OnnxInput::features).sum();
    }
}
