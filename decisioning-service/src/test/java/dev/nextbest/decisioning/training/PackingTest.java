package dev.nextbest.decisioning.training;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.nextbest.common.json.Json;
import dev.nextbest.decisioning.fit.CountingFit;
import dev.nextbest.decisioning.learning.Learner;
import dev.nextbest.decisioning.learning.Lesson;
import dev.nextbest.decisioning.learning.ModelType;
import dev.nextbest.decisioning.learning.Predictors;
import dev.nextbest.decisioning.learning.Recipe;
import dev.nextbest.decisioning.learning.Verdict;
import dev.nextbest.decisioning.trait.Traits;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class PackingTest {
    private static Lesson lesson(int number) {
        Random random = new Random(number * 7919L);
        int age = random.nextInt(80);
        Traits traits = Traits.of(Instant.EPOCH, Json.object().put("age", age).put("plan", "p" + random.nextInt(3)));
        return new Lesson(
                Lesson.keyOf("o" + number, "a"),
                "offer" + number % 3,
                traits,
                Map.of(),
                random.nextInt(80) < age ? Verdict.SUCCESS : Verdict.UNANSWERED,
                null,
                number,
                number,
                number);
    }

    @ParameterizedTest
    @EnumSource
    void aCheckpointGoesOnExactlyAsTheLearnerWouldHave(ModelType type) {
        Learner original =
                Learner.blank(new Recipe("id", type, new CountingFit.Arm(1, 1), Predictors.ALL, 700, true), 0);
        IntStream.range(0, 1500).forEach(i -> original.observe(lesson(i), i));
        original.refit(1500);
        Learner restored = new Learner(Packing.unpack(Packing.packTightly(original.save()), Learner.Saved.class));

        for (Learner learner : List.of(original, restored)) {
            IntStream.range(1500, 2000)
                    .forEach(i -> learner.observe(
                            Packing.unpack(
                                            Packing.pack(PackedLessons.of(List.of(lesson(0), lesson(i)))),
                                            PackedLessons.class)
                                    .lessons()
                                    .get(1),
                            i));
            learner.refit(2000);
        }

        assertThat(restored.report(2000)).isEqualTo(original.report(2000));
        assertThat(restored.evidence(2000)).isEqualTo(original.evidence(2000));
        assertThat(Packing.pack(restored.weights())).isEqualTo(Packing.pack(original.weights()));
    }

    @Test
    void aFormatOfALaterReleaseIsRefused() {
        assertThatThrownBy(() -> Packing.unpack(new byte[] {9, 0}, Lesson.class))
                .hasMessageContaining("Unknown format 9");
    }
}
