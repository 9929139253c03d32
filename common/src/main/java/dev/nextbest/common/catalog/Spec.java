package dev.nextbest.common.catalog;

import static java.util.Objects.requireNonNull;

import dev.nextbest.common.event.AuditEvent;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The fields of one kind of catalog entity, as a record, with the rules that are its own. Ids, versions, soft deletion,
 * restoring and auditing are the same for all kinds and live in {@link CatalogEdit}.
 */
public interface Spec {
    /** A value that no two live entities of a kind may share under the same parent ("" for the whole tenant). */
    record UniqueKey(String field, String value, String parentId) {}

    /** A reference that must point to a live entity. Deleting that entity deletes this one too. */
    record Parent(
            String field,
            Class<? extends Spec> type,
            @Nullable String id) {}

    String name();

    /** The record that defines this kind of entity. */
    default Class<? extends Spec> kind() {
        return getClass();
    }

    default Optional<UniqueKey> uniqueKey() {
        return Optional.of(new UniqueKey("name", name(), ""));
    }

    default AuditEvent.Category auditCategory() {
        return AuditEvent.Category.DATA;
    }

    /** False keeps it off the catalog topic. */
    default boolean goesToTopic() {
        return true;
    }

    default List<Parent> parents() {
        return List.of();
    }

    /**
     * Throws an {@link ApiException} if this may not be saved.
     *
     * @param before the same entity's fields before an update; null on creation
     */
    default void checkSave(@Nullable Spec before, CatalogEdit edit) {}

    /**
     * What is stored in its place, for a kind that notes when its meaning last changed.
     *
     * @param before null on creation, and on restoring
     * @param revision the one that the catalog gets with this change
     */
    default Spec storedAt(long revision, @Nullable Spec before) {
        return this;
    }

    /** Throws an {@link ApiException} if this may not be deleted, be it by itself or along with a parent. */
    default void checkDelete(String id, Catalog catalog) {}

    /** Throws if a part that is stored as free JSON, such as a rule's config, is not understood. It runs on loading. */
    default void checkReadable() {}

    /** Whether it may be removed for good when the catalog needs the room. */
    default boolean mayBePurged(boolean deleted, Catalog catalog) {
        return deleted;
    }

    /** The kind's name in storage, events and the audit log: {@code SubCategory} is "sub_category". */
    static String typeName(Class<?> type) {
        Named named = type.getAnnotation(Named.class);
        return requireNonNull(named, type.getName()).value();
    }

    /** The kind's name in a message. */
    static String label(Class<?> type) {
        return typeName(type).replace('_', ' ');
    }

    /** Fixes a kind's stored name, so that renaming the record cannot orphan its rows. */
    @Retention(RetentionPolicy.RUNTIME)
    @Target(ElementType.TYPE)
    @interface Named {
        String value();
    }
}
