package dev.nextbest.decisioning.training;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.nextbest.common.json.Json;
import dev.nextbest.decisioning.ml.feature.FeatureVector;
import dev.nextbest.decisioning.ml.learner.Hyperparameters;
import dev.nextbest.decisioning.ml.learner.Label;
import dev.nextbest.decisioning.ml.learner.Learner;
import dev.nextbest.decisioning.ml.learner.ModelType;
import dev.nextbest.decisioning.ml.learner.Predictors;
import dev.nextbest.decisioning.ml.learner.Presentation;
import dev.nextbest.decisioning.ml.learner.TrainingExample;
import dev.nextbest.decisioning.ml.regression.CountingFit;
import dev.nextbest.decisioning.ml.value.ValueChange;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class ModelCodecTest {
    private static TrainingExample example(int number) {
        Random random = new Random(number * 7919L);
        int age = random.nextInt(80);
        FeatureVector features =
                FeatureVector.of(Instant.EPOCH, Json.object().put("age", age).put("plan", "p" + random.nextInt(3)));
        return new TrainingExample(
                TrainingExample.keyOf("o" + number, "a"),
                "offer" + number % 3,
                features,
                Map.of(),
                random.nextInt(80) < age ? Label.SUCCESS : Label.UNANSWERED,
                null,
                number,
                number,
                number,
                new Presentation("creative", "placement" + number % 2, number % 5),
                new ValueChange(null, number % 4 == 0 ? ValueChange.UNVALUED : age),
                null);
    }

    @ParameterizedTest
    @EnumSource
    void aCheckpointGoesOnExactlyAsTheLearnerWouldHave(ModelType type) {
        Learner original = Learner.blank(
                new Hyperparameters(
                        Hyperparameters.DEFAULT_ID, type, new CountingFit.Arm(1, 1), Predictors.ALL, 700, true, null),
                0);
        IntStream.range(0, 1500).forEach(i -> original.observe(example(i), i));
        original.refit(1500);
        Learner restored = new Learner(ModelCodec.unpack(ModelCodec.packTightly(original.save()), Learner.Saved.class));

        for (Learner learner : List.of(original, restored)) {
            IntStream.range(1500, 2000)
                    .forEach(i -> learner.observe(
                            ModelCodec.unpack(
                                            ModelCodec.pack(PackedExamples.of(List.of(example(0), example(i)))),
                                            PackedExamples.class)
                                    .examples()
                                    .get(1),
                            i));
            learner.refit(2000);
        }

        assertThat(restored.report(2000)).isEqualTo(original.report(2000));
        assertThat(restored.evidence(2000)).isEqualTo(original.evidence(2000));
        assertThat(ModelCodec.pack(restored.weights())).isEqualTo(ModelCodec.pack(original.weights()));
    }

    @Test
    void aFormatOfALaterReleaseIsRefused() {
        assertThatThrownBy(() -> ModelCodec.unpack(new byte[] {9, 0}, TrainingExample.class))
                .hasMessageContaining("Unknown format 9");
    }
}
