package dev.nextbest.decisioning.catalog.experiment;

import dev.nextbest.common.catalog.Catalog;
import dev.nextbest.common.catalog.Entity;
import dev.nextbest.decisioning.catalog.model.AlgorithmModel;
import dev.nextbest.decisioning.catalog.settings.TenantSettings;
import dev.nextbest.decisioning.ml.feature.StableHash;
import java.util.ArrayList;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One run of an experiment, or the tenant's own holdout: who gets which arm.
 *
 * @param arms the champion first, then the challengers, then the holdout
 */
public record ExperimentSplit(String experimentId, String key, int run, List<Arm> arms, ExperimentGoal goal) {
    public static final String CHAMPION = "__champion__";
    public static final String HOLDOUT = "__holdout__";
    public static final String TENANT_HOLDOUT = "holdout";
    private static final String UPLIFT = "uplift:";

    /**
     * @param modelId null for the model that the flow would use
     * @param share of all customers
     */
    public record Arm(String name, @Nullable String modelId, double share) {
        public boolean holdout() {
            return name.equals(HOLDOUT);
        }
    }

    public static ExperimentSplit of(Entity<Experiment> entity, Catalog catalog) {
        Experiment experiment = entity.spec();
        double holdout = experiment.holdoutPercent().doubleValue() / 100;
        double perPoint = (1 - holdout) / experiment.modelsPct();
        List<Arm> arms = new ArrayList<>();
        arms.add(new Arm(CHAMPION, experiment.championModelId(), experiment.championPct() * perPoint));
        for (Experiment.Challenger challenger : experiment.challengers()) {
            String name = catalog.require(AlgorithmModel.class, challenger.modelId(), true)
                    .spec()
                    .key();
            arms.add(new Arm(name, challenger.modelId(), challenger.trafficPct().doubleValue() * perPoint));
        }
        arms.add(new Arm(HOLDOUT, null, holdout));
        return new ExperimentSplit(
                entity.id(),
                experiment.key(),
                experiment.run(),
                arms.stream().filter(arm -> arm.share() > 0).toList(),
                experiment.target());
    }

    /** Each percentage has results of its own, since customers change sides with it. */
    public static ExperimentSplit ofTenant(TenantSettings settings) {
        return heldOut(TENANT_HOLDOUT, HOLDOUT, settings.holdoutPercentage().doubleValue());
    }

    /** An uplift flow's control group is its holdout. Each goal and each percentage has results of its own. */
    public static ExperimentSplit ofUplift(String flowId, String goalId, double controlPercent) {
        return heldOut(UPLIFT + flowId + ":" + goalId, UPLIFT + flowId, controlPercent);
    }

    private static ExperimentSplit heldOut(String id, String key, double percent) {
        double share = percent / 100;
        List<Arm> arms = Stream.of(new Arm(CHAMPION, null, 1 - share), new Arm(HOLDOUT, null, share))
                .filter(arm -> arm.share() > 0)
                .toList();
        return new ExperimentSplit(id, key, (int) Math.round(share * 1_000_000), arms, ExperimentGoal.MORE_SUCCESSES);
    }

    /** The holdout is drawn by itself, so it stays the same when the models' shares change. */
    public Arm armOf(String customerId) {
        Arm last = arms.get(arms.size() - 1);
        double heldOut = last.holdout() ? last.share() : 0;
        if (fractionOf(key + ":" + HOLDOUT, customerId) < heldOut) {
            return last;
        }
        List<Arm> models = last.holdout() ? arms.subList(0, arms.size() - 1) : arms;
        return draw(models, Arm::share, key, customerId);
    }

    /** The same choice for the same key and customer, on any replica and in any release. */
    public static <T> T draw(List<T> choices, ToDoubleFunction<T> weight, String key, String customerId) {
        double point = fractionOf(key, customerId)
                * choices.stream().mapToDouble(weight).sum();
        int index = 0;
        while (index < choices.size() - 1 && point >= weight.applyAsDouble(choices.get(index))) {
            point -= weight.applyAsDouble(choices.get(index++));
        }
        return choices.get(index);
    }

    private static double fractionOf(String key, String customerId) {
        return StableHash.toFraction(StableHash.of(key + ":" + customerId));
    }
}
