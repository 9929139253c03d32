package dev.nextbest.common.catalog;

/** A related entity, by id and name. */
public record Ref(String id, String name) {
    public static Ref to(Entity<?> entity) {
        return new Ref(entity.id(), entity.spec().name());
    }
}
