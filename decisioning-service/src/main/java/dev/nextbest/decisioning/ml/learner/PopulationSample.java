package dev.nextbest.decisioning.ml.learner;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.nextbest.decisioning.ml.feature.FeatureVector;
import dev.nextbest.decisioning.ml.regression.PopulationStability;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The customers that a model met last, and an even sample of those that it learned from before them. */
final class PopulationSample {
    private static final int RECENT = 1_000;
    private static final int EARLIER = 2_000;
    private static final int MIN_TO_COMPARE = 200;

    /** @param trained false for one that was only predicted */
    record Member(
            String offerId,
            @JsonProperty("traits") FeatureVector features,
            @JsonProperty("taught") boolean trained) {}

    record Saved(List<Member> recent, List<Member> earlier, long passed) {}

    private final Deque<Member> recent;
    private final List<Member> earlier;
    private long passed;

    PopulationSample(Saved saved) {
        this.recent = new ArrayDeque<>(saved.recent());
        this.earlier = new ArrayList<>(saved.earlier());
        this.passed = saved.passed();
    }

    Saved save() {
        return new Saved(List.copyOf(recent), List.copyOf(earlier), passed);
    }

    /** The offers of one decision come together, and their customer counts once. */
    void meet(TrainingExample example, String actionId, boolean trained) {
        if (example.previous() != null
                || (!recent.isEmpty() && recent.getLast().features().sameCustomerAs(example.features()))) {
            return;
        }
        recent.add(new Member(actionId, example.features(), trained));
        if (recent.size() > RECENT) {
            retire(recent.remove(), example.key());
        }
    }

    List<Member> all() {
        return Stream.concat(earlier.stream(), recent.stream()).toList();
    }

    Set<String> keys() {
        return all().stream()
                .map(member -> member.features().schema())
                .distinct()
                .flatMap(schema -> schema.keys().stream())
                .collect(Collectors.toSet());
    }

    /** By field; empty while there are too few customers. Until the sample has filled, the older half stands in for it. */
    Map<String, Double> stability(Predicate<String> allowed) {
        List<FeatureVector> all = all().stream().map(Member::features).toList();
        int split = Math.max(earlier.size(), all.size() / 2);
        return split < MIN_TO_COMPARE
                ? Map.of()
                : PopulationStability.byField(all.subList(0, split), all.subList(split, all.size()), allowed);
    }

    /** Reservoir sampling, with a training example's key for a random number. */
    private void retire(Member member, long lot) {
        if (earlier.size() < EARLIER && (member.trained() || passed == 0)) {
            earlier.add(member);
            passed += member.trained() ? 1 : 0;
        } else if (member.trained()) {
            long place = Math.floorMod(lot >> 2, ++passed);
            if (place < EARLIER) {
                earlier.set((int) place, member);
            }
        }
    }
}
