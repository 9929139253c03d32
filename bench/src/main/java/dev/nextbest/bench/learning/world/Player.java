package dev.nextbest.bench.learning.world;

import java.util.Comparator;
import java.util.List;

/** Makes offers in a {@link World}, and learns how they went. */
interface Player extends AutoCloseable {
    /** By slot; it may be empty. */
    List<World.Choice> choose(World.Visit visit);

    /** @param responses one for each offer that was made, or else one without a choice */
    void learn(World.Visit visit, List<World.Response> responses);

    @Override
    default void close() {}

    /** Knows the truth, and makes the best offers of the moment. */
    static Player best(World world) {
        return new Player() {
            @Override
            public List<World.Choice> choose(World.Visit visit) {
                return world.openAt(visit.decision()).stream()
                        .filter(choice -> world.gain(visit, choice) > 0)
                        .sorted(Comparator.comparingDouble(choice -> -world.gain(visit, choice)))
                        .limit(world.attention().size())
                        .toList();
            }

            @Override
            public void learn(World.Visit visit, List<World.Response> responses) {}
        };
    }
}
