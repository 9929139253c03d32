package dev.nextbest.decisioning.engine;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.nextbest.decisioning.flow.FlowPlan;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Keeps a snapshot's lineups, one for each flow and venue that is in use. */
public final class Lineups {
    private static final int MAX_SLOTS = 200_000;

    /** A snapshot has one instance of each flow, and comparing their contents would take long. */
    @SuppressWarnings("ReferenceEquality")
    private record Key(FlowPlan flow, Venue venue, Set<String> excludedCreatives) {
        @Override
        public boolean equals(@Nullable Object other) {
            return other instanceof Key key
                    && key.flow == flow
                    && key.venue.equals(venue)
                    && key.excludedCreatives.equals(excludedCreatives);
        }

        @Override
        public int hashCode() {
            return Objects.hash(flow.key(), venue, excludedCreatives);
        }
    }

    private final Cache<Key, Lineup> lineups = Caffeine.newBuilder()
            .maximumWeight(MAX_SLOTS)
            .<Key, Lineup>weigher((key, lineup) ->
                    100 + lineup.slots.length + key.excludedCreatives().size())
            .executor(Runnable::run)
            .build();

    Lineup of(Snapshot snapshot, Situation situation) {
        return lineups.get(
                new Key(situation.flow(), situation.venue(), situation.excludedCreatives()),
                key -> new Lineup(snapshot, situation));
    }
}
