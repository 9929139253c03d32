package dev.nextbest.decisioning.check;

import dev.nextbest.common.catalog.Catalog;
import dev.nextbest.common.catalog.Entity;
import dev.nextbest.common.catalog.Status;
import java.util.Comparator;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** An active rule or policy, compiled. */
public record Guard<T extends Scoped>(String id, T spec, List<RuleScope> scopes, Check check) {
    /** Highest priority first; of equals, the older. */
    public static <T extends Scoped> List<Guard<T>> activeIn(Catalog catalog, Class<T> type) {
        return catalog.live(type)
                .filter(entity -> entity.spec().status() == Status.ACTIVE)
                .map(Guard::of)
                .sorted(Comparator.comparingInt(guard -> -guard.spec().priority()))
                .toList();
    }

    public static <T extends Scoped> Guard<T> of(Entity<T> entity) {
        return new Guard<>(
                entity.id(),
                entity.spec(),
                entity.spec().allScopes(),
                entity.spec().check());
    }

    public boolean covers(Trial trial) {
        return scopes.stream().anyMatch(scope -> scope.covers(trial));
    }

    /** Null if the trial passes in every scope that it falls in. */
    public @Nullable Supplier<String> failure(Trial trial) {
        for (RuleScope scope : scopes) {
            Supplier<String> failure = scope.covers(trial) ? check.failure(trial, scope) : null;
            if (failure != null) {
                return failure;
            }
        }
        return null;
    }
}
