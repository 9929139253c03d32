package dev.nextbest.decisioning.state.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.nextbest.common.error.ApiException;
import dev.nextbest.decisioning.ml.onnx.inspection.ElementType;
import dev.nextbest.decisioning.ml.onnx.inspection.OnnxInspector;
import dev.nextbest.decisioning.ml.onnx.inspection.TestGraph;
import java.time.Duration;
import org.junit.jupiter.api.Test;

class OnnxTrialTest {
    private static final byte[] SOUND =
            inspected(TestGraph.logisticRegression().build().toByteArray());

    @Test
    void passesOnWhatTheRuntimeRefuses() {
        byte[] mistyped = inspected(new TestGraph()
                .input("X", ElementType.FLOAT, -1, 2)
                .integers("n", 1)
                .node("Add X n > y")
                .file("y"));
        assertThatThrownBy(() -> OnnxTrial.run(mistyped))
                .isInstanceOf(ApiException.class)
                .hasMessageContaining("ONNX Runtime says")
                .hasMessageContaining("int64");
    }

    @Test
    void endsAProcessThatTakesTooLong() {
        assertThatThrownBy(() -> OnnxTrial.run(SOUND, Duration.ofMillis(1))).hasMessageContaining("within the limit");
        assertThat(ProcessHandle.current().children()).isEmpty();
    }

    private static byte[] inspected(byte[] file) {
        return OnnxInspector.inspect(file, 2).model();
    }
}
