package dev.nextbest.decisioning.catalog.offering;

import dev.nextbest.common.catalog.Catalog;
import dev.nextbest.common.condition.FieldPath;
import dev.nextbest.decisioning.catalog.flow.DecisionFlow;
import dev.nextbest.decisioning.catalog.flow.FlowConfig;
import dev.nextbest.decisioning.catalog.flow.FlowVersion;
import dev.nextbest.decisioning.catalog.offering.creative.ContentTemplate;
import dev.nextbest.decisioning.catalog.offering.creative.Creative;
import dev.nextbest.decisioning.catalog.schema.KnownFields;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** What in a creative would vanish, or go out as it was typed. */
final class CreativeWarnings {
    private CreativeWarnings() {}

    static List<String> of(Creative creative, Catalog catalog) {
        ContentTemplate template = ContentTemplate.of(creative);
        Stream<FieldPath> sources = creative.personalization().stream()
                .filter(variable -> variable.source() != null)
                .map(Creative.Variable::field);
        List<String> unknown =
                KnownFields.in(catalog).warnings(Stream.concat(template.fieldsBeside(computedIn(catalog)), sources));
        return Stream.concat(template.syntaxWarnings().stream(), unknown.stream())
                .toList();
    }

    /** A draft counts, because a creative may be written before its flow is published. */
    private static Set<String> computedIn(Catalog catalog) {
        return catalog.readable()
                .live(DecisionFlow.class)
                .flatMap(flow -> Stream.concat(
                        Stream.of(flow.spec().draftConfig()),
                        FlowVersion.latest(flow.id(), catalog).map(FlowVersion::config).stream()))
                .flatMap(FlowConfig::computedNames)
                .collect(Collectors.toSet());
    }
}
