package dev.nextbest.decisioning.catalog.constraint;

import dev.nextbest.common.condition.Criterion;
import dev.nextbest.common.condition.FieldPath;
import dev.nextbest.decisioning.core.contacthistory.ScopeType;

/**
 * What a {@link Check}'s result can differ by between the offers of one decision. The less that is, the fewer times it
 * has to run.
 */
public record CheckDependency(Kind kind, ScopeType scopeType) {
    public static final CheckDependency NONE = new CheckDependency(Kind.NONE, ScopeType.GLOBAL);
    public static final CheckDependency FIELDS = new CheckDependency(Kind.FIELDS, ScopeType.GLOBAL);
    public static final CheckDependency ANYTHING = new CheckDependency(Kind.ANYTHING, ScopeType.GLOBAL);

    /** The four cases. */
    public enum Kind {
        /** It is the same for all offers. */
        NONE,
        /** It follows from the values of the fields that the check reads, and from nothing else. */
        FIELDS,
        /** It follows from those of the customer's contacts and outcomes that share the offer's id at the level. */
        HISTORY,
        ANYTHING
    }

    public static CheckDependency toHistoryBy(ScopeType scopeType) {
        return new CheckDependency(Kind.HISTORY, scopeType);
    }

    /** What rests on an offer's fields alone is worked out once for all decisions, unless it changes with the time. */
    public static CheckDependency of(Criterion criterion) {
        return criterion.dependsOnTime()
                        && criterion.fields().anyMatch(field -> field.source() == FieldPath.Source.OFFER)
                ? ANYTHING
                : FIELDS;
    }
}
