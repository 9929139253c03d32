package dev.nextbest.common.catalog;

import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.identity.Access;
import dev.nextbest.common.identity.Caller;
import dev.nextbest.common.identity.Requires;
import dev.nextbest.common.json.Json;
import dev.nextbest.common.text.Text;
import dev.nextbest.common.text.Timestamps;
import io.swagger.v3.oas.annotations.Hidden;
import java.time.Clock;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Function;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.RestController;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** Runs a {@link Batch} through the collections' own controllers, so that it meets the same roles and checks. */
@Hidden
@RestController
class BatchesController {
    private record Prepared(Batch.Step step, Function<CatalogEdit, ? extends Entity<?>> work) {}

    private static final class StepRefused extends RuntimeException {
        private final transient Batch.Refusal refusal;

        StepRefused(Batch.Step step, ApiException cause) {
            super(null, null, false, false);
            this.refusal = new Batch.Refusal(step.key(), cause.status(), cause.getMessage());
        }
    }

    private final CatalogStore store;
    private final List<CatalogController<?, ?>> collections;
    private final Clock clock;

    BatchesController(CatalogStore store, List<CatalogController<?, ?>> collections, Clock clock) {
        this.store = store;
        this.collections = collections;
        this.clock = clock;
    }

    @PostMapping(Batch.PATH)
    @Requires(Access.EDITOR)
    Mono<Batch.Outcome> run(Caller caller, @RequestBody Batch batch) {
        UUID id = batch.id();
        return (id == null ? tryOut(caller, batch) : apply(caller, id, batch))
                .onErrorResume(
                        StepRefused.class,
                        refused -> Mono.just(new Batch.Outcome(List.of(), Map.of(), refused.refusal)));
    }

    private Mono<Batch.Outcome> tryOut(Caller caller, Batch batch) {
        return prepare(caller, batch)
                .flatMap(steps -> store.fresh(caller.tenantId())
                        .map(catalog -> run(batch, steps, new CatalogEdit(catalog, caller, Timestamps.now(clock)))));
    }

    private Mono<Batch.Outcome> apply(Caller caller, UUID id, Batch batch) {
        return store.outcomeOf(caller.tenantId(), id)
                .switchIfEmpty(prepare(caller, batch)
                        .flatMap(steps -> store.editOnce(caller, id, edit -> run(batch, steps, edit))))
                .delayUntil(outcome -> Flux.fromIterable(batch.steps())
                        .filter(step -> step.verb() == Batch.Verb.UPDATE)
                        .concatMap(step -> collectionOf(step).afterUpdate(caller)));
    }

    private Mono<List<Prepared>> prepare(Caller caller, Batch batch) {
        return Flux.fromIterable(batch.steps())
                .concatMap(step -> Mono.defer(() -> collectionOf(step).prepare(caller, step))
                        .map(work -> new Prepared(step, work))
                        .onErrorMap(ApiException.class, refusal -> new StepRefused(step, refusal)))
                .collectList();
    }

    private static Batch.Outcome run(Batch batch, List<Prepared> steps, CatalogEdit edit) {
        Map<String, String> entityIds = new LinkedHashMap<>();
        Catalog before = edit.catalog();
        edit.origin().setAll(batch.origin());
        for (Prepared prepared : steps) {
            try {
                resolveReferences(prepared.step().fields(), entityIds);
                entityIds.put(prepared.step().key(), prepared.work().apply(edit).id());
            } catch (ApiException refusal) {
                throw new StepRefused(prepared.step(), refusal);
            }
        }
        Batch.Outcome outcome = new Batch.Outcome(
                edit.changes().stream()
                        .map(change -> EntityDiff.of(change, batch.id() != null))
                        .toList(),
                entityIds,
                null);
        if (batch.expected() != null && !isAsExpected(batch.expected(), outcome, before)) {
            throw ApiException.conflict(
                    "What this would change has been changed since it was proposed. Nothing was done; ask for it again.");
        }
        return outcome;
    }

    /** An edit of another field since the trial is no conflict. */
    private static boolean isAsExpected(Map<String, ObjectNode> expected, Batch.Outcome outcome, Catalog before) {
        return expected.keySet().equals(outcome.replaced().keySet())
                && expected.entrySet().stream().allMatch(entity -> {
                    JsonNode present = Json.parse(Json.write(
                            before.find(entity.getKey()).orElseThrow().spec()));
                    return entity.getValue()
                            .propertyStream()
                            .allMatch(field ->
                                    field.getValue().equals(BatchesController::compare, present.path(field.getKey())));
                });
    }

    /** A number may have been respelled on its way here. */
    private static int compare(JsonNode one, JsonNode other) {
        if (one.isNumber() && other.isNumber()) {
            return one.decimalValue().compareTo(other.decimalValue());
        }
        return one.equals(other) ? 0 : 1;
    }

    private static void resolveReferences(ObjectNode fields, Map<String, String> entityIds) {
        for (String name : List.copyOf(fields.propertyNames())) {
            String value = fields.path(name).stringValue("");
            if (name.endsWith("Id") && value.startsWith(Batch.REFERENCE)) {
                fields.put(
                        name,
                        Optional.ofNullable(entityIds.get(value.substring(Batch.REFERENCE.length())))
                                .orElseThrow(() -> ApiException.badRequest(
                                        name + " names something that was not created before it.")));
            }
        }
    }

    private CatalogController<?, ?> collectionOf(Batch.Step step) {
        return collections.stream()
                .filter(collection -> collection.holds(step.entityType()))
                .findFirst()
                .orElseThrow(() -> ApiException.badRequest(
                        "entityType %s is not known.".formatted(Text.quote(step.entityType()))));
    }
}
