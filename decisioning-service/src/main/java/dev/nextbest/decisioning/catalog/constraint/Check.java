package dev.nextbest.decisioning.catalog.constraint;

import dev.nextbest.common.condition.Comparison;
import dev.nextbest.common.condition.Criterion;
import dev.nextbest.common.condition.FieldPath;
import dev.nextbest.decisioning.catalog.offering.offer.WeeklyHours;
import dev.nextbest.decisioning.core.contacthistory.Target;
import dev.nextbest.decisioning.core.contacthistory.Window;
import java.time.ZonedDateTime;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The test behind one type of rule or policy. Most are the record that its {@code config} binds to. */
public interface Check {
    /**
     * Null if the offer passes; otherwise a sentence with the actual and the required value, written only on demand.
     *
     * @param scope the part of the rule's scope that the offer falls in, which says whose contacts count
     */
    @Nullable
    Supplier<String> failure(RuleContext ruleContext, RuleScope scope);

    default CheckDependency dependency(RuleScope scope) {
        return CheckDependency.ANYTHING;
    }

    /** False for a target that it has nothing to say about, whoever the customer is. */
    default boolean concerns(Target target) {
        return true;
    }

    /** Whether it looks at the offers that are already in the reply. */
    default boolean countsTheReply() {
        return false;
    }

    /** Whether it reads what the offer has used up over all customers, which is loaded only then. */
    default boolean readsUsage() {
        return false;
    }

    /** Throws a 400 for settings that contradict each other or could never take effect. */
    default void validate() {}

    /** The spans of the contact history that it counts in. */
    default List<Window> windows(ZonedDateTime now) {
        return List.of();
    }

    /** When it passes by the tenant's clock, if that is all that it checks. */
    default Optional<WeeklyHours> openHours() {
        return Optional.empty();
    }

    /** What must hold, if that is all that it checks. */
    default Optional<Criterion> condition() {
        return Optional.empty();
    }

    default Stream<FieldPath> fieldsRead() {
        return Stream.empty();
    }

    default Stream<Comparison> comparisons() {
        return condition().stream().flatMap(Criterion::comparisons);
    }

    default Stream<EntityReference> references() {
        return Stream.empty();
    }
}
