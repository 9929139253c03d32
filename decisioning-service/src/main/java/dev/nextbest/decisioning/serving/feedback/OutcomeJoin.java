package dev.nextbest.decisioning.serving.feedback;

import static java.util.Objects.requireNonNull;

import dev.nextbest.common.event.OutcomeRecorded;
import dev.nextbest.decisioning.catalog.schema.Profile;
import dev.nextbest.decisioning.engine.CatalogSnapshot;
import dev.nextbest.decisioning.ml.learner.Label;
import dev.nextbest.decisioning.ml.learner.TrainingExample;
import dev.nextbest.decisioning.serving.recommend.DecisionRecord;
import dev.nextbest.decisioning.training.DecisionFeatures;
import dev.nextbest.decisioning.training.ExampleBuilder;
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

/** Works out what a batch of outcomes changes: the responses to store, and a training example for each label that changes. */
final class OutcomeJoin {
    private record Pairing(String customerId, String offerId) {}

    private final CatalogSnapshot snapshot;
    private final Map<String, Profile> profiles;
    private final Instant now;
    private final Map<LabeledOffer.Key, LabeledOffer> known = new HashMap<>();
    private final Map<Pairing, NavigableMap<Instant, LabeledOffer.Key>> orphanImpressions = new HashMap<>();
    private final Map<LabeledOffer.Key, LabeledOffer> changed = new LinkedHashMap<>();
    private final Set<LabeledOffer.Key> stored;
    private final List<TrainingExample> examples = new ArrayList<>();

    /** @param profiles of the customers whose outcomes have no decision */
    OutcomeJoin(CatalogSnapshot snapshot, List<LabeledOffer> stored, Map<String, Profile> profiles, Instant now) {
        this.snapshot = snapshot;
        this.profiles = profiles;
        this.now = now;
        stored.forEach(this::index);
        this.stored = Set.copyOf(known.keySet());
    }

    /** In the order in which they happened. */
    void add(LabeledOutcome labeled) {
        LabeledOffer before = continued(labeled).orElse(null);
        if (before == null && labeled.onlyReverses()) {
            return;
        }
        LabeledOffer after = before == null ? begin(labeled) : before.after(labeled.outcome(), labeled.label());
        if (after.equals(before)) {
            return;
        }
        index(after);
        changed.put(after.key(), after);
        Label previous = before == null ? null : before.progress().label();
        if (after.progress().label() != previous) {
            DecisionFeatures decisionFeatures = labeled.decision() == null
                    ? requireNonNull(after.orphan())
                    : labeled.decision().decisionFeatures();
            examples.add(new ExampleBuilder(snapshot, decisionFeatures, decisionFeatures.features())
                    .example(after.progress(), previous));
        }
    }

    /** Those that are not stored yet. */
    List<LabeledOffer> begun() {
        return changed.values().stream()
                .filter(response -> !stored.contains(response.key()))
                .toList();
    }

    List<LabeledOffer> changed() {
        return changed.values().stream()
                .filter(response -> stored.contains(response.key()))
                .toList();
    }

    List<TrainingExample> examples() {
        return examples;
    }

    private Optional<LabeledOffer> continued(LabeledOutcome labeled) {
        OutcomeRecorded outcome = labeled.outcome();
        if (labeled.looksForImpression()) {
            return Optional.ofNullable(orphanImpressions.get(new Pairing(outcome.customerId(), outcome.offerId())))
                    .map(byTime -> byTime.floorEntry(labeled.happenedAt()))
                    .map(latest -> known.get(latest.getValue()));
        }
        return Optional.ofNullable(known.get(new LabeledOffer.Key(labeled.occasionId(), outcome.offerId())))
                .or(() -> Optional.ofNullable(labeled.decision())
                        .flatMap(decision -> decision.impressions()
                                .filter(shown -> shown.offerId().equals(outcome.offerId()))
                                .findFirst())
                        .map(shown -> new LabeledOffer(
                                labeled.occasionId(), outcome.customerId(), shown, true, BigDecimal.ZERO, null)));
    }

    private LabeledOffer begin(LabeledOutcome labeled) {
        OutcomeRecorded outcome = labeled.outcome();
        DecisionRecord decision = labeled.decision();
        boolean impression = labeled.label() == Label.UNANSWERED;
        ExampleBuilder.Progress progress = new ExampleBuilder.Progress(
                outcome.offerId(),
                decision == null ? outcome.channelId() : decision.channelOf(outcome.offerId()),
                labeled.label(),
                (decision == null || impression)
                        ? labeled.happenedAt()
                        : decision.reply().meta().decidedAt(),
                labeled.happenedAt(),
                now);
        return new LabeledOffer(
                labeled.occasionId(),
                outcome.customerId(),
                progress,
                impression,
                LabeledOffer.valueOf(outcome),
                decision == null ? orphan(labeled) : null);
    }

    private DecisionFeatures orphan(LabeledOutcome labeled) {
        OutcomeRecorded outcome = labeled.outcome();
        return new DecisionFeatures(
                labeled.occasionId(),
                labeled.happenedAt(),
                requireNonNull(profiles.get(outcome.customerId())).fields(),
                outcome.attributes(),
                outcome.context());
    }

    private void index(LabeledOffer response) {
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
