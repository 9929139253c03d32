package dev.nextbest.decisioning.catalog.flow;

import com.fasterxml.jackson.annotation.JsonInclude;
import dev.nextbest.common.condition.Condition;
import dev.nextbest.common.condition.Criterion;
import dev.nextbest.common.condition.FieldPath;
import dev.nextbest.common.json.Binder;
import dev.nextbest.common.json.Default;
import dev.nextbest.common.json.Json;
import dev.nextbest.common.json.NoEffect;
import dev.nextbest.common.json.OneLegalValue;
import dev.nextbest.common.text.Text;
import dev.nextbest.decisioning.catalog.constraint.EntityReference;
import jakarta.validation.Valid;
import jakarta.validation.constraints.Max;
import jakarta.validation.constraints.Min;
import jakarta.validation.constraints.Size;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** A flow's nodes, in order. A node that is left out runs with its defaults, so no omission can switch off a cap. */
public record FlowConfig(
        @OneLegalValue("2") @Default("2") @Min(2) @Max(2) int version,
        @Default("[]") @Size(max = 50) List<@Valid FlowNode> nodes,
        @OneLegalValue("{}") @Default("{}") NoSettings flowConfig) {
    /** @param position where an editor draws it, as {@code label} and {@code phase} are notes for one */
    @JsonInclude(JsonInclude.Include.NON_NULL)
    public record FlowNode(
            @Size(min = 1, max = 255) String id,
            NodeType type,
            @Default("{}") ObjectNode config,

            @NoEffect("It is a note for an editor.") @Nullable @Size(max = 255)
            String label,

            @NoEffect("It is a note for an editor.") @Nullable
            Integer phase,

            @NoEffect("It is a note for an editor.") @Nullable
            JsonNode position) {
        public FlowNode {
            position = position == null || position.isNull() ? null : position;
        }
    }

    /** There are no flow-wide settings. */
    public record NoSettings() {}

    public static FlowConfig standard() {
        List<FlowNode> nodes = Stream.of(
                        NodeType.INVENTORY,
                        NodeType.MATCH_CREATIVES,
                        NodeType.ENRICH,
                        NodeType.QUALIFY,
                        NodeType.CONTACT_POLICY,
                        NodeType.SCORE,
                        NodeType.RANK,
                        NodeType.RESPONSE)
                .map(type -> new FlowNode(
                        Text.lower(type),
                        type,
                        type == NodeType.MATCH_CREATIVES ? Json.object().put("requireCreative", false) : Json.object(),
                        null,
                        null,
                        null))
                .toList();
        return new FlowConfig(2, nodes, new NoSettings());
    }

    /** The configs of all nodes of a kind. Throws a 400 for one that does not fit its node's type. */
    <T> List<T> all(Class<T> configType) {
        return IntStream.range(0, nodes.size())
                .filter(i -> nodes.get(i).type().configClass() == configType)
                .mapToObj(
                        i -> Binder.bindInput(nodes.get(i).config(), configType, "draftConfig.nodes[" + i + "].config"))
                .toList();
    }

    <T> T oneOrDefault(Class<T> configType) {
        return all(configType).stream().findFirst().orElseGet(() -> Binder.bindStored(Json.object(), configType));
    }

    List<Criterion> filters() {
        return all(Condition.class).stream()
                .map(condition -> condition.compile("A filter node's config"))
                .toList();
    }

    Stream<FieldPath> fieldsRead() {
        return filters().stream().flatMap(Criterion::fields);
    }

    /** The names that its compute nodes give to creatives. */
    public Stream<String> computedNames() {
        return all(NodeConfigs.Compute.class).stream()
                .flatMap(compute -> compute.extras().stream())
                .map(NodeConfigs.Extra::name);
    }

    void checkReadable() {
        Stream.of(NodeType.values()).forEach(type -> all(type.configClass()));
        filters();
    }

    Stream<String> modelKeys() {
        return all(NodeConfigs.Score.class).stream().flatMap(NodeConfigs.Score::modelKeys);
    }

    /** Checks every node's config on the way. */
    Stream<EntityReference> references() {

        List<NodeConfigs.Config> configs = Stream.of(NodeType.values())
                .flatMap(type -> all(type.configClass()).stream())
                .filter(NodeConfigs.Config.class::isInstance)
                .map(NodeConfigs.Config.class::cast)
                .toList();
        configs.forEach(NodeConfigs.Config::validate);
        return configs.stream().flatMap(NodeConfigs.Config::references);
    }

    /** What keeps it from being published. A draft may be unfinished. */
    List<String> problems() {
        List<String> problems = new ArrayList<>();
        if (nodes.isEmpty() || nodes.get(0).type() != NodeType.INVENTORY) {
            problems.add("The first node must be an inventory.");
        }
        Set<String> ids = new HashSet<>();
        Set<NodeType> types = EnumSet.noneOf(NodeType.class);
        for (FlowNode node : nodes) {
            if (!ids.add(node.id())) {
                problems.add("Two nodes have the id %s.".formatted(Text.quote(node.id())));
            }
            types.stream()
                    .filter(earlier -> earlier.phase > node.type().phase)
                    .findFirst()
                    .ifPresent(earlier -> problems.add("The %s node must come before the %s node."
                            .formatted(Text.lower(node.type()), Text.lower(earlier))));
            if (!types.add(node.type()) && !node.type().repeatable()) {
                problems.add("There can be only one %s node.".formatted(Text.lower(node.type())));
            }
        }
        return problems;
    }
}
