package dev.nextbest.decisioning.catalog.schema;

import dev.nextbest.common.catalog.Catalog;
import dev.nextbest.common.catalog.Entity;
import dev.nextbest.common.privacy.Visitor;
import dev.nextbest.files.value.ExportArtifact;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.function.BinaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The spellings of an id that mean one customer. A profile, opt-outs and contacts may be stored under an id as an exporter
 * wrote it, and history cannot be rewritten, so they are read under every spelling.
 */
public record IdSpellings(List<ExportArtifact> artifacts) {
    private static final List<ExportArtifact> EVERY_ARTIFACT = List.of(ExportArtifact.values());

    public static final IdSpellings EXACT = new IdSpellings(List.of());

    /** Deleted schemas count too, since opt-outs outlive them. */
    public static IdSpellings in(Catalog catalog) {
        return new IdSpellings(catalog.readable()
                .all(DataSchema.class)
                .map(Entity::spec)
                .filter(DataSchema::describesCustomers)
                .flatMap(schema -> schema.importNotes().keyArtifacts().stream())
                .distinct()
                .sorted()
                .toList());
    }

    /** The same for all spellings of an id, in any tenant. It may also be the same for two customers. */
    public static String lockName(String id) {
        boolean suspect = id.startsWith("'") || id.startsWith("`") || id.endsWith(".0") || id.indexOf(',') >= 0;
        return suspect ? new IdSpellings(EVERY_ARTIFACT).plain(id) : id;
    }

    public String plain(String id) {
        for (ExportArtifact artifact : Visitor.isKey(id) ? List.<ExportArtifact>of() : artifacts) {
            String removed = artifact.removeFrom(id);
            // Of '1001.0 there would be two plain spellings, so it stands for itself.
            if (!removed.equals(id) && EVERY_ARTIFACT.stream().noneMatch(other -> other.isIn(removed))) {
                return removed;
            }
        }
        return id;
    }

    /** The plain one comes last. */
    public List<String> of(String id) {
        if (artifacts.isEmpty() || Visitor.isKey(id)) {
            return List.of(id);
        }
        String plain = plain(id);
        Stream<String> others = artifacts.stream()
                .map(artifact -> artifact.addTo(plain))
                .filter(other -> !other.equals(plain) && plain(other).equals(plain));
        return Stream.concat(others, Stream.of(plain)).toList();
    }

    public List<String> ofAll(Collection<String> ids) {
        return ids.stream().flatMap(id -> of(id).stream()).distinct().toList();
    }

    /** Joins what was found under each spelling, and gives it by the plain one. */
    public <T> Map<String, T> join(Map<String, T> found, BinaryOperator<T> together) {
        return artifacts.isEmpty()
                ? found
                : found.entrySet().stream()
                        .collect(Collectors.toMap(entry -> plain(entry.getKey()), Map.Entry::getValue, together));
    }
}
