package dev.nextbest.decisioning.diagnosis;

import static java.util.Objects.requireNonNull;

import dev.nextbest.decisioning.check.Guard;
import dev.nextbest.decisioning.engine.OfferPlan;
import dev.nextbest.decisioning.engine.Pipeline;
import dev.nextbest.decisioning.engine.Stage;
import dev.nextbest.decisioning.recommend.Hearing;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What contact policies hold back from one customer: of the ways to make an offer that pass every other check, those that
 * a policy stops.
 */
record Suppressed(List<Way> ways) {

    /** @param policies empty if it is open */
    record Way(String offerId, @Nullable String channelId, List<Guard<?>> policies) {}

    static Suppressed in(Hearing hearing) {
        return in(hearing, plan -> true);
    }

    static Suppressed in(Hearing hearing, Predicate<OfferPlan> wanted) {
        return new Suppressed(hearing.snapshot().offers().stream()
                .filter(wanted.and(plan -> Pipeline.isOnOffer(plan, hearing.situation())))
                .flatMap(plan -> Pipeline.obstaclesByOption(plan, hearing.situation()).entrySet().stream())
                .filter(option -> option.getValue().stream().allMatch(block -> block.stage() == Stage.CONTACT_POLICY))
                .map(option -> new Way(
                        option.getKey().offerId(),
                        option.getKey().channelId(),
                        option.getValue().stream()
                                .<Guard<?>>map(block -> requireNonNull(block.guard()))
                                .toList()))
                .toList());
    }

    Stream<Way> stopped() {
        return ways.stream().filter(way -> !way.policies().isEmpty());
    }

    Stream<Guard<?>> stoppingEveryWay() {
        return ways.stream()
                .limit(1)
                .flatMap(first -> first.policies().stream())
                .filter(policy -> ways.stream().allMatch(way -> way.policies().contains(policy)));
    }

    boolean leavesNothing() {
        return !ways.isEmpty() && stopped().count() == ways.size();
    }
}
