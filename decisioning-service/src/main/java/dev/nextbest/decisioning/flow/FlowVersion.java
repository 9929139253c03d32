package dev.nextbest.decisioning.flow;

import dev.nextbest.common.catalog.Catalog;
import dev.nextbest.common.catalog.Entity;
import dev.nextbest.common.catalog.Spec;
import dev.nextbest.decisioning.condition.FieldPath;
import dev.nextbest.decisioning.condition.ReadsFields;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * A published state of a flow. It never changes, and outlives the flow's deletion so that a restored flow has its history.
 *
 * @param activeOfferIds the offers that were active at the time, to tell which have become so since
 */
@Spec.Named("flow_version")
public record FlowVersion(String flowId, int number, String notes, FlowConfig config, List<String> activeOfferIds)
        implements Spec, ReadsFields {
    static List<Entity<FlowVersion>> of(String flowId, Catalog catalog) {
        return catalog.live(FlowVersion.class)
                .filter(version -> version.spec().flowId.equals(flowId))
                .toList();
    }

    static Optional<FlowVersion> latest(String flowId, Catalog catalog) {
        return of(flowId, catalog).stream().map(Entity::spec).max(Comparator.comparingInt(FlowVersion::number));
    }

    /** Of old versions too, since any can be rolled back to. */
    @Override
    public Stream<FieldPath> fieldsRead() {
        return config.fieldsRead();
    }

    @Override
    public String name() {
        return "Version " + number;
    }

    @Override
    public Optional<UniqueKey> uniqueKey() {
        return Optional.empty();
    }
}
