package dev.nextbest.bench.learning.world;

import static java.util.Objects.requireNonNull;

import dev.nextbest.bench.support.InProcessEngine;
import dev.nextbest.common.catalog.Catalog;
import dev.nextbest.common.catalog.CatalogEdit;
import dev.nextbest.common.identity.Caller;
import dev.nextbest.common.identity.Identity;
import dev.nextbest.common.json.Binder;
import dev.nextbest.common.json.Json;
import dev.nextbest.decisioning.catalog.flow.DecisionFlow;
import dev.nextbest.decisioning.catalog.flow.FlowConfig;
import dev.nextbest.decisioning.catalog.flow.FlowPublisher;
import dev.nextbest.decisioning.catalog.model.ModelPlan;
import dev.nextbest.decisioning.core.contacthistory.InteractionAggregate;
import dev.nextbest.decisioning.core.contacthistory.Target;
import dev.nextbest.decisioning.engine.CatalogSnapshot;
import dev.nextbest.decisioning.engine.SelectedOffer;
import dev.nextbest.decisioning.ml.feature.HistoryFeatures;
import dev.nextbest.decisioning.ml.learner.ActionSpace;
import dev.nextbest.decisioning.ml.learner.Label;
import dev.nextbest.decisioning.ml.learner.Learner;
import dev.nextbest.decisioning.ml.learner.Presentation;
import dev.nextbest.decisioning.ml.learner.TrainingExample;
import dev.nextbest.decisioning.training.DecisionFeatures;
import dev.nextbest.decisioning.training.ExampleBuilder;
import dev.nextbest.decisioning.training.LabeledOffer;
import dev.nextbest.decisioning.training.OfferProgress;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.UUID;
import tools.jackson.databind.node.ObjectNode;

/** The engine and the learner without the services around them. Outcomes come in when they would through the gateway. */
final class EnginePlayer implements Player {
    private static final String GOAL = "purchase";

    private final World world;
    private final CatalogEdit edit =
            new CatalogEdit(Catalog.empty(), new Caller(Identity.operator(), "bench"), Instant.EPOCH);
    private final WorldCatalog catalog;
    private final SplittableRandom random;
    private final Map<String, List<InteractionAggregate>> histories = new HashMap<>();
    private final List<TrainingExample> unreported = new ArrayList<>();
    private final ModelPlan plan;
    private final Learner learner;
    private CatalogSnapshot snapshot;
    private List<SelectedOffer> picks = List.of();

    EnginePlayer(World world, long seed) {
        this.world = world;
        this.random = new SplittableRandom(seed);
        this.catalog = new WorldCatalog(
                world,
                (type, collection, fields) ->
                        edit.create(Binder.bindInput(fields, type)).id());
        ObjectNode flow = Json.object().put("key", "world").put("name", "World").put("isDefault", true);
        FlowPublisher.publish(
                edit,
                edit.create(Binder.bindInput(flow, DecisionFlow.class)),
                Binder.bindInput(catalog.flowConfig(GOAL), FlowConfig.class),
                "");
        this.snapshot = CatalogSnapshot.of(edit.catalog());
        ModelPlan champion = snapshot.models().champion();
        this.plan = world.objective() == World.Objective.UPLIFT ? champion.forGoal(GOAL) : champion;
        this.learner = plan.newLearner();
    }

    @Override
    public List<World.Choice> choose(World.Visit visit) {
        Set<String> over = catalog.advanceTo(visit.decision());
        if (world.choices().stream().anyMatch(choice -> choice.from() == visit.decision())) {
            snapshot = CatalogSnapshot.of(edit.catalog());
            learner.adopt(snapshot.actions(), visit.decision());
        }
        boolean control = world.objective() == World.Objective.UPLIFT && random.nextInt(10) == 0;
        InProcessEngine.Request request = new InProcessEngine.Request(
                visit.attributes(),
                featuresOf(visit).features(snapshot.models()),
                over,
                world.attention().size(),
                random.nextLong());
        picks = control
                ? List.of()
                : InProcessEngine.decide(snapshot, plan, learner, request).picks();
        return picks.stream()
                .map(pick -> catalog.choiceOf(
                        requireNonNull(pick.variant().creative()).id()))
                .toList();
    }

    @Override
    public void learn(World.Visit visit, List<World.Response> responses) {
        DecisionFeatures known = featuresOf(visit);
        for (int slot = 0;
                slot < responses.size() && (!picks.isEmpty() || world.objective() == World.Objective.UPLIFT);
                slot++) {
            Target target = picks.isEmpty()
                    ? Target.of(ActionSpace.NO_OFFER)
                    : picks.get(slot).variant().target();
            unreported.add(new ExampleBuilder(snapshot, known)
                    .example(labeled(known, target, slot, responses.get(slot)), null));
            if (!picks.isEmpty()) {
                remember(visit, target, responses.get(slot).success());
            }
        }
        if ((visit.decision() + 1) % WorldComparison.DECISIONS_PER_REPORT == 0) {
            unreported.forEach(example -> learner.observe(example, visit.decision()));
            unreported.clear();
            if (learner.fitIsDue()) {
                learner.refit(visit.decision());
            }
        }
    }

    private LabeledOffer labeled(DecisionFeatures known, Target target, int slot, World.Response response) {
        OfferProgress progress = new OfferProgress(
                target.offerId(),
                target.channelId(),
                response.success() ? Label.SUCCESS : Label.FAILURE,
                known.at(),
                known.at(),
                known.at(),
                new Presentation(target.creativeId(), null, slot),
                null,
                plan.hyperparameters().goalId());
        return new LabeledOffer(
                known.id(),
                "",
                progress,
                true,
                BigDecimal.valueOf(response.amount()),
                null,
                LabeledOffer.Converted.WITH_VALUE);
    }

    private void remember(World.Visit visit, Target target, boolean success) {
        histories
                .computeIfAbsent(visit.customerId(), unused -> new ArrayList<>())
                .add(new InteractionAggregate(
                        "", success ? "positive" : "negative", true, target, 1, null, Instant.EPOCH));
    }

    private DecisionFeatures featuresOf(World.Visit visit) {
        Instant now = Instant.ofEpochMilli(visit.decision());
        return new DecisionFeatures(
                new UUID(0, visit.decision()),
                now,
                Json.object(),
                visit.attributes(),
                Json.object(),
                HistoryFeatures.of(
                        histories.getOrDefault(visit.customerId(), List.of()), snapshot.actions()::categoryOf, now),
                Json.object());
    }
}
