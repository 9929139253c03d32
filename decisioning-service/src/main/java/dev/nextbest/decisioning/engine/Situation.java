package dev.nextbest.decisioning.engine;

import dev.nextbest.decisioning.condition.Facts;
import java.time.ZonedDateTime;
import java.util.Set;

/** All that a decision depends on besides the {@link Snapshot}. The same two always give the same decision. */
public record Situation(
        Facts facts,
        Venue venue,
        Set<String> segments,
        Set<String> excludedOffers,
        Set<String> excludedCreatives,
        int limit,
        ZonedDateTime now,
        long seed) {}
