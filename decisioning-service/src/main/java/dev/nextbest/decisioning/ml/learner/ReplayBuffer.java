package dev.nextbest.decisioning.ml.learner;

import static java.util.Objects.requireNonNull;

import dev.nextbest.decisioning.ml.regression.Action;
import dev.nextbest.decisioning.ml.regression.TrainingSet;
import dev.nextbest.decisioning.ml.regression.WeightedExample;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A sample of bounded size of all that a model was trained on. The model is fitted anew from it as it changes, so the order
 * in which outcomes arrive does not matter, and a late success replaces its failure exactly.
 */
final class ReplayBuffer {
    static final double MIN_RELEVANCE = 0.01;

    private static final long MAX_BYTES = 24 << 20;
    private static final int MAX_OFFERS = 2_000;

    /** A sample, and the rows behind it in the same order. */
    record Selection(TrainingSet sample, List<BufferedExample> rows) {}

    private record Row(int offer, BufferedExample example) {}

    /** Least recently updated first. */
    private final Map<String, OfferBuffer> offers = new LinkedHashMap<>(16, 0.75f, true);

    private long cost;

    static ReplayBuffer restore(Map<String, OfferBuffer.Saved> saved) {
        ReplayBuffer buffer = new ReplayBuffer();
        saved.forEach((offerId, offer) -> buffer.offers.put(offerId, OfferBuffer.restore(offer)));
        buffer.recount();
        return buffer;
    }

    Map<String, OfferBuffer.Saved> save() {
        Map<String, OfferBuffer.Saved> saved = new LinkedHashMap<>();
        offers.forEach((offerId, offer) -> saved.put(offerId, offer.save()));
        return saved;
    }

    /** Bytes on the heap, roughly. */
    long cost() {
        return cost;
    }

    /** Whether it is as large as it gets, give or take what shrinking frees. */
    boolean isFull() {
        return cost > MAX_BYTES * 0.75;
    }

    Stream<BufferedExample> all() {
        return offers.values().stream().flatMap(offer -> offer.all().stream());
    }

    int size() {
        return offers.values().stream().mapToInt(offer -> offer.all().size()).sum();
    }

    /** False if the training example left no trace. */
    boolean note(TrainingExample example) {
        OfferBuffer offer = offers.computeIfAbsent(example.offerId(), unused -> new OfferBuffer());
        long before = offer.cost();
        boolean changed = offer.note(example);
        cost += offer.cost() - before;
        if (offers.size() > MAX_OFFERS) {
            offers.remove(offers.keySet().iterator().next());
            recount();
        }
        while (cost > MAX_BYTES) {
            Collections.max(offers.values(), Comparator.comparingLong(OfferBuffer::cost))
                    .shrink();
            recount();
        }
        return changed;
    }

    /** @param certainty how far each counts; those that do not count at all are left out */
    Selection selection(ActionSpace space, ToDoubleFunction<BufferedExample> certainty) {
        List<Action> actions = new ArrayList<>();
        List<Double> thinning = new ArrayList<>();
        List<Row> rows = new ArrayList<>();
        new TreeMap<>(offers)
                .forEach((offerId, offer) -> byAction(space, offerId, offer, certainty)
                        .forEach((action, kept) -> {
                            kept.forEach(one -> rows.add(new Row(actions.size(), one)));
                            actions.add(action);
                            thinning.add(Math.log(offer.share(true) / offer.share(false)));
                        }));
        // Rows of the same moment are shuffled, so that the order of a file cannot pass for a change over time.
        rows.sort(Comparator.<Row>comparingLong(row -> row.example().shownAt())
                .thenComparingInt(row -> (int) row.example().key()));
        List<WeightedExample> observations = rows.stream()
                .map(row -> new WeightedExample(
                        row.offer(),
                        row.example().features(),
                        row.example().presentation().position(),
                        row.example().success(),
                        row.example().relevance() * certainty.applyAsDouble(row.example())))
                .toList();
        return new Selection(
                new TrainingSet(actions, thinning, observations),
                rows.stream().map(Row::example).toList());
    }

    private static Map<Action, List<BufferedExample>> byAction(
            ActionSpace space, String offerId, OfferBuffer offer, ToDoubleFunction<BufferedExample> certainty) {
        Map<Action, List<BufferedExample>> found = new TreeMap<>(Comparator.comparing(Action::id));
        Map<@Nullable String, List<BufferedExample>> byCreative = new HashMap<>();
        offer.all().stream()
                .filter(one -> certainty.applyAsDouble(one) > 0)
                .forEach(one -> byCreative
                        .computeIfAbsent(
                                one.presentation().creativeId(),
                                creativeId -> found.computeIfAbsent(
                                        space.actionOf(offerId, creativeId), unused -> new ArrayList<>()))
                        .add(one));
        return found;
    }

    Set<String> offerIds() {
        return offers.keySet();
    }

    /** Lets what was shown before a moment count for less. */
    void fade(String offerId, long before, double factor) {
        requireNonNull(offers.get(offerId)).fade(before, factor);
        recount();
    }

    private void recount() {
        cost = offers.values().stream().mapToLong(OfferBuffer::cost).sum();
    }
}
