package dev.nextbest.decisioning.ml.learner;

import java.util.Collection;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;

/** One offer's part of a {@link ReplayBuffer}. */
final class OfferBuffer {
    /** Beyond about three of the common outcome for each of the rare one, more add little. */
    private static final int COMMON_PER_RARE = 3;

    private static final int MIN_COMMON = 200;
    private static final double KEPT_WHEN_SHRINKING = 0.8;
    private static final double MIN_SHARE = 1e-6;

    /** @param horizon nothing shown before it is kept */
    record Saved(List<BufferedExample> kept, double successShare, double failureShare, long horizon) {}

    private final Map<Long, BufferedExample> kept = new LinkedHashMap<>();
    private double successShare = 1;
    private double failureShare = 1;
    private long cutoff = Long.MIN_VALUE;
    private long cost;

    static OfferBuffer restore(Saved saved) {
        OfferBuffer buffers = new OfferBuffer();
        buffers.successShare = saved.successShare();
        buffers.failureShare = saved.failureShare();
        buffers.cutoff = saved.horizon();
        saved.kept().forEach(buffers::keep);
        return buffers;
    }

    Saved save() {
        return new Saved(List.copyOf(kept.values()), successShare, failureShare, cutoff);
    }

    Collection<BufferedExample> all() {
        return kept.values();
    }

    long cost() {
        return cost;
    }

    /** Of the successes, or of the rest, that are kept. */
    double share(boolean success) {
        return success ? successShare : failureShare;
    }

    /** False if the training example left no trace. */
    boolean note(TrainingExample example) {
        BufferedExample earlier = kept.remove(example.key());
        cost -= earlier == null ? 0 : costOf(earlier);
        BufferedExample latest = new BufferedExample(
                example.key(),
                example.features(),
                example.label(),
                example.shownAt(),
                earlier == null ? 1 : earlier.relevance(),
                example.presentation());
        if (wanted(latest)) {
            keep(latest);
            return true;
        }
        return earlier != null;
    }

    /** Thins out the common outcome while there is plenty of it, and otherwise lets the oldest of both go. */
    void shrink() {
        long successes = kept.values().stream().filter(BufferedExample::success).count();
        long failures = kept.size() - successes;
        if (failures > COMMON_PER_RARE * successes + MIN_COMMON && failureShare > MIN_SHARE) {
            failureShare *= KEPT_WHEN_SHRINKING;
        } else if (successes > COMMON_PER_RARE * failures + MIN_COMMON && successShare > MIN_SHARE) {
            successShare *= KEPT_WHEN_SHRINKING;
        } else {
            forgetOldest();
        }
        replaceAll(UnaryOperator.identity());
    }

    void fade(long before, double factor) {
        replaceAll(old -> old.shownAt() < before ? old.faded(factor) : old);
    }

    private void forgetOldest() {
        List<BufferedExample> oldest = kept.values().stream()
                .sorted(Comparator.comparingLong(BufferedExample::shownAt).thenComparingInt(one -> (int) one.key()))
                .limit((long) Math.ceil(kept.size() * (1 - KEPT_WHEN_SHRINKING)))
                .toList();
        oldest.forEach(one -> kept.remove(one.key()));
        cutoff = oldest.get(oldest.size() - 1).shownAt();
    }

    private void replaceAll(UnaryOperator<BufferedExample> change) {
        List<BufferedExample> before = List.copyOf(kept.values());
        kept.clear();
        cost = 0;
        before.stream().map(change).filter(this::wanted).forEach(this::keep);
    }

    private boolean wanted(BufferedExample one) {
        return one.lot() < share(one.success())
                && one.shownAt() >= cutoff
                && one.relevance() >= ReplayBuffer.MIN_RELEVANCE;
    }

    private void keep(BufferedExample one) {
        kept.put(one.key(), one);
        cost += costOf(one);
    }

    /** Bytes on the heap, roughly. */
    private static long costOf(BufferedExample one) {
        return (one.presentation().equals(Presentation.UNKNOWN) ? 160 : 240)
                + 8L * one.features().size();
    }
}
