package dev.nextbest.decisioning.ml.regression;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/** The priors of the parts of some {@link Term}s: what all offers share, what each kind of group adds, and each offer's own. */
final class TermPriors {
    final Prior shared;
    final Prior own;
    final GroupMatrix groups;

    /** By group. */
    final Prior[] ofGroup;

    private final Map<OfferGroup.GroupKind, Prior> byKind = new EnumMap<>(OfferGroup.GroupKind.class);

    TermPriors(TermResolution detail, GroupMatrix groups) {
        this.shared = detail.sharedPrior();
        this.own = detail.ownPrior();
        this.groups = detail.followsGroups() ? groups : GroupMatrix.NONE;
        this.ofGroup = new Prior[this.groups.size()];
        Arrays.setAll(ofGroup, group -> byKind.computeIfAbsent(groups.kindOf(group), unused -> detail.groupPrior()));
    }

    /** See {@link Prior#pool}. */
    static void pool(TermResolution detail, List<TermPriors> alike) {
        Prior.pool(alike.stream().map(priors -> priors.shared).toList(), detail.sharedVariance());
        Prior.pool(alike.stream().map(priors -> priors.own).toList(), detail.variance);
        for (OfferGroup.GroupKind kind : alike.get(0).byKind.keySet()) {
            Prior.pool(
                    alike.stream()
                            .map(priors -> requireNonNull(priors.byKind.get(kind)))
                            .toList(),
                    detail.groupVariance());
        }
    }

    /** Of one offer's strength. */
    double variance() {
        double sum = shared.variance() + own.variance();
        for (Prior prior : byKind.values()) {
            sum += prior.variance();
        }
        return sum;
    }

    void forEach(Consumer<Prior> action) {
        action.accept(shared);
        action.accept(own);
        byKind.values().forEach(action);
    }
}
