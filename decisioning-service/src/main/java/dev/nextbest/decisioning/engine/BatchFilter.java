package dev.nextbest.decisioning.engine;

import dev.nextbest.common.condition.FieldPath;
import dev.nextbest.decisioning.catalog.constraint.CheckDependency;
import dev.nextbest.decisioning.catalog.constraint.RuleContext;
import dev.nextbest.decisioning.catalog.metric.MetricSet;
import dev.nextbest.decisioning.core.contacthistory.Target;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntConsumer;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** One check over the variants that it covers, run once for each set of variants that its {@link CheckDependency} cannot tell apart. */
final class BatchFilter {
    /** One customer's rule contexts. */
    interface RuleContexts {
        RuleContext of(int variant);

        /** All that the customer's history and the reply so far are about. */
        List<Target> touched();
    }

    private final int[] covered;
    private final Predicate<RuleContext> passes;
    private final CheckDependency dependency;
    private final boolean sameForAllCustomers;
    private final Map<@Nullable String, int[]> groups = new HashMap<>();
    private volatile int @Nullable [] alwaysFailing;

    /** @param fields those that the check reads */
    BatchFilter(
            CandidateVariant[] variants,
            int[] covered,
            Predicate<RuleContext> passes,
            CheckDependency declared,
            List<FieldPath> fields,
            MetricSet metrics) {
        boolean byFields = declared.kind() == CheckDependency.Kind.FIELDS;
        boolean varies = fields.stream()
                .anyMatch(field -> field.source() == FieldPath.Source.OFFER || metrics.differsByTarget(field));
        this.covered = covered;
        this.passes = passes;
        this.dependency = byFields && !varies ? CheckDependency.NONE : declared;
        this.sameForAllCustomers =
                byFields && varies && fields.stream().allMatch(field -> field.source() == FieldPath.Source.OFFER);
        if (declared.kind() == CheckDependency.Kind.HISTORY) {
            Map<@Nullable String, IntStream.Builder> members = new HashMap<>();
            IntStream.of(covered)
                    .forEach(variant -> members.computeIfAbsent(
                                    declared.scopeType().idOf(variants[variant].target()), id -> IntStream.builder())
                            .add(variant));
            members.forEach((id, alike) -> groups.put(id, alike.build().toArray()));
        }
    }

    boolean coversAny() {
        return covered.length > 0;
    }

    /** Names each variant that fails, once. */
    void sift(RuleContexts ruleContexts, IntConsumer failed) {
        switch (dependency.kind()) {
            case NONE -> siftAlike(covered, ruleContexts, failed);
            case HISTORY -> siftByHistory(ruleContexts, failed);
            case FIELDS, ANYTHING ->
                report(sameForAllCustomers ? alwaysFailing(ruleContexts) : failing(ruleContexts), failed);
        }
    }

    /** As {@link #sift}, when only one more pick has been made since. */
    void siftAfter(Target pick, RuleContexts ruleContexts, IntConsumer failed) {
        if (dependency.kind() != CheckDependency.Kind.HISTORY) {
            sift(ruleContexts, failed);
            return;
        }
        int[] group = groups.get(dependency.scopeType().idOf(pick));
        if (group != null) {
            siftAlike(group, ruleContexts, failed);
        }
    }

    /** All the groups that the customer has had nothing to do with fare alike. */
    private void siftByHistory(RuleContexts ruleContexts, IntConsumer failed) {
        Set<@Nullable String> touched = new HashSet<>();
        for (Target target : ruleContexts.touched()) {
            String id = dependency.scopeType().idOf(target);
            int[] group = touched.add(id) ? groups.get(id) : null;
            if (group != null) {
                siftAlike(group, ruleContexts, failed);
            }
        }
        boolean first = true;
        for (Map.Entry<@Nullable String, int[]> group : groups.entrySet()) {
            if (!touched.contains(group.getKey())) {
                if (first && passes.test(ruleContexts.of(group.getValue()[0]))) {
                    return;
                }
                first = false;
                report(group.getValue(), failed);
            }
        }
    }

    private void siftAlike(int[] alike, RuleContexts ruleContexts, IntConsumer failed) {
        if (!passes.test(ruleContexts.of(alike[0]))) {
            report(alike, failed);
        }
    }

    private int[] alwaysFailing(RuleContexts ruleContexts) {
        int[] known = alwaysFailing;
        if (known == null) {
            known = failing(ruleContexts);
            alwaysFailing = known;
        }
        return known;
    }

    private int[] failing(RuleContexts ruleContexts) {
        return IntStream.of(covered)
                .filter(variant -> !passes.test(ruleContexts.of(variant)))
                .toArray();
    }

    private static void report(int[] variants, IntConsumer failed) {
        for (int variant : variants) {
            failed.accept(variant);
        }
    }
}
