package dev.nextbest.decisioning.modelling;

import static java.util.Objects.requireNonNull;

import dev.nextbest.common.catalog.Entity;
import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.text.Text;
import dev.nextbest.decisioning.condition.Value;
import dev.nextbest.decisioning.customer.DataRows;
import dev.nextbest.decisioning.customer.DataSchema;
import dev.nextbest.decisioning.customer.SchemaField;
import dev.nextbest.decisioning.engine.Snapshot;
import dev.nextbest.decisioning.feedback.Episodes;
import dev.nextbest.decisioning.fit.Weights;
import dev.nextbest.decisioning.learning.Evidence;
import dev.nextbest.decisioning.learning.Learner;
import dev.nextbest.decisioning.learning.Lesson;
import dev.nextbest.decisioning.model.AlgorithmModel;
import dev.nextbest.decisioning.model.ModelPlan;
import dev.nextbest.decisioning.training.Occasion;
import dev.nextbest.decisioning.training.Teacher;
import dev.nextbest.decisioning.trait.Traits;
import java.time.Clock;
import java.time.Instant;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Mono;
import tools.jackson.databind.JsonNode;

/** Trains a model from nothing, predicting each outcome before it learns it. */
@Component
class Courses {
    private final Episodes episodes;
    private final DataRows rows;
    private final Clock clock;

    Courses(Episodes episodes, DataRows rows, Clock clock) {
        this.episodes = episodes;
        this.rows = rows;
        this.clock = clock;
    }

    /** Call it in the step with this number. */
    Mono<Learner> onHistory(Entity<AlgorithmModel> model, Snapshot snapshot, long step, int limit) {
        Learner learner = Learner.blank(ModelPlan.of(model).recipe(), 0);
        long now = clock.millis();
        AtomicLong oldest = new AtomicLong(Long.MAX_VALUE);
        return episodes.taught(model.tenantId(), step, limit)
                .doOnNext(episode -> {
                    Occasion occasion = episode.occasion();
                    Teacher teacher = new Teacher(snapshot, occasion, occasion.traits());
                    episode.progress().forEach(progress -> learner.study(teacher.lesson(progress, null), now));
                    oldest.accumulateAndGet(occasion.at().toEpochMilli(), Math::min);
                })
                .count()
                .map(count -> {
                    if (count == 0) {
                        throw ApiException.badRequest(
                                "There are no outcomes or impressions to train on yet. Report some, or set targetSchemaKey and targetField.");
                    }
                    learner.listenFrom(count < limit ? 0 : oldest.get());
                    return learner;
                });
    }

    /** Rows without a target are left out. */
    Mono<Learner> onSchema(Entity<AlgorithmModel> model, Entity<DataSchema> schema, int limit) {
        long now = clock.millis();
        Learner learner = Learner.blank(ModelPlan.of(model).recipe(), now);
        SchemaField target =
                schema.spec().field(requireNonNull(model.spec().targetField())).orElseThrow();
        return rows.shuffled(schema, limit)
                .filter(row -> row.data().hasNonNull(target.name()))
                .doOnNext(row -> {
                    boolean success = isSuccess(
                            row.data().get(target.name()), model.spec().positiveValue());
                    schema.spec().key().ifPresent(key -> row.data().remove(key.name()));
                    learner.study(
                            Lesson.of(
                                    row.key(),
                                    Weights.ANY_OFFER,
                                    Traits.of(Instant.ofEpochMilli(now), row.data()),
                                    success,
                                    now),
                            now);
                })
                .then(Mono.fromSupplier(() -> requireBothKinds(learner, now)));
    }

    private static boolean isSuccess(JsonNode target, @Nullable JsonNode positive) {
        String text = Value.of(target).text();
        Boolean flag = Value.flagOf(text);
        if (positive != null) {
            String positiveValue = Value.of(positive).text();
            return text.equalsIgnoreCase(positiveValue) || (flag != null && flag.equals(Value.flagOf(positiveValue)));
        }
        if (flag == null && !text.matches("(?i)[01](\\.0+)?|[yn]")) {
            throw ApiException.badRequest(
                    "targetField has the value %s, which is neither a yes nor a no. Set positiveValue to the value that is a success."
                            .formatted(Text.quote(text)));
        }
        return flag == null ? text.matches("(?i)1.*|y") : flag;
    }

    private static Learner requireBothKinds(Learner learner, long now) {
        Evidence evidence = learner.evidence(now);
        if (evidence.successes() == 0 || evidence.failures() == 0) {
            throw ApiException.badRequest(
                    "targetField has %d successes and %d failures, but training needs both. Check it, positiveValue and limit."
                            .formatted(evidence.successes(), evidence.failures()));
        }
        return learner;
    }
}
