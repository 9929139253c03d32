package dev.nextbest.decisioning.learning;

import java.util.Arrays;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;

/** Counts lessons exactly, including those that {@link Memory} does not keep, and how long successes take to come. */
final class Census {
    private static final int SLOTS_PER_WINDOW = 1_000;
    private static final int DELAY_BANDS = 96;

    @SuppressWarnings("ArrayRecordComponent") // Only written and read back.
    record Saved(long[] byVerdict, Map<Long, Long> waiting, long[] delays) {
        static Saved empty() {
            return new Saved(new long[Verdict.values().length], Map.of(), new long[DELAY_BANDS]);
        }
    }

    /** How far an offer's present verdict counts, from 0 to 1. */
    interface Certainty {
        double of(Verdict verdict, long shownAt);
    }

    private final long[] byVerdict;

    /** Unanswered impressions whose window is still open, by the start of the slot of time in which they were shown. */
    private final NavigableMap<Long, Long> waiting;

    /** Successes by how long after the impression they came, in bands of half an octave. */
    private final long[] delays;

    Census(Saved saved) {
        this.byVerdict = saved.byVerdict().clone();
        this.waiting = new TreeMap<>(saved.waiting());
        this.delays = saved.delays().clone();
    }

    Saved save() {
        return new Saved(byVerdict.clone(), new TreeMap<>(waiting), delays.clone());
    }

    @SuppressWarnings("EnumOrdinal")
    void count(Lesson lesson, long window, long now) {
        byVerdict[lesson.verdict().ordinal()]++;
        if (lesson.previous() != null && byVerdict[lesson.previous().ordinal()] > 0) {
            byVerdict[lesson.previous().ordinal()]--;
        }
        if (lesson.verdict() == Verdict.UNANSWERED && now - lesson.shownAt() < window) {
            long slot = Math.max(1, window / SLOTS_PER_WINDOW);
            waiting.merge(lesson.shownAt() / slot * slot, 1L, Long::sum);
        }
        Long slot = lesson.previous() == Verdict.UNANSWERED ? waiting.floorKey(lesson.shownAt()) : null;
        if (slot != null) {
            waiting.computeIfPresent(slot, (unused, count) -> count == 1 ? null : count - 1);
        }
    }

    void time(Lesson lesson) {
        if (lesson.verdict() == Verdict.SUCCESS
                && (lesson.previous() == Verdict.UNANSWERED || lesson.answeredAt() > lesson.shownAt())) {
            delays[band(lesson.answeredAt() - lesson.shownAt())]++;
        }
    }

    @SuppressWarnings("EnumOrdinal")
    Evidence evidence(long window, long now) {
        waiting.headMap(now - window, true).clear();
        long unanswered = byVerdict[Verdict.UNANSWERED.ordinal()];
        long pending = Math.min(
                unanswered, waiting.values().stream().mapToLong(Long::longValue).sum());
        return new Evidence(
                byVerdict[Verdict.SUCCESS.ordinal()],
                byVerdict[Verdict.FAILURE.ordinal()] + unanswered - pending,
                pending);
    }

    /**
     * An unanswered impression counts as a failure as far as a success would have come by now. Leaving it out until its
     * window closes would leave only the successes, and counting it in full would blame offers for being new.
     */
    Certainty certainty(long window, long now) {
        long[] within = delays.clone();
        Arrays.parallelPrefix(within, Long::sum);
        double total = within[DELAY_BANDS - 1] + 1.0;
        return (verdict, shownAt) -> {
            long age = Math.max(0, now - shownAt);
            return verdict != Verdict.UNANSWERED || age >= window
                    ? 1
                    : (within[band(age)] + (double) age / window) / total;
        };
    }

    private static int band(long millis) {
        return Math.min(DELAY_BANDS - 1, (int) (2 * Math.log1p((double) Math.max(0, millis)) / Math.log(2)));
    }
}
