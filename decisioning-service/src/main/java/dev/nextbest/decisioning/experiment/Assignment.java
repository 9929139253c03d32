package dev.nextbest.decisioning.experiment;

import dev.nextbest.decisioning.model.ModelPlan;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * How one customer is treated in one flow.
 *
 * @param model null when the one that is called for has been deleted
 * @param seats the tenant's holdout first, if there is one, and then the experiment
 */
public record Assignment(@Nullable ModelPlan model, List<Seat> seats) {
    /** A place in an arm. */
    public record Seat(Split split, Split.Arm arm) {}

    public boolean holdout() {
        return seats.stream().anyMatch(seat -> seat.arm().holdout());
    }

    public Optional<Seat> inExperiment() {
        return seats.stream()
                .filter(seat -> !seat.split().experimentId().equals(Split.TENANT_HOLDOUT))
                .findFirst();
    }
}
