package dev.nextbest.decisioning.engine;

import dev.nextbest.decisioning.check.Sensitivity;
import dev.nextbest.decisioning.check.Trial;
import dev.nextbest.decisioning.condition.FieldPath;
import dev.nextbest.decisioning.ledger.Target;
import dev.nextbest.decisioning.metric.Metrics;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntConsumer;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** One check over the slots that it covers, run once for each set of slots that its {@link Sensitivity} cannot tell apart. */
final class Sieve {
    /** One customer's trials. */
    interface Trials {
        Trial of(int slot);

        /** All that the customer's history and the reply so far are about. */
        List<Target> touched();
    }

    private final int[] covered;
    private final Predicate<Trial> passes;
    private final Sensitivity sensitivity;
    private final boolean sameForAllCustomers;
    private final Map<@Nullable String, int[]> groups = new HashMap<>();
    private volatile int @Nullable [] alwaysFailing;

    /** @param fields those that the check reads */
    Sieve(
            Slot[] slots,
            int[] covered,
            Predicate<Trial> passes,
            Sensitivity declared,
            List<FieldPath> fields,
            Metrics metrics) {
        boolean byFields = declared.kind() == Sensitivity.Kind.FIELDS;
        boolean varies = fields.stream()
                .anyMatch(field -> field.source() == FieldPath.Source.OFFER || metrics.differsByTarget(field));
        this.covered = covered;
        this.passes = passes;
        this.sensitivity = byFields && !varies ? Sensitivity.NONE : declared;
        this.sameForAllCustomers =
                byFields && varies && fields.stream().allMatch(field -> field.source() == FieldPath.Source.OFFER);
        if (declared.kind() == Sensitivity.Kind.HISTORY) {
            Map<@Nullable String, IntStream.Builder> members = new HashMap<>();
            IntStream.of(covered)
                    .forEach(slot -> members.computeIfAbsent(
                                    declared.level().idOf(slots[slot].target()), id -> IntStream.builder())
                            .add(slot));
            members.forEach((id, alike) -> groups.put(id, alike.build().toArray()));
        }
    }

    boolean coversAny() {
        return covered.length > 0;
    }

    /** Names each slot that fails, once. */
    void sift(Trials trials, IntConsumer failed) {
        switch (sensitivity.kind()) {
            case NONE -> siftAlike(covered, trials, failed);
            case HISTORY -> siftByHistory(trials, failed);
            case FIELDS, ANYTHING -> report(sameForAllCustomers ? alwaysFailing(trials) : failing(trials), failed);
        }
    }

    /** As {@link #sift}, when only one more pick has been made since. */
    void siftAfter(Target pick, Trials trials, IntConsumer failed) {
        if (sensitivity.kind() != Sensitivity.Kind.HISTORY) {
            sift(trials, failed);
            return;
        }
        int[] group = groups.get(sensitivity.level().idOf(pick));
        if (group != null) {
            siftAlike(group, trials, failed);
        }
    }

    /** All the groups that the customer has had nothing to do with fare alike. */
    private void siftByHistory(Trials trials, IntConsumer failed) {
        Set<@Nullable String> touched = new HashSet<>();
        for (Target target : trials.touched()) {
            String id = sensitivity.level().idOf(target);
            int[] group = touched.add(id) ? groups.get(id) : null;
            if (group != null) {
                siftAlike(group, trials, failed);
            }
        }
        boolean first = true;
        for (Map.Entry<@Nullable String, int[]> group : groups.entrySet()) {
            if (!touched.contains(group.getKey())) {
                if (first && passes.test(trials.of(group.getValue()[0]))) {
                    return;
                }
                first = false;
                report(group.getValue(), failed);
            }
        }
    }

    private void siftAlike(int[] alike, Trials trials, IntConsumer failed) {
        if (!passes.test(trials.of(alike[0]))) {
            report(alike, failed);
        }
    }

    private int[] alwaysFailing(Trials trials) {
        int[] known = alwaysFailing;
        if (known == null) {
            known = failing(trials);
            alwaysFailing = known;
        }
        return known;
    }

    private int[] failing(Trials trials) {
        return IntStream.of(covered)
                .filter(slot -> !passes.test(trials.of(slot)))
                .toArray();
    }

    private static void report(int[] slots, IntConsumer failed) {
        for (int slot : slots) {
            failed.accept(slot);
        }
    }
}
