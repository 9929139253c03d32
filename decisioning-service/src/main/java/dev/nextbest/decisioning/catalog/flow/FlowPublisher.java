package dev.nextbest.decisioning.catalog.flow;

import dev.nextbest.common.catalog.Catalog;
import dev.nextbest.common.catalog.CatalogEdit;
import dev.nextbest.common.catalog.Entity;
import dev.nextbest.common.catalog.Status;
import dev.nextbest.common.error.ApiException;
import dev.nextbest.decisioning.catalog.offering.offer.Offer;
import java.util.List;
import java.util.Optional;

/** The steps of a flow's life that change several entities at once. */
public final class FlowPublisher {
    /** Each has a model of uplift for every model that serves it. */
    private static final int MAX_GOALS = 5;

    private FlowPublisher() {}

    /** Appends a version with this config, makes it the draft too, and sets the flow running. */
    public static Entity<DecisionFlow> publish(
            CatalogEdit edit, Entity<DecisionFlow> flow, FlowConfig config, String notes) {
        if (!config.problems().isEmpty()) {
            throw ApiException.badRequest("The flow cannot be published. " + String.join(" ", config.problems()));
        }
        requireRoomForGoal(edit.catalog(), flow.id(), config);
        List<String> activeOffers = edit.catalog()
                .live(Offer.class)
                .filter(offer -> offer.spec().status() == Status.ACTIVE)
                .map(Entity::id)
                .toList();
        FlowVersion.of(flow.id(), edit.catalog()).stream()
                .filter(old -> !old.spec().activeOfferIds().isEmpty())
                .forEach(old -> edit.compact(old, old.spec().superseded()));
        edit.create(new FlowVersion(
                flow.id(), FlowVersion.nextNumber(flow.id(), edit.catalog()), notes, config, activeOffers));
        return edit.update(flow, flow.spec().published(config));
    }

    private static void requireRoomForGoal(Catalog catalog, String flowId, FlowConfig config) {
        String goalId = config.oneOrDefault(NodeConfigs.Score.class).goalId();
        long otherGoals = UpliftPlan.allIn(catalog).stream()
                .filter(other ->
                        !other.flowId().equals(flowId) && !other.goalId().equals(goalId))
                .map(UpliftPlan::goalId)
                .distinct()
                .count();
        if (goalId != null && otherGoals >= MAX_GOALS) {
            throw ApiException.badRequest(
                    "A tenant's uplift flows can aim at %d different goals. Delete one of those flows first."
                            .formatted(MAX_GOALS));
        }
    }

    static Optional<Entity<DecisionFlow>> standardFlow(Catalog catalog) {
        return catalog.live(DecisionFlow.class)
                .filter(flow -> flow.spec().key().equals(DecisionFlow.DEFAULT_KEY))
                .findFirst();
    }

    static Entity<DecisionFlow> createStandardFlow(CatalogEdit edit) {
        return publish(
                edit, edit.create(DecisionFlow.standard(!hasDefault(edit.catalog()))), FlowConfig.standard(), "");
    }

    static boolean hasDefault(Catalog catalog) {
        return catalog.live(DecisionFlow.class).anyMatch(flow -> flow.spec().isDefault());
    }

    /** Only one flow is the default. */
    static Entity<DecisionFlow> demoteOthers(CatalogEdit edit, Entity<DecisionFlow> flow) {
        if (flow.spec().isDefault()) {
            edit.catalog()
                    .live(DecisionFlow.class)
                    .filter(other -> other.spec().isDefault() && !other.id().equals(flow.id()))
                    .forEach(other -> edit.update(other, other.spec().asDefault(false)));
        }
        return flow;
    }
}
