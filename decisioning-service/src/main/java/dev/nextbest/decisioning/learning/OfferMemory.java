package dev.nextbest.decisioning.learning;

import java.util.Collection;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;

/** One offer's part of a {@link Memory}. */
final class OfferMemory {
    /** Beyond about three of the common outcome for each of the rare one, more add little. */
    private static final int COMMON_PER_RARE = 3;

    private static final int MIN_COMMON = 200;
    private static final double KEPT_WHEN_SHRINKING = 0.8;
    private static final double MIN_SHARE = 1e-6;

    /** @param horizon nothing shown before it is kept */
    record Saved(List<Recollection> kept, double successShare, double failureShare, long horizon) {}

    private final Map<Long, Recollection> kept = new LinkedHashMap<>();
    private double successShare = 1;
    private double failureShare = 1;
    private long horizon = Long.MIN_VALUE;
    private long cost;

    static OfferMemory restore(Saved saved) {
        OfferMemory memory = new OfferMemory();
        memory.successShare = saved.successShare();
        memory.failureShare = saved.failureShare();
        memory.horizon = saved.horizon();
        saved.kept().forEach(memory::keep);
        return memory;
    }

    Saved save() {
        return new Saved(List.copyOf(kept.values()), successShare, failureShare, horizon);
    }

    Collection<Recollection> all() {
        return kept.values();
    }

    long cost() {
        return cost;
    }

    /** Of the successes, or of the rest, that are kept. */
    double share(boolean success) {
        return success ? successShare : failureShare;
    }

    /** False if the lesson left no trace. */
    boolean note(Lesson lesson) {
        Recollection earlier = kept.remove(lesson.key());
        cost -= earlier == null ? 0 : costOf(earlier);
        Recollection latest = new Recollection(
                lesson.key(),
                lesson.traits(),
                lesson.verdict(),
                lesson.shownAt(),
                earlier == null ? 1 : earlier.relevance());
        if (wanted(latest)) {
            keep(latest);
            return true;
        }
        return earlier != null;
    }

    /** Thins out the common outcome while there is plenty of it, and otherwise lets the oldest of both go. */
    void shrink() {
        long successes = kept.values().stream().filter(Recollection::success).count();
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
        List<Recollection> oldest = kept.values().stream()
                .sorted(Comparator.comparingLong(Recollection::shownAt).thenComparingInt(one -> (int) one.key()))
                .limit((long) Math.ceil(kept.size() * (1 - KEPT_WHEN_SHRINKING)))
                .toList();
        oldest.forEach(one -> kept.remove(one.key()));
        horizon = oldest.get(oldest.size() - 1).shownAt();
    }

    private void replaceAll(UnaryOperator<Recollection> change) {
        List<Recollection> before = List.copyOf(kept.values());
        kept.clear();
        cost = 0;
        before.stream().map(change).filter(this::wanted).forEach(this::keep);
    }

    private boolean wanted(Recollection one) {
        return one.lot() < share(one.success()) && one.shownAt() >= horizon && one.relevance() >= Memory.MIN_RELEVANCE;
    }

    private void keep(Recollection one) {
        kept.put(one.key(), one);
        cost += costOf(one);
    }

    /** Bytes on the heap, roughly. */
    private static long costOf(Recollection one) {
        return 160 + 8L * one.traits().size();
    }
}
