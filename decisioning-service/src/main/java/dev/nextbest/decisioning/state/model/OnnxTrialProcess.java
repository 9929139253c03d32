package dev.nextbest.decisioning.state.model;

import dev.nextbest.decisioning.ml.onnx.OnnxSession;
import dev.nextbest.decisioning.ml.scoring.ScoringFailure;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/** The program of an {@link OnnxTrial}: it loads the model in the given file, and runs it once. */
final class OnnxTrialProcess {

    private OnnxTrialProcess() {}

    /** @param arguments the model's file, and the one to write the reason for a refusal to */
    public static void main(String[] arguments) throws IOException {
        // Without this, a model that hangs would outlive a service that was killed.
        CompletableFuture.delayedExecutor(2 * OnnxTrial.SECONDS, TimeUnit.SECONDS)
                .execute(() -> Runtime.getRuntime().halt(1));
        try (OnnxSession session = OnnxSession.open(Files.readAllBytes(Path.of(arguments[0])))) {
            runBlank(session);
        } catch (ScoringFailure refused) {
            Files.writeString(Path.of(arguments[1]), String.valueOf(refused.getMessage()));
            System.exit(1);
        }
    }

    private static void runBlank(OnnxSession session) {
        try {
            session.run(session.blankRow());
        } catch (ScoringFailure ofThisRow) {
            // A sound model may refuse this row, as one does that has never seen an empty category.
        }
    }
}
