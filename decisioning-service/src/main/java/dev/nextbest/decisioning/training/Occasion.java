package dev.nextbest.decisioning.training;

import dev.nextbest.decisioning.trait.Traits;
import java.time.Instant;
import java.util.UUID;
import tools.jackson.databind.node.ObjectNode;

/** A customer at the moment when an offer was made. Models learn from this, and never from a later profile. */
public record Occasion(UUID id, Instant at, ObjectNode profile, ObjectNode attributes, ObjectNode context) {
    public Traits traits() {
        return Traits.of(at, profile, attributes);
    }
}
