package dev.nextbest.decisioning.catalog.experiment;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.annotation.JsonAlias;
import dev.nextbest.common.catalog.Catalog;
import dev.nextbest.common.catalog.CatalogEdit;
import dev.nextbest.common.catalog.Entity;
import dev.nextbest.common.catalog.Referrer;
import dev.nextbest.common.catalog.Spec;
import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.json.Default;
import dev.nextbest.common.json.ReadOnly;
import dev.nextbest.common.text.Text;
import dev.nextbest.decisioning.catalog.constraint.EntityReference;
import dev.nextbest.decisioning.catalog.model.AlgorithmModel;
import jakarta.validation.Valid;
import jakarta.validation.constraints.Max;
import jakarta.validation.constraints.Min;
import jakarta.validation.constraints.NotBlank;
import jakarta.validation.constraints.Size;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Splits customers between a champion, challengers and a holdout that gets offers by priority alone.
 *
 * @param championModelId by default the model that the flow would use
 * @param holdoutPercent set aside first; the other percentages divide the rest
 * @param decisionFlowKey the only flow that it runs on
 * @param goalOutcome the key of the outcome type, for the goal "outcome"
 * @param direction whether more responders are better, or fewer; by default fewer for the goal "negative"
 * @param promoteThreshold the least lift that is promoted, as a difference of rates: 0.02 is two points
 * @param run rises when the arms or the counted outcomes change, which starts the results afresh
 * @param winnerModelId set when it was completed by promotion
 */
