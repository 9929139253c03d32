package dev.nextbest.common.catalog;

import dev.nextbest.common.Ids;
import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.identity.Caller;
import dev.nextbest.common.json.Json;
import dev.nextbest.common.text.Text;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.node.ObjectNode;

/** The changes that one request makes to a catalog. They are checked here, in memory, and then stored together. */
public final class CatalogEdit {

    private final Caller caller;
    private final Instant now;
    private final List<Change> changes = new ArrayList<>();
    private final List<Change> compactions = new ArrayList<>();
    private final ObjectNode origin = Json.object();
    private Catalog catalog;

    public CatalogEdit(Catalog catalog, Caller caller, Instant now) {
        this.catalog = catalog;
        this.caller = caller;
        this.now = now;
    }

    /** Includes the changes made so far. */
    public Catalog catalog() {
        return catalog;
    }

    public Instant now() {
        return now;
    }

    public Caller caller() {
        return caller;
    }

    public <T extends Spec> Entity<T> create(T spec) {

        Entity<T> created =
                new Entity<>(Ids.next().toString(), caller.tenantId(), stored(spec, null), 1, null, now, now);
        spec.checkSave(null, this);
        checkRelations(created);
        apply(List.of(new Change(Change.Action.CREATE, null, created)));
        return created;
    }

    public <T extends Spec> Entity<T> update(Entity<T> before, T spec) {
        Entity<T> updated = before.next(stored(spec, before.spec()), null, now);
        spec.checkSave(before.spec(), this);
        checkMove(before, spec);
        checkRelations(updated);
        apply(List.of(new Change(Change.Action.UPDATE, before, updated)));
        return updated;
    }

    /** Stores a shorter form of an entity that means the same. That makes no new version and no audit entry. */
    public <T extends Spec> void compact(Entity<T> entity, T shorter) {
        Entity<T> compacted = entity.with(shorter, entity.deletedAt());
        compactions.add(new Change(Change.Action.UPDATE, entity, compacted));
        catalog = catalog.with(catalog.revision(), List.of(compacted));
    }

    /** Returns how many dependent entities went with it. */
    public int delete(Entity<?> entity) {
        if (!entity.live()) {
            throw ApiException.badRequest(describe(entity) + " is already deleted.");
        }

        Map<String, Change> deletions = new LinkedHashMap<>();
        collectDeletions(entity, Json.object(), deletions);
        apply(List.copyOf(deletions.values()));
        return deletions.size() - 1;
    }

    /** Its dependent entities stay deleted. */
    public <T extends Spec> Entity<T> restore(Entity<T> entity) {
        if (entity.live()) {
            throw ApiException.badRequest(describe(entity) + " is not deleted.");
        }
        Entity<T> restored = entity.next(stored(entity.spec(), null), null, now);
        checkRelations(restored);
        entity.spec().checkSave(entity.spec(), this);
        apply(List.of(new Change(Change.Action.RESTORE, entity, restored)));
        return restored;
    }

    /** What is put here goes into the metadata of every audit entry. */
    ObjectNode origin() {
        return origin;
    }

    List<Change> changes() {
        return changes;
    }

    /** The changes and the compactions. */
    List<Change> writes() {
        return Stream.concat(changes.stream(), compactions.stream()).toList();
    }

    @SuppressWarnings("unchecked") // A kind gives one of its own.
    private <T extends Spec> T stored(T spec, @Nullable T before) {
        return (T) spec.storedAt(catalog.revision() + 1, before);
    }

    private <T extends Spec> void collectDeletions(
            Entity<T> entity, ObjectNode metadata, Map<String, Change> deletions) {
        Change deletion = new Change(Change.Action.SOFT_DELETE, entity, entity.next(entity.spec(), now, now), metadata);
        if (deletions.putIfAbsent(entity.id(), deletion) == null) {
            entity.spec().checkDelete(entity.id(), catalog);
            // The relations and the key of an entity that cannot be read can only be guessed at.
            catalog.refuseIfUnreadable(other -> other.mentions(entity.id()));
            ObjectNode cause = Json.object().put("cascadedFrom", entity.id());
            catalog.children(entity.id()).forEach(child -> collectDeletions(child, cause, deletions));
        }
    }

    private void checkRelations(Entity<?> entity) {
        entity.spec().parents().forEach(this::checkParent);
        entity.spec().uniqueKey().ifPresent(key -> checkUnique(entity, key));
    }

    /** What names both an entity and that entity's parent would contradict itself after a move. */
    private void checkMove(Entity<?> before, Spec after) {
        for (Spec.Parent old : before.spec().parents()) {
            boolean moved = old.id() != null && !after.parents().contains(old);
            if (moved
                    && catalog.children(before.id()).stream()
                            .anyMatch(child -> child.spec().parents().contains(old))) {
                throw ApiException.badRequest(
                        "%s cannot change while other entities depend on both. Move or delete them first."
                                .formatted(old.field()));
            }
        }
    }

    private void checkParent(Spec.Parent parent) {
        String id = parent.id();
        if (id == null) {
            return;
        }
        Entity<?> found = catalog.find(parent.type(), id)
                .orElseThrow(
                        () -> ApiException.badRequest(parent.field() + ": " + Catalog.notFound(parent.type(), id)));
        if (!found.live()) {
            throw ApiException.badRequest(
                    "%s: %s is deleted. Restore it first.".formatted(parent.field(), describe(found)));
        }
    }

    private void checkUnique(Entity<?> entity, Spec.UniqueKey key) {
        catalog.refuseIfUnreadable(other -> other.kind() == entity.spec().kind()
                && key.value().equals(other.field(key.field()).stringValue(null)));
        if (catalog.idOf(entity.spec().kind(), key)
                .filter(id -> !id.equals(entity.id()))
                .isPresent()) {
            throw ApiException.conflict("Another %s with the %s %s already exists. Choose a different %s."
                    .formatted(Spec.label(entity.spec().kind()), key.field(), Text.quote(key.value()), key.field()));
        }
    }

    private void apply(List<Change> made) {
        changes.addAll(made);
        catalog = catalog.with(
                catalog.revision(), made.stream().<Entity<?>>map(Change::after).toList());
    }

    /** Throws a 400 unless the id is a live entity of this type. */
    public void requireLive(String field, Class<? extends Spec> type, String id) {
        checkParent(new Spec.Parent(field, type, id));
    }

    private static String describe(Entity<?> entity) {
        return "The %s %s"
                .formatted(
                        Spec.label(entity.spec().kind()),
                        Text.quote(entity.spec().name()));
    }
}
