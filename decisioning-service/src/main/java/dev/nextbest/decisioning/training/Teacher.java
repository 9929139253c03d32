package dev.nextbest.decisioning.training;

import dev.nextbest.decisioning.condition.Facts;
import dev.nextbest.decisioning.engine.Snapshot;
import dev.nextbest.decisioning.learning.Lesson;
import dev.nextbest.decisioning.learning.Verdict;
import dev.nextbest.decisioning.model.ModelPlan;
import dev.nextbest.decisioning.trait.Traits;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Makes the lessons of one occasion. */
public final class Teacher {
    /**
     * Where one offer stands.
     *
     * @param firstTaughtAt by the server's clock; the other times are the sender's
     */
    public record Progress(
            String offerId,
            @Nullable String channelId,
            Verdict verdict,
            Instant shownAt,
            Instant answeredAt,
            Instant firstTaughtAt) {
        /** An impression that recommend recorded itself. */
        public static Progress shown(String offerId, @Nullable String channelId, Instant at) {
            return new Progress(offerId, channelId, Verdict.UNANSWERED, at, at, at);
        }
    }

    private final Snapshot snapshot;
    private final Occasion occasion;
    private final Traits traits;
    private final Map<@Nullable String, Traits> byChannel = new HashMap<>();

    /** @param traits the occasion's */
    public Teacher(Snapshot snapshot, Occasion occasion, Traits traits) {
        this.snapshot = snapshot;
        this.occasion = occasion;
        this.traits = traits;
    }

    public Lesson lesson(Progress progress, @Nullable Verdict previous) {
        return new Lesson(
                Lesson.keyOf(occasion.id().toString(), progress.offerId()),
                progress.offerId(),
                byChannel.computeIfAbsent(progress.channelId(), traits::on),
                previous == null ? ratings(progress.offerId()) : Map.of(),
                progress.verdict(),
                previous,
                progress.shownAt().toEpochMilli(),
                progress.answeredAt().toEpochMilli(),
                progress.firstTaughtAt().toEpochMilli());
    }

    private Map<String, Double> ratings(String offerId) {
        if (snapshot.models().scorecards().isEmpty()) {
            return Map.of();
        }
        Facts customer = Facts.of(occasion.profile(), occasion.attributes(), occasion.context(), snapshot.zone());
        Facts facts = snapshot.offer(offerId)
                .map(offer -> customer.about(offer.fields(), customer.metrics()))
                .orElse(customer);
        return snapshot.models().scorecards().stream()
                .collect(Collectors.toMap(
                        ModelPlan::stateId,
                        plan -> plan.scorecard()
                                .orElseThrow()
                                .assess(offerId, null, facts)
                                .propensity()));
    }
}
