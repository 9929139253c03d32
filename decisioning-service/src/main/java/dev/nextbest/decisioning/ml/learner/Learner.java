package dev.nextbest.decisioning.ml.learner;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.nextbest.common.json.StoredFormat;
import dev.nextbest.decisioning.core.statistics.Accuracy;
import dev.nextbest.decisioning.core.statistics.LabeledPrediction;
import dev.nextbest.decisioning.ml.feature.HistoryFeatures;
import dev.nextbest.decisioning.ml.regression.Action;
import dev.nextbest.decisioning.ml.regression.AdditiveLogisticFit;
import dev.nextbest.decisioning.ml.regression.ChangePoint;
import dev.nextbest.decisioning.ml.regression.CountingFit;
import dev.nextbest.decisioning.ml.regression.ModelWeights;
import dev.nextbest.decisioning.ml.regression.TrainingSet;
import dev.nextbest.decisioning.ml.value.ValueSample;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** One model as it learns. Not thread-safe; what it gives out is immutable. */
public final class Learner {
    /** A fit is due when this share of the replay buffer has changed, so that all fits together cost about 30 of the last. */
    private static final double DUE_SHARE = 1.0 / 30;

    /** Within one long run of training examples it is fitted this rarely, which is enough to judge its predictions by. */
    private static final double GROWTH_BETWEEN_FITS = 1.15;

    private static final double FADING = 0.8;
    private static final int MAX_CHANGES_LISTED = 20;

    /** All of a learner, for storage. The last two are null in a checkpoint of a release that had neither. */
    @StoredFormat("model-checkpoint")
    public record Saved(
            @JsonProperty("recipe") Hyperparameters hyperparameters,
            long since,
            @JsonProperty("memory") Map<String, OfferBuffer.Saved> buffers,
            @JsonProperty("census") LabelCounter.Saved labelCounter,
            @JsonProperty("trackRecord") PrequentialMetrics.Saved prequential,
            PopulationSample.Saved population,
            LearningCurve.Saved curve,
            List<Long> behaviourChanges,
            ModelWeights weights,
            int unfitted,
            @Nullable ActionSpace actions,
            @Nullable Map<String, ValueSample.Saved> values) {}

    private final ReplayBuffer buffer;
    private final LabelCounter labelCounter;
    private final PrequentialMetrics prequential;
    private final PopulationSample population;
    private final LearningCurve curve;
    private final List<Long> behaviourChanges;
    private final ValueLearner values;
    private Hyperparameters hyperparameters;
    private ActionSpace actions;
    private long since;
    private ModelWeights weights;
    private int fitted;
    private long fittedCost;
    private int unfitted;

    /** Whether the last fit took in impressions whose weight grows with time. */
    private boolean provisional;

    /** How many of them were shown after the watermark. */
    private long awaitingWatermark;

    /** Whether some of them were too close to the watermark to confirm a change of behaviour. */
    private boolean unsettled;

    private long latestOutcome;

    /** Without word to the contrary, outcomes arrive the moment they are reported. */
    private long watermark = Long.MAX_VALUE;

    public Learner(Saved saved) {
        this.hyperparameters = saved.hyperparameters();
        this.actions = requireNonNullElse(saved.actions(), ActionSpace.EMPTY);
        this.values = new ValueLearner(requireNonNullElse(saved.values(), Map.of()));
        this.since = saved.since();
        this.buffer = ReplayBuffer.restore(saved.buffers());
        this.labelCounter = new LabelCounter(saved.labelCounter());
        this.prequential = new PrequentialMetrics(saved.prequential());
        this.population = new PopulationSample(saved.population());
        this.curve = new LearningCurve(saved.curve());
        this.behaviourChanges = new ArrayList<>(saved.behaviourChanges());
        this.weights = saved.weights();
        this.fitted = buffer.size();
        this.fittedCost = buffer.cost();
        this.unfitted = saved.unfitted();
        this.provisional = !saved.labelCounter().waiting().isEmpty();
        this.latestOutcome = buffer.all()
                .filter(one -> one.label() != Label.UNANSWERED)
                .mapToLong(BufferedExample::shownAt)
                .max()
                .orElse(0);
    }

    /** @param since see {@link #listenFrom} */
    public static Learner blank(Hyperparameters hyperparameters, long since) {
        return new Learner(new Saved(
                hyperparameters,
                since,
                Map.of(),
                LabelCounter.Saved.empty(),
                new PrequentialMetrics.Saved(List.of(), 1),
                new PopulationSample.Saved(List.of(), List.of(), 0),
                new LearningCurve.Saved(List.of(), 0, 0),
                List.of(),
                hyperparameters.blank().weights(),
                0,
                null,
                null));
    }

