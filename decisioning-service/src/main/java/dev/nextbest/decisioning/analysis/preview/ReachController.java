package dev.nextbest.decisioning.analysis.preview;

import dev.nextbest.common.catalog.Entity;
import dev.nextbest.common.condition.Condition;
import dev.nextbest.common.condition.Criterion;
import dev.nextbest.common.condition.FieldPath;
import dev.nextbest.common.condition.Operator;
import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.identity.Access;
import dev.nextbest.common.identity.Caller;
import dev.nextbest.common.identity.Requires;
import dev.nextbest.common.json.Default;
import dev.nextbest.common.text.Text;
import dev.nextbest.decisioning.analysis.diagnostics.DiagnosticContextFactory;
import dev.nextbest.decisioning.analysis.sampling.SampledProfiles;
import dev.nextbest.decisioning.catalog.constraint.qualification.RuleType;
import dev.nextbest.decisioning.catalog.metric.MetricSet;
import dev.nextbest.decisioning.catalog.schema.DataSchema;
import dev.nextbest.decisioning.catalog.schema.DataType;
import dev.nextbest.decisioning.catalog.schema.SchemaField;
import dev.nextbest.decisioning.engine.CatalogSnapshot;
import io.swagger.v3.oas.annotations.Operation;
import io.swagger.v3.oas.annotations.tags.Tag;
import jakarta.validation.constraints.Max;
import jakarta.validation.constraints.Min;
import jakarta.validation.constraints.NotBlank;
import jakarta.validation.constraints.Size;
import java.util.List;
import java.util.UUID;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.RestController;
import reactor.core.publisher.Mono;
import tools.jackson.databind.JsonNode;

@RestController
@Tag(name = "Simulations")
class ReachController {

    /**
     * @param ruleType a label, as long as it does not name a type that tests something other than a field
     * @param schema its name or id
     */
    record ReachRequest(
            @NotBlank @Size(max = 255) String ruleType,
            @NotBlank @Size(max = 255) String field,
            Operator operator,
            @Nullable JsonNode value,
            Condition.@Nullable OnMissing onMissing,
            @Nullable Boolean ignoreCase,
            Condition.@Nullable CompareAs as,
            @NotBlank @Size(max = 255) String schema,
            @Default("1000") @Min(100) @Max(10_000) int sampleSize) {

        Criterion condition() {
            if (Stream.of(RuleType.values())
                    .anyMatch(type ->
                            type != RuleType.ATTRIBUTE_CONDITION && type.name().equalsIgnoreCase(ruleType))) {
                throw ApiException.badRequest(
                        "ruleType must be attribute_condition here. POST /simulations/replay previews every type.");
            }
            return Condition.comparing(field, operator, value, onMissing)
                    .read(ignoreCase, as)
                    .compile("body", FieldPath.Source.CUSTOMER);
        }
    }

    private final DiagnosticContextFactory diagnosticContexts;
    private final SampledProfiles profiles;

    ReachController(DiagnosticContextFactory diagnosticContexts, SampledProfiles profiles) {
        this.diagnosticContexts = diagnosticContexts;
        this.profiles = profiles;
    }

    @PostMapping("/api/v1/qualification-rules/reach-estimate")
    @Requires(Access.EDITOR)
    @Operation(summary = "How many customers a condition would let through")
    Mono<Reach> post(Caller caller, @RequestBody ReachRequest request) {
        Criterion condition = request.condition();
        FieldPath path = condition.fields().findFirst().orElseThrow();
        UUID tenantId = caller.tenantId();
        return diagnosticContexts.run(caller, diagnostics -> {
            CatalogSnapshot snapshot = diagnostics.snapshot();
            Entity<DataSchema> schema = DataSchema.named(request.schema(), diagnostics.catalog())
                    .orElseThrow(() ->
                            ApiException.notFound("There is no schema with the name or id %s. GET /schemas lists them."
                                    .formatted(Text.quote(request.schema()))));
            MetricSet.requireKnown(Stream.of(path), diagnostics.catalog());
            SchemaField field = path.source() == FieldPath.Source.METRIC
                    ? SchemaField.of(path.name(), DataType.NUMERIC, false)
                    : fieldOf(schema.spec(), path);
            MetricSet metrics = MetricSet.readBy(
                    Stream.concat(Stream.of(path), snapshot.segments().fieldsRead())
                            .toList(),
                    diagnostics.catalog());
            List<String> layers =
                    schema.spec().describesCustomers() ? snapshot.profileSchemaIds() : List.of(schema.id());
            return diagnostics
                    .sampler()
                    .inSchemas(tenantId, List.of(schema.id()), request.sampleSize())
                    .flatMap(sample -> profiles.of(tenantId, snapshot, metrics, layers, sample.ids())
                            .collect(() -> new Reach.Counter(condition, path, field), Reach.Counter::add)
                            .map(counter -> counter.result(sample)));
        });
    }

    private static SchemaField fieldOf(DataSchema schema, FieldPath path) {
        List<String> names = schema.fields().stream().map(SchemaField::name).toList();
        return schema.field(path.name())
                .filter(found -> path.source() == FieldPath.Source.CUSTOMER
                        && (path.inner().isEmpty() || found.dataType().textual()))
                .orElseThrow(() -> ApiException.badRequest("field: the schema has no field %s.%s"
                        .formatted(
                                Text.quote(path.written()),
                                Text.nearest(path.name(), names)
                                        .map(name -> " Did you mean " + Text.quote(name) + "?")
                                        .orElse(""))));
    }
}
