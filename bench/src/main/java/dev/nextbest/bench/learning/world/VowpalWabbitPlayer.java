package dev.nextbest.bench.learning.world;

import dev.nextbest.bench.learning.VowpalWabbitAgent;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import vowpalWabbit.learner.VWActionProbsLearner;
import vowpalWabbit.responses.ActionProb;

/**
 * Vowpal Wabbit with the same information: the customer, their refusals of each offer, each offer's category and creative, and
 * the slot. Its reward is the money or the success, and under uplift making no offer is one of its actions.
 */
final class VowpalWabbitPlayer implements Player {
    /** It is spared the orders that are far too large. */
    private static final double MAX_REWARD = 3;

    private final World world;
    private final VowpalWabbitAgent.Setting setting;
    private final VWActionProbsLearner learner;
    private final SplittableRandom random;
    private final double topValue;
    private final List<String[]> unreported = new ArrayList<>();
    private List<ActionProb> picked = List.of();

    VowpalWabbitPlayer(World world, VowpalWabbitAgent.Setting setting, long seed) {
        this.world = world;
        this.setting = setting;
        this.learner = setting.create();
        this.random = new SplittableRandom(seed);
        this.topValue = world.choices().stream()
                .mapToDouble(World.Choice::statedValue)
                .max()
                .orElseThrow();
    }

    @Override
    public List<World.Choice> choose(World.Visit visit) {
        ActionProb[] ranked = learner.predict(lines(visit, 0)).getActionProbs();
        ActionProb first = VowpalWabbitAgent.draw(ranked, random);
        Stream<ActionProb> rest = Stream.of(ranked)
                .filter(other -> other.getAction() != first.getAction())
                .sorted(Comparator.comparingDouble(other -> -other.getProbability()));
        picked = Stream.concat(Stream.of(first), rest)
                .limit(world.attention().size())
                .toList();
        List<World.Choice> open = world.openAt(visit.decision());
        return picked.stream()
                .map(ActionProb::getAction)
                .filter(action -> action < open.size())
                .map(open::get)
                .toList();
    }

    @Override
    public void learn(World.Visit visit, List<World.Response> responses) {
        for (int slot = 0; slot < responses.size(); slot++) {
            String[] lines = lines(visit, slot);
            int line = picked.get(slot).getAction() + 1;
            float probability = slot == 0 ? picked.get(slot).getProbability() : 1;
            lines[line] = "0:" + (float) -reward(responses.get(slot)) + ":" + probability + " " + lines[line];
            unreported.add(lines);
        }
        if ((visit.decision() + 1) % WorldComparison.DECISIONS_PER_REPORT == 0) {
            unreported.forEach(learner::learn);
            unreported.clear();
        }
    }

    @Override
    public void close() {
        VowpalWabbitAgent.close(learner);
    }

    private double reward(World.Response response) {
        double earned = world.objective() == World.Objective.PROPENSITY
                ? 1
                : Math.min(MAX_REWARD, response.amount() / topValue);
        return (response.success() ? earned : 0) - (response.choice() == null ? 0 : world.cost() / topValue);
    }

    private String[] lines(World.Visit visit, int slot) {
        List<String> lines = new ArrayList<>();
        lines.add("shared |u %s |s slot%d"
                .formatted(VowpalWabbitAgent.features(visit.attributes(), setting.logarithms()), slot));
        for (World.Choice choice : world.openAt(visit.decision())) {
            lines.add("|a offer%d creative%d_%d %s |h refusals%d"
                    .formatted(
                            choice.offer(),
                            choice.offer(),
                            choice.creative(),
                            choice.category(),
                            visit.refusals().get(choice.offer())));
        }
        if (world.objective() == World.Objective.UPLIFT) {
            lines.add("|a none");
        }
        return lines.toArray(String[]::new);
    }
}
