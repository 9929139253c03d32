package dev.nextbest.decisioning.catalog.flow;

import dev.nextbest.common.catalog.Catalog;
import dev.nextbest.common.catalog.Entity;
import dev.nextbest.common.catalog.Spec;
import dev.nextbest.common.condition.FieldPath;
import dev.nextbest.common.condition.ReadsFields;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A published state of a flow. It never changes, and outlives the flow's deletion so that a restored flow has its history.
 *
 * @param activeOfferIds the offers that were active at the time, to tell which have become so since. Only
 *     the latest version runs, so only it keeps them.
 */
@Spec.Named("flow_version")
public record FlowVersion(String flowId, int number, String notes, FlowConfig config, List<String> activeOfferIds)
        implements Spec, ReadsFields {
    static List<Entity<FlowVersion>> of(String flowId, Catalog catalog) {
        return catalog.readable()
                .live(FlowVersion.class)
                .filter(version -> version.spec().flowId.equals(flowId))
                .toList();
    }

    public static Optional<FlowVersion> latest(String flowId, Catalog catalog) {
        return of(flowId, catalog).stream().map(Entity::spec).max(Comparator.comparingInt(FlowVersion::number));
    }

    public static boolean isSuperseded(String flowId, int number, Catalog catalog) {
        return catalog.idOf(FlowVersion.class, keyOf(flowId, number + 1)).isPresent();
    }

    /** One that this replica cannot read has taken its number too. */
    static int nextNumber(String flowId, Catalog catalog) {
        IntStream unreadable = catalog.unreadable()
                .map(Entity::spec)
                .filter(spec -> spec.kind() == FlowVersion.class
                        && flowId.equals(spec.field("flowId").stringValue("")))
                .mapToInt(spec -> spec.field("number").intValue(0));
        return 1
                + IntStream.concat(unreadable, latest(flowId, catalog).stream().mapToInt(FlowVersion::number))
                        .max()
                        .orElse(0);
    }

    FlowVersion superseded() {
        return new FlowVersion(flowId, number, notes, config, List.of());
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
        return Optional.of(keyOf(flowId, number));
    }

    @Override
    public void checkReadable() {
        config.checkReadable();
    }

    @Override
    public boolean mayBePurged(boolean deleted, Catalog catalog) {
        return isSuperseded(flowId, number, catalog)
                || catalog.findLive(DecisionFlow.class, flowId).isEmpty();
    }

    private static UniqueKey keyOf(String flowId, int number) {
        return new UniqueKey("number", String.valueOf(number), flowId);
    }
}