    public Saved save() {
        return new Saved(
                hyperparameters,
                since,
                buffer.save(),
                labelCounter.save(),
                prequential.save(),
                population.save(),
                curve.save(),
                List.copyOf(behaviourChanges),
                weights,
                unfitted,
                actions,
                values.save());
    }

    /** Ignores what was first queued before this moment: a success whose impression it missed would mislead it. */
    public void listenFrom(long moment) {
        since = moment;
    }

    /** Every outcome that was reported before this moment has been observed. Later ones may still be on their way. */
    public void setWatermark(long moment) {
        watermark = moment;
    }

    /** False if it has these hyperparameters already. */
    public boolean adopt(Hyperparameters latest, long now) {
        if (latest.equals(hyperparameters)) {
            return false;
        }
        if (latest.learns() && !hyperparameters.learns()) {
            listenFrom(now);
        }
        hyperparameters = latest;
        refit(now);
        return true;
    }

    /** Each fit groups the replay buffer anew, so what was learned before a change of the catalog counts after it. */
    @SuppressWarnings("ReferenceEquality") // Nearly every step brings the same one, and it may be large.
    public void adopt(ActionSpace latest, long now) {
        if (latest == actions) {
            return;
        }
        boolean changed = hyperparameters.type().isRegression() && latest.differsFrom(actions, buffer.offerIds());
        actions = hyperparameters.type().isRegression() ? latest : ActionSpace.EMPTY;
        if (changed && hyperparameters.learns()) {
            refit(now);
        }
    }

    /** A training example from live traffic. */
    public void observe(TrainingExample example, long now) {
        if (example.isOnlyRating()) {
            prequential.rate(example, hyperparameters.id(), now - hyperparameters.windowMillis());
        } else if (example.firstTrainedAt() >= since) {
            take(example, hyperparameters.learns(), now);
        }
    }

    /** A training example of a training run, which even a model that does not learn by itself takes. */
    public void learn(TrainingExample example, long now) {
        take(example, true, now);
    }

    /** Examples about a goal are for its models of uplift alone, and those take no others. */
    public boolean isFor(TrainingExample example) {
        return Objects.equals(example.goalId(), hyperparameters.goalId());
    }

    public boolean fitIsDue() {
        return unfitted > fitted * DUE_SHARE;
    }

    /** Whether a fit will be due once the watermark has caught up with the last one. */
    public boolean fitAwaitsWatermark() {
        return awaitingWatermark > fitted * DUE_SHARE;
    }

    /** The watermark matters while an impression's window is open, and until it has passed every unanswered one. */
    public boolean needsWatermark(long now) {
        return unsettled || awaitingWatermark > 0 || evidence(now).pending() > 0;
    }

    /** Whether a fit now would differ from the last. */
    public boolean hasNews() {
        return unfitted > 0 || provisional || awaitingWatermark > 0;
    }

    public void refit(long now) {
        PendingImpressions pending = pending(now);
        ReplayBuffer.Selection selection = selection(pending, unused -> true);
        if (hyperparameters.type() == ModelType.ADAPTIVE && selection.sample().size() > 0) {
            AdditiveLogisticFit fit = fitFlexibly(selection);
            boolean faded = fit.changePoint()
                    .filter(change -> fadeIfConfirmed(selection, change, pending))
                    .isPresent();
            weights = faded
                    ? hyperparameters.fit(selection(pending, unused -> true).sample())
                    : fit.weights();
        } else {
            weights = hyperparameters.fit(selection.sample());
        }
        weights = weights.with(values.values());
        fitted = buffer.size();
        fittedCost = buffer.cost();
        unfitted = 0;
        provisional = evidence(now).pending() > 0;
        awaitingWatermark = pending.awaitingWatermark();
        unsettled = pending.unsettledFrom() != Long.MAX_VALUE;
    }

    /** All of its replay buffer outside one of the {@link TrainingExample#FOLDS}. */
    public TrainingSet sampleWithout(int fold, long now) {
        return selection(pending(now), one -> TrainingExample.foldOf(one.key()) != fold)
                .sample();
    }

    public Hyperparameters hyperparameters() {
        return hyperparameters;
    }

    public ModelWeights weights() {
        return weights;
    }

    public LabelCounts evidence(long now) {
        return labelCounter.evidence(hyperparameters.windowMillis(), now);
    }

    /** Bytes on the heap, roughly. It also tells how long a fit and a report take. */
    public long cost() {
        return buffer.cost() + 100L * prequential.size();
    }

    public ModelReport report(long now) {
        List<LabeledPrediction> forecasts = forecasts(now);
        Set<String> keys = population.keys();
        return new ModelReport(
                Accuracy.of(forecasts),
                curve.milestones(),
                Importance.of(weights, population.all()),
                Drift.of(
                        population.stability(
                                hyperparameters.predictors().allowed().and(Learner::isExpectedToBeStable)),
                        forecasts,
                        behaviourChanges.stream().map(Instant::ofEpochMilli).toList()),
                hyperparameters.type().isBandit()
                        ? CountingFit.arms(
                                selection(pending(now), unused -> true).sample(), hyperparameters.prior())
                        : Map.of(),
                keys.isEmpty() ? List.of() : hyperparameters.predictors().absentFrom(keys));
    }

