package dev.nextbest.decisioning.catalog.segment;

import dev.nextbest.common.catalog.Catalog;
import dev.nextbest.common.catalog.Ref;
import dev.nextbest.common.condition.Criterion;
import dev.nextbest.common.condition.Facts;
import dev.nextbest.common.condition.FieldPath;
import dev.nextbest.decisioning.catalog.schema.Profile;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** Decides which segments a customer is in. */
public final class SegmentMembership {
    private record Compiled(String id, Segment segment, Criterion criterion) {
        /** A customer without a stored profile is judged by the request's attributes, if there is a filter to judge by. */
        boolean includes(Profile profile, Facts facts) {
            boolean inBase = profile.stored()
                    ? profile.schemaIds().contains(segment.baseSchemaId())
                    : !segment.filters().isEmpty();
            return inBase && !segment.status().stopped() && criterion.holds(facts);
        }
    }

    private final List<Compiled> segments;

    public SegmentMembership(Catalog catalog) {
        this.segments = catalog.live(Segment.class)
                .map(entity ->
                        new Compiled(entity.id(), entity.spec(), entity.spec().criterion()))
                .toList();
    }

    /** The request's labels, and both the id and the name of each segment that the customer is in or that a label names. */
    public Set<String> of(Profile profile, Facts facts, Collection<String> labels) {
        Set<String> found = new HashSet<>(labels);
        for (Compiled compiled : segments) {
            if (found.contains(compiled.id())
                    || found.contains(compiled.segment().name())
                    || compiled.includes(profile, facts)) {
                found.add(compiled.id());
                found.add(compiled.segment().name());
            }
        }
        return found;
    }

    public Stream<FieldPath> fieldsRead() {
        return segments.stream().flatMap(compiled -> compiled.criterion().fields());
    }

    public List<Ref> named(Set<String> found) {
        return segments.stream()
                .filter(compiled -> found.contains(compiled.id()))
                .map(compiled -> new Ref(compiled.id(), compiled.segment().name()))
                .toList();
    }
}
