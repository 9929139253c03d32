package dev.nextbest.decisioning.catalog.flow;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import dev.nextbest.common.catalog.Catalog;
import dev.nextbest.common.catalog.Entity;
import dev.nextbest.common.catalog.WithWarnings;
import dev.nextbest.decisioning.catalog.schema.KnownFields;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;

/** @param rowVersion the same as the flow's version, which counts edits, not publications */
record FlowView(
        @JsonUnwrapped Entity<DecisionFlow> entity,
        int rowVersion,
        List<PublishedVersion> publishedVersions,
        List<String> warnings)
        implements WithWarnings {
    record PublishedVersion(
            int version, Instant publishedAt, String notes, FlowConfig configSnapshot, VersionSummary summary) {}

    record VersionSummary(int nodeCount, NodeConfigs.ScoreMethod scoringMethod) {}

    static FlowView of(Entity<DecisionFlow> flow, Catalog catalog) {
        List<PublishedVersion> versions = FlowVersion.of(flow.id(), catalog).stream()
                .map(FlowView::published)
                .toList();
        return new FlowView(flow, flow.version(), versions, warnings(flow.spec(), catalog));
    }

    private static PublishedVersion published(Entity<FlowVersion> version) {
        FlowConfig config = version.spec().config();
        VersionSummary summary = new VersionSummary(
                config.nodes().size(),
                config.oneOrDefault(NodeConfigs.Score.class).method());
        return new PublishedVersion(
                version.spec().number(), version.createdAt(), version.spec().notes(), config, summary);
    }

    private static List<String> warnings(DecisionFlow flow, Catalog catalog) {
        FlowConfig draft = flow.draftConfig();
        List<String> warnings = new ArrayList<>(KnownFields.in(catalog).warnings(draft.fieldsRead()));
        draft.references().forEach(reference -> reference.warning(catalog).ifPresent(warnings::add));
        NodeConfigs.Inventory inventory = draft.oneOrDefault(NodeConfigs.Inventory.class);
        if (flow.autoAssembly()
                && !inventory.offerIds().isEmpty()
                && inventory.categoryIds().isEmpty()
                && inventory.subCategoryIds().isEmpty()) {
            warnings.add(
                    "Every offer that becomes active after publishing joins the listed ones. Set autoAssembly to false to keep to the list.");
        }
        warnings.addAll(ObjectiveWarnings.of(draft, catalog));
        return warnings;
    }
}
