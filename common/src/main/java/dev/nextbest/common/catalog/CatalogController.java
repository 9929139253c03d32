package dev.nextbest.common.catalog;

import static java.util.Objects.requireNonNull;

import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.identity.Access;
import dev.nextbest.common.identity.Caller;
import dev.nextbest.common.identity.Requires;
import dev.nextbest.common.text.Text;
import dev.nextbest.common.web.Draft;
import dev.nextbest.common.web.Page;
import dev.nextbest.common.web.Patch;
import io.swagger.v3.oas.annotations.Operation;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.core.annotation.AnnotatedElementUtils;
import org.springframework.http.HttpStatus;
import org.springframework.util.ClassUtils;
import org.springframework.web.bind.annotation.DeleteMapping;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.PutMapping;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.ResponseStatus;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import tools.jackson.databind.node.ObjectNode;

/**
 * The routes that every catalog collection has. A subclass gives the path, the reply's shape and the list route, whose
 * filters and order differ by kind.
 *
 * @param <T> the entity's fields
 * @param <V> the entity as replies show it, with its relations
 */
public abstract class CatalogController<T extends Spec, V> {
    /** @param cascaded how many dependent entities were deleted too */
    public record Deleted(boolean success, String id, int cascaded) {}

    protected final CatalogStore store;
    protected final SpecInput<T> input;
    private final Class<T> type;
    private List<EntityReviewer> reviewers = List.of();

    protected CatalogController(CatalogStore store, Class<T> type, Class<?> viewType) {
        this.store = store;
        this.type = type;
        this.input = new SpecInput<>(type, viewType);
    }

    @Autowired(required = false)
    void reviewWith(List<EntityReviewer> given) {
        reviewers = given;
    }

    protected abstract V view(Entity<T> entity, Catalog catalog);

    @GetMapping("/{id}")
    @Requires(Access.VIEWER)
    @Operation(summary = "Read one")
    public Mono<V> get(
            Caller caller, @PathVariable String id, @RequestParam(defaultValue = "false") boolean includeDeleted) {
        return store.fresh(caller.tenantId())
                .flatMap(catalog -> reviewed(catalog.require(type, id, includeDeleted), catalog));
    }

    @PostMapping
    @ResponseStatus(HttpStatus.CREATED)
    @Requires(Access.EDITOR)
    @Operation(summary = "Create")
    public Mono<V> create(Caller caller, @RequestBody Draft<T> body) {
        return creation(caller, body.fields()).flatMap(work -> commit(caller, work));
    }

    @PutMapping
    @Requires(Access.EDITOR)
    @Operation(
            summary = "Change the given fields",
            description = "Needs `id`. Null clears a field. A stale `version` is 409.")
    public Mono<V> update(Caller caller, @RequestBody Patch<T> body) {
        return revision(caller, body.id(), body.fields())
                .flatMap(work -> commit(caller, work))
                .delayUntil(view -> afterUpdate(caller));
    }

    @DeleteMapping
    @Requires(Access.EDITOR)
    @Operation(summary = "Delete, with all that depends on it", description = "`POST /restore` undoes it.")
    public Mono<Deleted> delete(Caller caller, @RequestParam String id) {
        if (id.isEmpty()) {
            throw ApiException.badRequest("The query parameter id is required.");
        }
        return beforeDelete(caller, id).then(store.edit(caller, edit -> {
            Entity<?> entity = edit.catalog()
                    .find(id)
                    .filter(found -> found.spec().kind() == type)
                    .orElseThrow(() -> unknownOnDelete(Catalog.notFound(type, id)));
            return new Deleted(true, id, edit.delete(entity));
        }));
    }

    /** Does what has to be done before the tenant's lock is taken, and gives what is to be done under it. */
    protected Mono<Function<CatalogEdit, Entity<T>>> creation(Caller caller, ObjectNode fields) {
        return Mono.just(edit -> createIn(edit, fields));
    }

