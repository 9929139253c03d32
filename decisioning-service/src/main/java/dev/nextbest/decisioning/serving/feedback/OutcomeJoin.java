package dev.nextbest.decisioning.serving.feedback;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.nextbest.common.event.OutcomeRecorded;
import dev.nextbest.decisioning.engine.CatalogSnapshot;
import dev.nextbest.decisioning.ml.learner.Label;
import dev.nextbest.decisioning.ml.learner.Presentation;
import dev.nextbest.decisioning.ml.learner.TrainingExample;
import dev.nextbest.decisioning.serving.recommend.DecisionRecord;
import dev.nextbest.decisioning.serving.recommend.RankedOffer;
import dev.nextbest.decisioning.training.DecisionFeatures;
import dev.nextbest.decisioning.training.ExampleBuilder;
import dev.nextbest.decisioning.training.LabeledOffer;
import dev.nextbest.decisioning.training.OfferProgress;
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

/** Works out what a batch of outcomes changes: the responses to store, and a training example for each that has news for the models. */
final class OutcomeJoin {
    private record Pairing(String customerId, String offerId) {}

    private final CatalogSnapshot snapshot;
    private final OrphanFeatures orphans;
    private final Instant now;
    private final Map<LabeledOffer.Key, LabeledOffer> known = new HashMap<>();
    private final Map<Pairing, NavigableMap<Instant, LabeledOffer.Key>> orphanImpressions = new HashMap<>();
    private final Map<LabeledOffer.Key, LabeledOffer> changed = new LinkedHashMap<>();
    private final Set<LabeledOffer.Key> stored;
    private final List<TrainingExample> examples = new ArrayList<>();

    OutcomeJoin(CatalogSnapshot snapshot, List<LabeledOffer> stored, OrphanFeatures orphans, Instant now) {
        this.snapshot = snapshot;
        this.orphans = orphans;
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
        LabeledOffer after = (before == null ? begin(labeled) : before).after(labeled.outcome(), labeled.label());
        if (after.equals(before)) {
            return;
        }
        index(after);
        changed.put(after.key(), after);
        if (before == null || after.teachesMoreThan(before)) {
            DecisionFeatures decisionFeatures = labeled.decision() == null
                    ? requireNonNull(after.orphan())
                    : labeled.decision().decisionFeatures();
            examples.add(new ExampleBuilder(snapshot, decisionFeatures).example(after, before));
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
                                .filter(shown -> shown.progress().offerId().equals(outcome.offerId()))
                                .findFirst())
                        .map(shown -> LabeledOffer.of(
                                labeled.occasionId(), outcome.customerId(), shown.progress(), true, null)));
    }

    private LabeledOffer begin(LabeledOutcome labeled) {
        OutcomeRecorded outcome = labeled.outcome();
        DecisionRecord decision = labeled.decision();
        RankedOffer offered =
                decision == null ? null : decision.offer(outcome.offerId()).orElseThrow();
        boolean impression = labeled.label() == Label.UNANSWERED;
        OfferProgress progress = new OfferProgress(
                outcome.offerId(),
                offered == null ? outcome.channelId() : offered.channelId(),
                labeled.label(),
                (decision == null || impression)
                        ? labeled.happenedAt()
                        : decision.reply().meta().decidedAt(),
                labeled.happenedAt(),
                now,
                decision == null || offered == null ? reportedPresentation(outcome) : decision.presentationOf(offered),
                null,
                null);
        return LabeledOffer.of(
                labeled.occasionId(),
                outcome.customerId(),
                progress,
                impression,
                decision == null ? orphans.of(labeled) : null);
    }

    private static Presentation reportedPresentation(OutcomeRecorded outcome) {
        return new Presentation(
                outcome.creativeId(), outcome.placementId(), Math.max(0, requireNonNullElse(outcome.rank(), 1) - 1));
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
