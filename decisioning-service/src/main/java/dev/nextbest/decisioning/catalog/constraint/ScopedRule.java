package dev.nextbest.decisioning.catalog.constraint;

import dev.nextbest.common.catalog.Catalog;
import dev.nextbest.common.catalog.CatalogEdit;
import dev.nextbest.common.catalog.Referrer;
import dev.nextbest.common.catalog.Spec;
import dev.nextbest.common.catalog.Status;
import dev.nextbest.common.condition.Comparison;
import dev.nextbest.common.condition.FieldPath;
import dev.nextbest.common.condition.HasComparisons;
import dev.nextbest.common.condition.ReadsFields;
import dev.nextbest.decisioning.catalog.metric.MetricSet;
import dev.nextbest.decisioning.catalog.schema.KnownFields;
import dev.nextbest.decisioning.catalog.segment.Segment;
import dev.nextbest.decisioning.core.contacthistory.ScopeType;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A qualification rule or a contact policy: a {@link Check}, and where it applies. */
public interface ScopedRule extends Referrer, ReadsFields, HasComparisons {
    ScopeType scope();

    @Nullable
    String scopeId();

    /** If there are any, they take the place of {@code scope} and {@code scopeId}. */
    List<RuleScope> scopes();

    Enum<?> ruleType();

    Status status();

    int priority();

    /** Throws a 400 for a config that does not fit the rule's type. */
    Check check();

    @Override
    default Stream<FieldPath> fieldsRead() {
        return check().fieldsRead();
    }

    @Override
    default Stream<Comparison> comparisons() {
        return check().comparisons();
    }

    @Override
    default void checkReadable() {
        check();
    }

    /** Without its segment, an exclusion would stop excluding. Without an offer or a channel, it only has less to do. */
    @Override
    default boolean needs(Class<? extends Spec> kind, String reference) {
        return kind == Segment.class
                && references().anyMatch(own -> own.type() == kind && own.id().equals(reference));
    }

    default List<RuleScope> allScopes() {
        return scopes().isEmpty() ? List.of(new RuleScope(scope(), scopeId())) : scopes();
    }

    default Stream<EntityReference> references() {
        return Stream.concat(allScopes().stream().flatMap(RuleScope::references), check().references());
    }

    default List<String> warnings(Catalog catalog) {
        return Stream.concat(
                        KnownFields.in(catalog).warnings(check().fieldsRead()).stream(),
                        references().flatMap(reference -> reference.warning(catalog).stream()))
                .collect(Collectors.toCollection(ArrayList::new));
    }

    default void checkScoped(@Nullable Spec before, CatalogEdit edit) {
        allScopes().forEach(RuleScope::validate);
        check().validate();
        MetricSet.requireKnown(fieldsRead(), edit.catalog());
        EntityReference.requireNewOnesLive(
                references(), before instanceof ScopedRule old ? old.references() : Stream.empty(), edit);
    }
}
