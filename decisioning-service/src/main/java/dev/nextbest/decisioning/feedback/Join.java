package dev.nextbest.decisioning.feedback;

import static java.util.Objects.requireNonNull;

import dev.nextbest.common.event.OutcomeRecorded;
import dev.nextbest.decisioning.customer.Profile;
import dev.nextbest.decisioning.engine.Snapshot;
import dev.nextbest.decisioning.learning.Lesson;
import dev.nextbest.decisioning.learning.Verdict;
import dev.nextbest.decisioning.recommend.DecisionRecord;
import dev.nextbest.decisioning.training.Occasion;
import dev.nextbest.decisioning.training.Teacher;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;

/** Works out what a batch of signals changes: the responses to store, and a lesson for each verdict that moves on. */
final class Join {
    private record Pairing(String customerId, String offerId) {}

    private final Snapshot snapshot;
    private final Map<String, Profile> profiles;
    private final Instant now;
    private final Map<Response.Key, Response> known = new HashMap<>();
    private final Map<Pairing, NavigableMap<Instant, Response.Key>> orphanImpressions = new HashMap<>();
    private final Map<Response.Key, Response> changed = new LinkedHashMap<>();
    private final Set<Response.Key> stored;
    private final List<Lesson> lessons = new ArrayList<>();

    /** @param profiles of the customers whose signals have no decision */
    Join(Snapshot snapshot, List<Response> stored, Map<String, Profile> profiles, Instant now) {
        this.snapshot = snapshot;
        this.profiles = profiles;
        this.now = now;
        stored.forEach(this::remember);
        this.stored = Set.copyOf(known.keySet());
    }

    /** In the order in which they happened. */
    void add(Signal signal) {
        Response before = continued(signal).orElse(null);
        Response after = before == null ? begin(signal) : before.after(signal.outcome(), signal.verdict());
        if (after.equals(before)) {
            return;
        }
        remember(after);
        changed.put(after.key(), after);
        Verdict previous = before == null ? null : before.progress().verdict();
        if (after.progress().verdict() != previous) {
            Occasion occasion = signal.decision() == null
                    ? requireNonNull(after.orphan())
                    : signal.decision().occasion();
            lessons.add(new Teacher(snapshot, occasion, occasion.traits()).lesson(after.progress(), previous));
        }
    }

    /** Those that are not stored yet. */
    List<Response> begun() {
        return changed.values().stream()
                .filter(response -> !stored.contains(response.key()))
                .toList();
    }

    List<Response> changed() {
        return changed.values().stream()
                .filter(response -> stored.contains(response.key()))
                .toList();
    }

    List<Lesson> lessons() {
        return lessons;
    }

    private Optional<Response> continued(Signal signal) {
        OutcomeRecorded outcome = signal.outcome();
        if (signal.looksForImpression()) {
            return Optional.ofNullable(orphanImpressions.get(new Pairing(outcome.customerId(), outcome.offerId())))
                    .map(byTime -> byTime.floorEntry(signal.happenedAt()))
                    .map(latest -> known.get(latest.getValue()));
        }
        return Optional.ofNullable(known.get(new Response.Key(signal.occasionId(), outcome.offerId())))
                .or(() -> Optional.ofNullable(signal.decision())
                        .flatMap(decision -> decision.impressions()
                                .filter(shown -> shown.offerId().equals(outcome.offerId()))
                                .findFirst())
                        .map(shown -> new Response(
                                signal.occasionId(), outcome.customerId(), shown, true, BigDecimal.ZERO, null)));
    }

    private Response begin(Signal signal) {
        OutcomeRecorded outcome = signal.outcome();
        DecisionRecord decision = signal.decision();
        boolean impression = signal.verdict() == Verdict.UNANSWERED;
        Teacher.Progress progress = new Teacher.Progress(
                outcome.offerId(),
                decision == null ? outcome.channelId() : decision.channelOf(outcome.offerId()),
                signal.verdict(),
                (decision == null || impression)
                        ? signal.happenedAt()
                        : decision.reply().meta().decidedAt(),
                signal.happenedAt(),
                now);
        return new Response(
                signal.occasionId(),
                outcome.customerId(),
                progress,
                impression,
                Response.valueOf(outcome),
                decision == null ? orphan(signal) : null);
    }

    private Occasion orphan(Signal signal) {
        OutcomeRecorded outcome = signal.outcome();
        return new Occasion(
                signal.occasionId(),
                signal.happenedAt(),
                requireNonNull(profiles.get(outcome.customerId())).fields(),
                outcome.attributes(),
                outcome.context());
    }

    private void remember(Response response) {
        known.put(response.key(), response);
        if (response.orphan() != null && response.impression()) {
            orphanImpressions
                    .computeIfAbsent(
                            new Pairing(
                                    response.customerId(), response.progress().offerId()),
                            unused -> new TreeMap<>())
                    .put(response.progress().shownAt(), response.key());
        }
    }
}
