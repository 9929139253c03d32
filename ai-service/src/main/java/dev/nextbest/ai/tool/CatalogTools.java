package dev.nextbest.ai.tool;

import dev.nextbest.common.catalog.Batch;
import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.event.Redaction;
import dev.nextbest.common.identity.Caller;
import dev.nextbest.common.identity.Role;
import dev.nextbest.common.json.Binder;
import dev.nextbest.common.json.Default;
import dev.nextbest.common.json.Json;
import jakarta.validation.Valid;
import jakarta.validation.constraints.NotBlank;
import jakarta.validation.constraints.Size;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;
import tools.jackson.databind.node.ObjectNode;

/** The tools that list, read, create, change and delete the catalog's entities. */
final class CatalogTools {
    record OneEntity(
            EntityKind entityType,
            @NotBlank @Size(max = 255) String id) {}

    record OneOffer(@NotBlank @Size(max = 255) String id) {}

    record NewField(
            @NotBlank @Size(max = 255) String schemaId,
            String name,
            @Default("varchar") String dataType,
            @Nullable String displayName,
            @Default("[]") @Size(max = 100) List<MoreField> moreFields) {}

    record MoreField(String name, @Default("varchar") String dataType) {}

    record Variants(
            @NotBlank @Size(max = 255) String offerId,
            @NotBlank @Size(max = 255) String channelId,
            @Nullable String placementId,
            @Nullable String templateType,
            @Size(min = 1, max = 10) List<@Valid Variant> variants) {}

    record Variant(@NotBlank String name, ObjectNode content) {}

    private final ToolFactory scenario;

    CatalogTools(ToolFactory scenario) {
        this.scenario = scenario;
    }

    void addCollection(EntityKind kind) {
        boolean basic =
                kind != EntityKind.FLOW_ROUTE && kind != EntityKind.GOAL && kind != EntityKind.SUMMARY_DEFINITION;
        scenario.reading(
                "list" + kind.nouns(),
                basic ? Tool.Subject.BASICS : Tool.Subject.DECISIONS,
                "GET " + kind.path(),
                "List every %s, with its id.".formatted(kind.label()));
        scenario.onRoute(
                "POST " + kind.path(),
                rest -> new Tool(
                        "create" + kind.noun(),
                        Tool.Subject.CREATING,
                        "Create one %s. %s".formatted(kind.label(), kind.hint()),
                        rest.role(),
                        withoutCredentials(rest.inputSchema()),
                        (Tool.Planning) (caller, input) -> plan(caller, kind, Batch.Verb.CREATE, "", input)));
        scenario.onRoute(
                "PUT " + kind.path(),
                rest -> new Tool(
                        "update" + kind.noun(),
                        Tool.Subject.EDITING,
                        "Change the given fields of one %s. An object or a list is replaced whole."
                                .formatted(kind.label()),
                        rest.role(),
                        forUpdate(withoutCredentials(rest.inputSchema())),
                        (Tool.Planning) (caller, input) ->
                                plan(caller, kind, Batch.Verb.UPDATE, RestRoute.take(input.deepCopy(), "id"), input)));
    }