    /** A history grows by its nature, which is no drift. */
    private static boolean isExpectedToBeStable(String key) {
        return !key.startsWith(HistoryFeatures.PREFIX + ".");
    }

    private void take(TrainingExample example, boolean learn, long now) {
        if (!isFor(example)) {
            return;
        }
        boolean learnsValue = learn && hyperparameters.learnsValues();
        if (learnsValue) {
            values.note(example);
        }
        if (example.label() != example.previous()) {
            takeLabel(example, learn, now);
        } else if (learn) {
            unfitted += learnsValue ? 1 : 0;
            addToBuffer(example, now);
        }
    }

    private void takeLabel(TrainingExample example, boolean learn, long now) {
        prequential.note(example, () -> predict(example), now - hyperparameters.windowMillis());
        population.meet(example, actionOf(example).id(), learn);
        labelCounter.time(example, times(now).receivedUntil());
        if (example.label() != Label.UNANSWERED) {
            latestOutcome = Math.max(latestOutcome, Math.min(now, example.answeredAt()));
        }
        if (example.previous() == null) {
            curve.count(() -> forecasts(now), now);
        }
        if (learn) {
            labelCounter.count(example, hyperparameters.windowMillis(), now);
            addToBuffer(example, now);
        }
    }

    private void addToBuffer(TrainingExample example, long now) {
        if (hyperparameters.type() != ModelType.SCORECARD
                && buffer.note(hyperparameters.type().isBandit() ? example.anonymous() : example)) {
            unfitted++;
            if (buffer.cost() > fittedCost * GROWTH_BETWEEN_FITS && !buffer.isFull()) {
                refit(now);
            }
        }
    }

    private double predict(TrainingExample example) {
        if (hyperparameters.type().isExternal()) {
            return PrequentialMetrics.NOT_RATED;
        }
        Double rating = example.ratings().get(hyperparameters.id());
        return rating == null
                ? weights.probability(
                        example.features(),
                        actionOf(example),
                        example.presentation().position())
                : rating;
    }

    private Action actionOf(TrainingExample example) {
        return actions.actionOf(example.offerId(), example.presentation().creativeId());
    }

    private List<LabeledPrediction> forecasts(long now) {
        return prequential.forecasts(pending(now));
    }

    private PendingImpressions.Times times(long now) {
        return new PendingImpressions.Times(now, latestOutcome, watermark);
    }

    private PendingImpressions pending(long now) {
        return new PendingImpressions(labelCounter.delays(), hyperparameters.windowMillis(), times(now), buffer.all());
    }

    private ReplayBuffer.Selection selection(PendingImpressions pending, Predicate<BufferedExample> wanted) {
        return buffer.selection(actions, one -> wanted.test(one) ? pending.weight(one.label(), one.shownAt()) : 0);
    }

    private AdditiveLogisticFit fitFlexibly(ReplayBuffer.Selection selection) {
        return AdditiveLogisticFit.flexible(
                selection.sample(), hyperparameters.predictors().allowed());
    }

    /**
     * A fit recovers when late successes come, but fading cannot be undone. So a change must also show in a fit of only
     * those impressions whose outcomes have had time to arrive.
     */
    private boolean fadeIfConfirmed(ReplayBuffer.Selection all, ChangePoint change, PendingImpressions pending) {
        long unsettledFrom = pending.unsettledFrom();
        if (unsettledFrom == Long.MAX_VALUE) {
            return fade(all, change);
        }
        ReplayBuffer.Selection settled = selection(pending, one -> one.shownAt() < unsettledFrom);
        return settled.sample().size() > 0
                && fitFlexibly(settled)
                        .changePoint()
                        .filter(confirmed -> fade(settled, confirmed))
                        .isPresent();
    }

    /** False if nothing is older than the change. */
    private boolean fade(ReplayBuffer.Selection selection, ChangePoint change) {
        long moment = selection.rows().get(change.row()).shownAt();
        if (selection.rows().get(0).shownAt() == moment) {
            return false;
        }
        List<Action> faded = selection.sample().actions();
        IntStream.range(0, faded.size())
                .boxed()
                .collect(Collectors.toMap(
                        action -> faded.get(action).offerId(), change::probability, Math::max, LinkedHashMap::new))
                .forEach((offerId, probability) -> buffer.fade(offerId, moment, 1 - FADING * probability));
        behaviourChanges.add(moment);
        if (behaviourChanges.size() > MAX_CHANGES_LISTED) {
            behaviourChanges.remove(0);
        }
        return true;
    }
}