    /** As {@link #creation}, for an update. */
    protected Mono<Function<CatalogEdit, Entity<T>>> revision(Caller caller, String id, ObjectNode fields) {
        return Mono.just(edit -> updateIn(edit, edit.catalog().require(type, id, false), fields));
    }

    protected Mono<Void> beforeDelete(Caller caller, String id) {
        return Mono.empty();
    }

    protected Mono<Void> afterUpdate(Caller caller) {
        return Mono.empty();
    }

    final boolean holds(String entityType) {
        return Text.fold(Spec.typeName(type)).equals(Text.fold(entityType));
    }

    /** One step of a batch, which needs the role that its own route needs. */
    final Mono<Function<CatalogEdit, Entity<T>>> prepare(Caller caller, Batch.Step step) {
        (step.verb() == Batch.Verb.RESTORE ? Access.ADMIN : writeAccess())
                .refusal(caller.identity())
                .ifPresent(reason -> {
                    throw ApiException.forbidden(reason);
                });
        return switch (step.verb()) {
            case CREATE -> creation(caller, step.fields());
            case UPDATE -> revision(caller, step.entityId(), step.fields());
            case RESTORE -> Mono.just(edit -> edit.restore(edit.catalog().require(type, step.entityId(), true)));
            case DELETE ->
                beforeDelete(caller, step.entityId()).thenReturn(edit -> {
                    Entity<T> entity = edit.catalog().require(type, step.entityId(), true);
                    edit.delete(entity);
                    return entity;
                });
        };
    }

    private Access writeAccess() {
        return requireNonNull(AnnotatedElementUtils.findMergedAnnotation(
                        ClassUtils.getMethod(getClass(), "create", Caller.class, Draft.class), Requires.class))
                .value();
    }

    private Mono<V> commit(Caller caller, Function<CatalogEdit, Entity<T>> work) {
        return store.edit(caller, edit -> reviewed(work.apply(edit), edit.catalog()))
                .flatMap(Function.identity());
    }

    /** The view is made at once. The review begins on subscription, and so after an edit has released the tenant's lock. */
    private Mono<V> reviewed(Entity<T> entity, Catalog catalog) {
        V view = view(entity, catalog);
        Mono<V> whole = Mono.defer(() -> completed(view));
        if (!(view instanceof WithWarnings reply)) {
            return whole;
        }
        return Flux.fromIterable(reviewers)
                .concatMap(reviewer -> reviewer.warningsAbout(entity, catalog))
                .doOnNext(reply.warnings()::addAll)
                .then(whole);
    }

    /** Adds to the reply about one entity what the catalog does not hold. */
    protected Mono<V> completed(V view) {
        return Mono.just(view);
    }

    protected Entity<T> createIn(CatalogEdit edit, ObjectNode fields) {
        return edit.create(input.create(fields));
    }

    protected Entity<T> updateIn(CatalogEdit edit, Entity<T> before, ObjectNode fields) {
        return edit.update(before, input.update(before, fields));
    }

    protected ApiException unknownOnDelete(String message) {
        return ApiException.badRequest(message);
    }

    /** @param order applied to the entities newest first, which is how ties stay */
    protected final Mono<Page<V>> page(Caller caller, ListQuery query, Predicate<T> filter, Comparator<T> order) {
        return store.fresh(caller.tenantId()).map(catalog -> {
            List<Entity<T>> entities = catalog.readable().all(type).collect(Collectors.toCollection(ArrayList::new));
            Collections.reverse(entities);
            entities.sort(Comparator.comparing(Entity::spec, order));
            return query.page(entities, filter).map(entity -> view(entity, catalog));
        });
    }

    protected final Mono<Page<V>> pageNewestFirst(Caller caller, ListQuery query, Predicate<T> filter) {
        return page(caller, query, filter, (unusedA, unusedB) -> 0);
    }

    /** An optional filter from the query string. */
    protected static boolean matches(@Nullable String wanted, @Nullable String actual) {
        return wanted == null || wanted.equals(actual);
    }
}
