package dev.nextbest.decisioning.engine;

import static java.util.Objects.requireNonNull;

import dev.nextbest.common.catalog.Catalog;
import dev.nextbest.common.catalog.Entity;
import dev.nextbest.decisioning.catalog.experiment.Experiment;
import dev.nextbest.decisioning.catalog.experiment.ExperimentSplit;
import dev.nextbest.decisioning.catalog.flow.FlowPlan;
import dev.nextbest.decisioning.catalog.flow.NodeConfigs;
import dev.nextbest.decisioning.catalog.flow.UpliftPlan;
import dev.nextbest.decisioning.catalog.model.ModelPlan;
import dev.nextbest.decisioning.catalog.model.ModelSet;
import dev.nextbest.decisioning.catalog.settings.TenantSettings;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A tenant's experiments and holdout, compiled. They decide which model scores a customer. */
public final class ArmAssigner {
    private record Known(Entity<Experiment> entity, ExperimentSplit split) {
        boolean active() {
            return entity.spec().status() == Experiment.ExperimentStatus.ACTIVE;
        }

        /** A flow goes on with the winner of its own experiment. */
        boolean promoted() {
            return entity.spec().status() == Experiment.ExperimentStatus.COMPLETED
                    && entity.spec().winnerModelId() != null;
        }
    }

    private final ModelSet models;
    private final List<Known> newestFirst;
    private final @Nullable ExperimentSplit tenantHoldout;
    private final List<UpliftPlan> uplifts;

    public ArmAssigner(Catalog catalog, ModelSet models) {
        this.models = models;
        this.uplifts = UpliftPlan.allIn(catalog);
        this.newestFirst = catalog.live(Experiment.class)
                .sorted(Comparator.<Entity<Experiment>, Instant>comparing(Entity::updatedAt)
                        .reversed())
                .map(entity -> new Known(entity, ExperimentSplit.of(entity, catalog)))
                .toList();
        TenantSettings settings = TenantSettings.in(catalog);
        this.tenantHoldout = settings.holdoutPercentage().signum() > 0 ? ExperimentSplit.ofTenant(settings) : null;
    }

    public ArmAssignment assign(FlowPlan flow, String customerId) {
        ModelPlan usual = usualModel(flow, customerId).orElse(null);
        if (flow.score().method() == NodeConfigs.ScoreMethod.PRIORITY_WEIGHTED) {
            return new ArmAssignment(usual, List.of(), null);
        }
        ArmAssignment.ArmMembership uplift = flow.uplift() == null
                ? null
                : new ArmAssignment.ArmMembership(
                        flow.uplift().split(), flow.uplift().split().armOf(customerId));
        List<ArmAssignment.ArmMembership> memberships = new ArrayList<>();
        if (tenantHoldout != null) {
            memberships.add(new ArmAssignment.ArmMembership(tenantHoldout, tenantHoldout.armOf(customerId)));
        }
        ExperimentSplit split =
                (!memberships.isEmpty() && memberships.get(0).arm().holdout()) ? null : runningOn(flow);
        if (split == null) {
            return new ArmAssignment(usual, memberships, uplift);
        }
        ExperimentSplit.Arm arm = split.armOf(customerId);
        memberships.add(new ArmAssignment.ArmMembership(split, arm));
        return new ArmAssignment(
                arm.modelId() == null ? usual : models.withId(arm.modelId()).orElse(null), memberships, uplift);
    }

    /** Every model that scores for some of a flow's customers. */
    public List<ModelPlan> modelsOf(FlowPlan flow) {
        if (flow.score().method() == NodeConfigs.ScoreMethod.PRIORITY_WEIGHTED) {
            return List.of();
        }
        List<NodeConfigs.ModelShare> shares = flow.score().championChallenger().shares();
        List<ModelPlan> usual =
                shares.isEmpty() || newestFirst.stream().anyMatch(known -> known.promoted() && belongsTo(known, flow))
                        ? usualModel(flow, "").stream().toList()
                        : shares.stream()
                                .flatMap(share -> models.withKey(share.modelKey()).stream())
                                .toList();
        ExperimentSplit split = runningOn(flow);
        return split == null
                ? usual
                : split.arms().stream()
                        .filter(arm -> !arm.holdout())
                        .flatMap(arm -> arm.modelId() == null ? usual.stream() : models.withId(arm.modelId()).stream())
                        .distinct()
                        .toList();
    }

    /** Those whose customers' outcomes still count. */
    public List<ExperimentSplit> counting() {
        Stream<ExperimentSplit> open = newestFirst.stream()
                .filter(known -> known.active() || known.entity().spec().status() == Experiment.ExperimentStatus.PAUSED)
                .map(Known::split);
        return Stream.concat(Stream.ofNullable(tenantHoldout), open).toList();
    }

    /** Those whose customers' goal events still count. */
    public List<UpliftPlan> uplifts() {
        return uplifts;
    }

    private Optional<ModelPlan> usualModel(FlowPlan flow, String customerId) {
        for (Known known : newestFirst) {
            if (known.promoted() && belongsTo(known, flow)) {
                return models.withId(requireNonNull(known.entity().spec().winnerModelId()));
            }
        }
        List<NodeConfigs.ModelShare> shares = flow.score().championChallenger().shares();
        String key = shares.isEmpty()
                ? flow.score().modelKey()
                : ExperimentSplit.draw(shares, NodeConfigs.ModelShare::weight, flow.key(), customerId)
                        .modelKey();
        return key == null ? Optional.of(models.champion()) : models.withKey(key);
    }

    /** The flow's own experiment, or else the tenant-wide one unless the flow insists on another model. */
    private @Nullable ExperimentSplit runningOn(FlowPlan flow) {
        ExperimentSplit tenantWide = null;
        for (Known known : newestFirst) {
            if (known.active() && belongsTo(known, flow)) {
                return known.split();
            }
            if (known.active()
                    && known.entity().spec().decisionFlowKey() == null
                    && accepts(flow, known.entity().spec())) {
                tenantWide = known.split();
            }
        }
        return tenantWide;
    }

    private boolean accepts(FlowPlan flow, Experiment experiment) {
        String key = flow.score().modelKey();
        return !flow.score().championChallenger().enabled()
                && (key == null
                        || models.withKey(key)
                                .map(ModelPlan::id)
                                .filter(id -> id.equals(experiment.championModelId()))
                                .isPresent());
    }

    private static boolean belongsTo(Known known, FlowPlan flow) {
        NodeConfigs.ChampionChallenger link = flow.score().championChallenger();
        return flow.key().equals(known.entity().spec().decisionFlowKey())
                || (link.enabled() && known.entity().id().equals(link.experimentId()));
    }
}