@Spec.Named("experiment")
public record Experiment(
        @NotBlank @Size(min = 1, max = 255) String key,
        @NotBlank @Size(min = 1, max = 255) String name,
        @Default("") @Size(max = 10_000) String description,
        @Default("draft") ExperimentStatus status,
        @Nullable String championModelId,
        @Default("{}") @Valid TrafficSplit trafficSplit,
        @Default("[]") @Size(max = 10) List<@Valid Challenger> challengers,
        @Default("0") @Min(0) @Max(100) BigDecimal holdoutPercent,
        @Nullable @Size(max = 255) String decisionFlowKey,
        @Default("positive") Goal goal,
        @Nullable @Size(min = 1, max = 255) String goalOutcome,
        @Nullable GoalDirection direction,
        @Default("false") boolean autoPromote,
        @Default("0.02") @Min(0) @Max(1) double promoteThreshold,
        @Default("14") @Min(0) @Max(3650) int promoteAfterDays,
        @ReadOnly @Default("1") int run,
        @ReadOnly @Nullable Instant startedAt,
        @ReadOnly @Nullable String winnerModelId)
        implements Referrer {
    private static final double WHOLE = 100;

    /** Only an active one assigns customers. A paused one still counts their outcomes. */
    public enum ExperimentStatus {
        DRAFT,
        @JsonAlias("running")
        ACTIVE,
        PAUSED,
        COMPLETED,
        ARCHIVED
    }

    /** What a customer must do, at least once, to count as a responder. */
    public enum Goal {
        POSITIVE,
        CONVERSION,
        NEGATIVE,
        OUTCOME
    }

    /** Which way the share of responders should go. */
    public enum GoalDirection {
        INCREASE,
        DECREASE
    }

    /** @param championPct by default what the challengers leave */
    public record TrafficSplit(@Nullable @Min(0) @Max(100) BigDecimal championPct) {}

    /** A model that may do better than the champion. */
    public record Challenger(
            String modelId, @Min(0) @Max(100) BigDecimal trafficPct) {}

    public Experiment {
        if (trafficSplit.championPct() == null) {
            BigDecimal taken =
                    challengers.stream().map(Challenger::trafficPct).reduce(BigDecimal.ZERO, BigDecimal::add);
            trafficSplit =
                    new TrafficSplit(BigDecimal.valueOf(100).subtract(taken).max(BigDecimal.ZERO));
        }
    }

    /** As it is stored when a user has changed it from {@code before}. */
    public Experiment following(@Nullable Experiment before, Instant now) {
        boolean restarts = before != null
                && before.startedAt != null
                && (!design().equals(before.design()) || (status == ExperimentStatus.ACTIVE && before.isOver()));
        Instant started = restarts ? null : startedAt;
        return with(
                status,
                restarts ? run + 1 : run,
                started == null && status == ExperimentStatus.ACTIVE ? now : started,
                restarts ? null : winnerModelId);
    }

    public Experiment wonBy(String modelId) {
        return with(ExperimentStatus.COMPLETED, run, startedAt, modelId);
    }

    @Override
    public boolean needs(Class<? extends Spec> kind, String reference) {
        return kind == AlgorithmModel.class && runsWith(reference);
    }

    public boolean runsWith(String modelId) {
        return status == ExperimentStatus.ACTIVE
                && models().anyMatch(model -> model.id().equals(modelId));
    }

    double championPct() {
        return requireNonNull(trafficSplit.championPct()).doubleValue();
    }

    double modelsPct() {
        return championPct()
                + challengers.stream()
                        .mapToDouble(one -> one.trafficPct().doubleValue())
                        .sum();
    }

    @Override
    public Optional<UniqueKey> uniqueKey() {
        return Optional.of(new UniqueKey("key", key, ""));
    }

    @Override
    public void checkSave(@Nullable Spec before, CatalogEdit edit) {
        Experiment old = before instanceof Experiment stored ? stored : null;
        if (old != null && !old.key.equals(key)) {
            throw ApiException.badRequest(
                    "key cannot change, since it decides each customer's arm. Create another experiment.");
        }
        if ((goal == Goal.OUTCOME) != (goalOutcome != null)) {
            throw ApiException.badRequest(
                    "goalOutcome, an outcome type's key, goes with the goal \"outcome\" and with no other.");
        }
        checkSplit();
        EntityReference.requireNewOnesLive(
                models(), (old == null || status == ExperimentStatus.ACTIVE) ? Stream.empty() : old.models(), edit);

        if (status == ExperimentStatus.ACTIVE) {
            checkAlone(edit.catalog());
        }
    }

    private void checkSplit() {
        boolean withHoldout = modelsPct() > 0 && Math.abs(modelsPct() + holdoutPercent.doubleValue() - WHOLE) < 1e-9;
        if (Math.abs(modelsPct() - WHOLE) > 1e-9 && !withHoldout) {
            throw ApiException.badRequest(
                    "trafficSplit.championPct and the challengers' trafficPct must add up to 100, not %s."
                            .formatted(BigDecimal.valueOf(modelsPct())
                                    .stripTrailingZeros()
                                    .toPlainString()));
        }
        if (challengers.stream().map(Challenger::modelId).distinct().count() < challengers.size()) {
            throw ApiException.badRequest("challengers names a model twice. Give it one share.");
        }
    }

    private void checkAlone(Catalog catalog) {
        catalog.live(Experiment.class)
                .map(Entity::spec)
                .filter(other -> other.status == ExperimentStatus.ACTIVE
                        && !other.key.equals(key)
                        && Objects.equals(other.decisionFlowKey, decisionFlowKey))
                .findFirst()
                .ifPresent(other -> {
                    throw ApiException.conflict(
                            "The experiment %s is already active on the same decisions. Pause it, or give this one a decisionFlowKey."
                                    .formatted(Text.quote(other.key)));
                });
    }

    private boolean isOver() {
        return status == ExperimentStatus.COMPLETED || status == ExperimentStatus.ARCHIVED;
    }

    private Stream<EntityReference> models() {
        return Stream.concat(
                EntityReference.to("championModelId", AlgorithmModel.class, Stream.ofNullable(championModelId)),
                EntityReference.to(
                        "challengers",
                        AlgorithmModel.class,
                        challengers.stream().map(Challenger::modelId)));
    }

    ExperimentGoal target() {
        return new ExperimentGoal(
                goal, goalOutcome, direction == null ? goal == Goal.NEGATIVE : direction == GoalDirection.DECREASE);
    }

    /** All that decides who gets what, and what is counted only from the start of a run. */
    private List<?> design() {
        return List.of(
                target().ownCount(),
                String.valueOf(championModelId),
                String.valueOf(decisionFlowKey),
                championPct(),
                holdoutPercent.doubleValue(),
                challengers.stream()
                        .map(one -> Map.entry(one.modelId(), one.trafficPct().doubleValue()))
                        .toList());
    }

    private Experiment with(
            ExperimentStatus newStatus, int newRun, @Nullable Instant started, @Nullable String winner) {
        return new Experiment(
                key,
                name,
                description,
                newStatus,
                championModelId,
                trafficSplit,
                challengers,
                holdoutPercent,
                decisionFlowKey,
                goal,
                goalOutcome,
                direction,
                autoPromote,
                promoteThreshold,
                promoteAfterDays,
                newRun,
                started,
                winner);
    }
}
