package dev.nextbest.bench.learning.world;

import dev.nextbest.decisioning.ml.feature.StableHash;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.node.ObjectNode;

/** One player's way through a world. All players meet the same customers, and have the same luck with them. */
final class WorldRun {
    /** Of the logarithm of an order's value. */
    private static final double VALUE_SPREAD = 0.5;

    /** One order in so many is a thousand times too large, as from a slip of the decimal point. */
    private static final int ORDERS_PER_OUTLIER = 1_000;

    private final World world;
    private final long seed;
    private final Map<Integer, Integer[]> refusals = new HashMap<>();

    private WorldRun(World world, long seed) {
        this.world = world;
        this.seed = seed;
    }

    /** What the player's offers were expected to gain, as a share of what the best ones would have. */
    static double share(World world, Player player, long seed) {
        return new WorldRun(world, seed).gainOf(player) / new WorldRun(world, seed).gainOf(Player.best(world));
    }

    private double gainOf(Player player) {
        try (player) {
            double gain = 0;
            for (int decision = 0; decision < world.decisions(); decision++) {
                double gained = play(player, decision);
                gain += decision >= world.judgedFrom() ? gained : 0;
            }
            return gain;
        }
    }

    private double play(Player player, int decision) {
        RandomGenerator luck = new SplittableRandom(StableHash.of(seed + "/" + decision));
        int customer = luck.nextInt(world.customers());
        Integer[] refused = refusals.computeIfAbsent(
                customer, unused -> Collections.nCopies(world.offers(), 0).toArray(Integer[]::new));
        ObjectNode attributes = WorldFamily.customer(new SplittableRandom(StableHash.of(seed + ":" + customer)));
        World.Visit visit = new World.Visit(decision, "c" + customer, attributes, List.of(refused));
        List<World.Choice> shown = player.choose(visit);
        List<World.Response> responses = new ArrayList<>();
        double gain = 0;
        for (int slot = 0; slot < shown.size(); slot++) {
            World.Choice choice = shown.get(slot);
            responses.add(respond(visit, choice, world.attention().get(slot), luck));
            refused[choice.offer()] += responses.get(slot).success() ? 0 : 1;
            gain += world.attention().get(slot) * world.gain(visit, choice);
        }
        player.learn(visit, shown.isEmpty() ? List.of(respond(visit, null, 1, luck)) : responses);
        return gain;
    }

    private World.Response respond(
            World.Visit visit, World.@Nullable Choice choice, double attention, RandomGenerator luck) {
        boolean success = luck.nextDouble() < attention * world.behaviour().chance(visit, choice);
        double mean = (choice == null ? world.choices().get(0) : choice).value();
        double amount = mean * Math.exp(VALUE_SPREAD * (luck.nextGaussian() - VALUE_SPREAD / 2));
        boolean outlier = luck.nextInt(ORDERS_PER_OUTLIER) == 0;
        return new World.Response(choice, success, Math.round(amount * (outlier ? 1000 : 1) * 100) / 100.0);
    }
}
