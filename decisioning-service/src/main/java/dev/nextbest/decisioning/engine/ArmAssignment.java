package dev.nextbest.decisioning.engine;

import dev.nextbest.decisioning.catalog.experiment.ExperimentSplit;
import dev.nextbest.decisioning.catalog.model.ModelPlan;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * How one customer is treated in one flow.
 *
 * @param model null when the one that is called for has been deleted
 * @param memberships the tenant's holdout first, if there is one, and then the experiment
 * @param uplift null unless the flow ranks by uplift
 */
public record ArmAssignment(
        @Nullable ModelPlan model,
        List<ArmMembership> memberships,
        @Nullable ArmMembership uplift) {
    /** A place in an arm. */
    public record ArmMembership(ExperimentSplit split, ExperimentSplit.Arm arm) {}

    public boolean holdout() {
        return memberships.stream().anyMatch(membership -> membership.arm().holdout());
    }

    /** Whether the customer is in an uplift flow's control group, which unlike a holdout gets no offer at all. */
    public boolean control() {
        return uplift != null && uplift.arm().holdout();
    }

    public Optional<ArmMembership> inExperiment() {
        return memberships.stream()
                .filter(membership -> !membership.split().experimentId().equals(ExperimentSplit.TENANT_HOLDOUT))
                .findFirst();
    }
}
