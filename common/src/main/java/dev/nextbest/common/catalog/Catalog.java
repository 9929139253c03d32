package dev.nextbest.common.catalog;

import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.text.Text;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** An immutable view of all of one tenant's entities, deleted ones included, oldest first. */
public final class Catalog {
    private final long revision;
    private final Map<String, Entity<?>> entities;
    private volatile @Nullable Map<String, List<Entity<?>>> childrenByParent;

    private Catalog(long revision, Map<String, Entity<?>> entities) {
        this.revision = revision;
        this.entities = entities;
    }

    public static Catalog empty() {
        return new Catalog(0, Map.of());
    }

    /** Rises by one with each committed edit. */
    public long revision() {
        return revision;
    }

    public Catalog with(long newRevision, List<? extends Entity<?>> changed) {
        Map<String, Entity<?>> merged = new LinkedHashMap<>(entities);
        changed.forEach(entity -> merged.put(entity.id(), entity));
        return new Catalog(newRevision, merged);
    }

    public Optional<Entity<?>> find(String id) {
        return Optional.ofNullable(entities.get(id));
    }

    public <T extends Spec> Optional<Entity<T>> find(Class<T> type, @Nullable String id) {
        return id == null ? Optional.empty() : find(id).flatMap(entity -> entity.as(type));
    }

    public <T extends Spec> Optional<Entity<T>> findLive(Class<T> type, @Nullable String id) {
        return find(type, id).filter(Entity::live);
    }

    /** Throws a 404, the same for an id that is unknown and for one that is another tenant's. */
    public <T extends Spec> Entity<T> require(Class<T> type, String id, boolean includeDeleted) {
        Entity<T> entity = find(type, id).orElseThrow(() -> ApiException.notFound(notFound(type, id)));
        if (!entity.live() && !includeDeleted) {
            throw ApiException.notFound("The %s %s is deleted. An admin can bring it back with POST /restore."
                    .formatted(Spec.label(type), Text.quote(entity.spec().name())));
        }
        return entity;
    }

    public <T extends Spec> Stream<Entity<T>> all(Class<T> type) {
        return ofType(entities.values(), type);
    }

    public <T extends Spec> Stream<Entity<T>> live(Class<T> type) {
        return all(type).filter(Entity::live);
    }

    /** The live entities of a type that name this parent. */
    public <T extends Spec> Stream<Entity<T>> children(String parentId, Class<T> type) {
        return ofType(children(parentId), type);
    }

    /** Null, as the API shows it, when there is no such relation. */
    public @Nullable Ref ref(@Nullable String id) {
        return id == null ? null : find(id).map(Ref::to).orElse(null);
    }

    static String notFound(Class<?> type, String id) {
        return "There is no %s with the id %s.".formatted(Spec.label(type), Text.quote(id));
    }

    List<Entity<?>> children(String parentId) {
        Map<String, List<Entity<?>>> index = childrenByParent;
        if (index == null) {
            index = indexChildren();
            childrenByParent = index;
        }
        return index.getOrDefault(parentId, List.of());
    }

    int size() {
        return entities.size();
    }

    private Map<String, List<Entity<?>>> indexChildren() {
        Map<String, List<Entity<?>>> index = new HashMap<>();
        for (Entity<?> entity : entities.values()) {
            for (Spec.Parent parent : entity.spec().parents()) {
                if (entity.live() && parent.id() != null) {
                    index.computeIfAbsent(parent.id(), id -> new ArrayList<>()).add(entity);
                }
            }
        }
        return index;
    }

    private static <T extends Spec> Stream<Entity<T>> ofType(Collection<Entity<?>> entities, Class<T> type) {
        return entities.stream().flatMap(entity -> entity.as(type).stream());
    }
}