    void addGeneralTools() {
        scenario.add(new Tool(
                "getEntity",
                Tool.Subject.BASICS,
                "Read one entity of any type, whole.",
                Role.VIEWER,
                InputSchemas.ofRecord(OneEntity.class),
                (Tool.Reading) (caller, input) -> {
                    OneEntity wanted = Binder.bindInput(input, OneEntity.class);
                    return wanted.entityType().read(scenario.backends(), caller, wanted.id());
                }));
        scenario.reading("getOffer", Tool.Subject.CONTENT, "GET /offers/{id}", "Read one offer, whole.");
        scenario.reading("getCreative", Tool.Subject.CONTENT, "GET /creatives/{id}", "Read one creative, whole.");
        planning(
                "deleteOffer",
                Tool.Subject.EDITING,
                Role.EDITOR,
                OneOffer.class,
                "Delete an offer, with its creatives.",
                (caller, offer) -> plan(caller, EntityKind.OFFER, Batch.Verb.DELETE, offer.id(), Json.object()));
        planning(
                "deleteEntity",
                Tool.Subject.EDITING,
                Role.EDITOR,
                OneEntity.class,
                "Delete an entity of any type, with all that depends on it.",
                (caller, entity) -> plan(caller, entity.entityType(), Batch.Verb.DELETE, entity.id(), Json.object()));
        planning(
                "restoreEntity",
                Tool.Subject.EDITING,
                Role.ADMIN,
                OneEntity.class,
                "Bring a deleted entity back.",
                (caller, entity) -> plan(caller, entity.entityType(), Batch.Verb.RESTORE, entity.id(), Json.object()));
        planning(
                "addSchemaField",
                Tool.Subject.DATA,
                Role.EDITOR,
                NewField.class,
                "Add a field to a schema; for several, use moreFields and not more calls. dataType is varchar, text, integer, bigint, numeric, boolean, date or timestamp.",
                this::addField);
        planning(
                "writeCreativeVariants",
                Tool.Subject.CONTENT,
                Role.EDITOR,
                Variants.class,
                "Save variants that you have written for an A/B test, as draft creatives. Read the offer and its creatives first, and keep to their facts and content keys.",
                this::addVariants);
    }

    private <T extends Record> void planning(
            String name,
            Tool.Subject subject,
            Role role,
            Class<T> input,
            String description,
            BiFunction<Caller, T, Mono<ChangePlan>> plan) {
        scenario.add(new Tool(name, subject, description, role, InputSchemas.ofRecord(input), (Tool.Planning)
                (caller, given) -> plan.apply(caller, Binder.bindInput(given, input))));
    }

    private Mono<ChangePlan> addField(Caller caller, NewField field) {
        return EntityKind.SCHEMA
                .read(scenario.backends(), caller, field.schemaId())
                .flatMap(schema -> {
                    ObjectNode change = schema.asObject().retain("fields");
                    change.withArray("fields")
                            .add(Json.tree(field).without(List.of("schemaId", "moreFields")))
                            .addAll(field.moreFields().stream().map(Json::tree).toList());
                    return plan(caller, EntityKind.SCHEMA, Batch.Verb.UPDATE, field.schemaId(), change);
                });
    }

    private Mono<ChangePlan> addVariants(Caller caller, Variants written) {
        List<Batch.Step> steps = new ArrayList<>();
        for (Variant variant : written.variants()) {
            String letter = Character.toString('A' + steps.size());
            ObjectNode creative = Json.tree(variant)
                    .put("abTestVariant", letter)
                    .setAll(Json.tree(written).without("variants"));
            steps.add(EntityKind.CREATIVE.step(letter, Batch.Verb.CREATE, "", creative));
        }
        return ChangePlan.ofSteps(scenario.backends(), caller, BackendService.DECISIONING, steps);
    }

    private Mono<ChangePlan> plan(Caller caller, EntityKind kind, Batch.Verb verb, String id, ObjectNode fields) {
        if (fields.has("authConfig")
                || (kind == EntityKind.CONNECTOR && !Redaction.ofAny(fields).equals(fields))) {
            throw ApiException.badRequest(
                    "Credentials cannot pass through the assistant. Leave them out; the user adds them afterwards.");
        }
        return ChangePlan.ofSteps(
                scenario.backends(), caller, kind.backend(), List.of(kind.step("change", verb, id, fields)));
    }

    private static ObjectNode withoutCredentials(ObjectNode schema) {
        schema.withObject("properties").remove("authConfig");
        return schema;
    }

    /** A default would tempt a model to send it, and so to undo what is there. */
    private static ObjectNode forUpdate(ObjectNode schema) {
        schema.withObject("properties")
                .without("version")
                .forEach(field -> field.asObject().remove("default"));
        schema.withArray("required").add("id");
        return schema;
    }
}
