package dev.nextbest.decisioning.ingest.pipeline;

import com.fasterxml.jackson.annotation.JsonAlias;
import dev.nextbest.common.catalog.CatalogEdit;
import dev.nextbest.common.catalog.Spec;
import dev.nextbest.common.catalog.Status;
import dev.nextbest.common.condition.Comparison;
import dev.nextbest.common.condition.Condition;
import dev.nextbest.common.condition.HasComparisons;
import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.json.Binder;
import dev.nextbest.common.json.ConfiguredType;
import dev.nextbest.common.json.Default;
import dev.nextbest.common.json.NoEffect;
import dev.nextbest.common.text.Text;
import dev.nextbest.decisioning.catalog.Dispensable;
import dev.nextbest.decisioning.catalog.schema.DataSchema;
import dev.nextbest.decisioning.catalog.segment.Segment;
import dev.nextbest.decisioning.ingest.connector.Connector;
import jakarta.validation.Valid;
import jakarta.validation.constraints.Max;
import jakarta.validation.constraints.Min;
import jakarta.validation.constraints.NotBlank;
import jakarta.validation.constraints.Size;
import java.time.Clock;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.scheduling.support.CronExpression;
import tools.jackson.databind.node.ObjectNode;

/**
 * Copies a connector's rows into a schema, upserting by the schema's key.
 *
 * @param status only an active one runs by itself
 * @param schedule cron, in the tenant's time zone; without one, a Kafka connector is read continuously
 * @param nodes applied to each row, in order
 * @param onDelete what a tombstone or a delete event on a Kafka topic does
 */
@Spec.Named("pipeline")
public record DataPipeline(
        @NotBlank @Size(min = 1, max = 255) String name,
        @Default("") @Size(max = 10_000) String description,
        @Default("active") Status status,
        String connectorId,
        String schemaId,
        @Nullable @Size(max = 100) String schedule,
        @Default("{}") @Valid ExecutionConfig executionConfig,

        @JsonAlias({"steps", "transforms"}) @Default("[]") @Size(max = 100)
        List<@Valid PipelineNode> nodes,

        @Default("ignore") OnDelete onDelete)
        implements Spec, Dispensable, HasComparisons {

    /** Deleting removes the row from the pipeline's schema. It is no erasure: opt-outs and history stay. */
    public enum OnDelete {
        IGNORE,
        DELETE
    }

    /** @param batchSize rows in one transaction */
    public record ExecutionConfig(
            @Default("1000") @Min(1) @Max(5000) int batchSize) {}

    public enum PipelineNodeType implements ConfiguredType {
        RENAME(Transform.Rename.class),
        CAST(Transform.Cast.class),
        FILTER(Condition.class),
        DERIVE(Transform.Derive.class),
        MASK(Transform.Mask.class);

        private final Class<? extends Record> config;

        PipelineNodeType(Class<? extends Record> config) {
            this.config = config;
        }

        @Override
        public Class<? extends Record> configClass() {
            return config;
        }
    }

    public record PipelineNode(
            @NoEffect("It is a note for an editor.") @Nullable @Size(max = 255)
            String id,

            PipelineNodeType type,
            ObjectNode config) {}

    List<Transform> transforms(UUID tenantId, Clock clock) {
        return IntStream.range(0, nodes.size())
                .mapToObj(i -> {
                    String path = "nodes[" + i + "].config";
                    return Transform.of(
                            Binder.bindInput(nodes.get(i).config(), nodes.get(i).type().config, path),
                            new Transform.Setting(path, tenantId, clock));
                })
                .toList();
    }

    Optional<CronExpression> cron() {
        try {
            // Spring's has seconds in front.
            return Optional.ofNullable(schedule)
                    .map(String::strip)
                    .map(text -> CronExpression.parse(text.split("\\s+", -1).length == 5 ? "0 " + text : text));
        } catch (IllegalArgumentException malformed) {
            throw ApiException.badRequest("schedule must be a cron expression such as \"0 3 * * *\", not %s."
                    .formatted(Text.quote(schedule)));
        }
    }

    boolean streams(Connector connector) {
        return status == Status.ACTIVE && schedule == null && connector.type() == Connector.ConnectorType.KAFKA;
    }

    @Override
    public List<Parent> parents() {
        return List.of(
                new Parent("connectorId", Connector.class, connectorId),
                new Parent("schemaId", DataSchema.class, schemaId));
    }

    @Override
    public void checkSave(@Nullable Spec before, CatalogEdit edit) {
        transforms(edit.caller().tenantId(), Clock.fixed(edit.now(), ZoneOffset.UTC));
        if (onDelete == OnDelete.DELETE
                && edit.catalog()
                        .findLive(Connector.class, connectorId)
                        .filter(connector -> connector.spec().type() != Connector.ConnectorType.KAFKA)
                        .isPresent()) {
            throw ApiException.badRequest("onDelete needs a Kafka connector, because only a topic tells of deletions.");
        }
        if (cron().filter(cron -> cron.next(edit.now().atZone(ZoneOffset.UTC)) == null)
                .isPresent()) {
            throw ApiException.badRequest("schedule names a day that never comes.");
        }
        if (edit.catalog()
                .findLive(DataSchema.class, schemaId)
                .filter(schema -> schema.spec().key().isEmpty())
                .isPresent()) {
            throw ApiException.badRequest("schemaId must be a schema with a key, by which rows are matched.");
        }
    }

    /** Filters read the source's rows. The schema's say how those are ordered, but lack the values that are filtered out. */
    @Override
    public Stream<Comparison> comparisons() {
        return filters().filter(Comparison::ordersPlainly);
    }

    /** Only a run can tell whether the source has a column, so one that nothing else knows of is worth a look. */
    List<String> warnings(DataSchema schema) {
        Set<String> named = nodes.stream()
                .filter(node -> node.type() != PipelineNodeType.FILTER)
                .flatMap(node -> Stream.of("field", "from", "to")
                        .map(key -> Text.fold(node.config().path(key).asString(""))))
                .collect(Collectors.toSet());
        return filters()
                .map(Comparison::field)
                .filter(field -> schema.field(field.name()).isEmpty() && !named.contains(field.name()))
                .map(field ->
                        "The schema has no field %s. Unless the source has that column, the filter finds it missing."
                                .formatted(Text.quote(field.written())))
                .distinct()
                .toList();
    }

    private Stream<Comparison> filters() {
        return nodes.stream()
                .filter(node -> node.type() == PipelineNodeType.FILTER)
                .flatMap(node -> Segment.criterion(List.of(Binder.bindStored(node.config(), Condition.class)))
                        .comparisons());
    }
}
