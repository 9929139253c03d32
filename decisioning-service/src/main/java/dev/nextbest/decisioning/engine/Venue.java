package dev.nextbest.decisioning.engine;

import static java.util.Objects.requireNonNullElse;

import dev.nextbest.decisioning.creative.Creative;
import dev.nextbest.decisioning.flow.FlowPlan;
import dev.nextbest.decisioning.flow.Flows;
import dev.nextbest.decisioning.flow.Nodes;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Where the offers will be shown.
 *
 * @param channelIds null when the request names no channel
 * @param spots in the order in which they are filled
 */
public record Venue(@Nullable Set<String> channelIds, List<Venues.Spot> spots) {
    public FlowPlan flowAmong(Flows flows, @Nullable String key) {
        Set<String> channels = new HashSet<>(requireNonNullElse(channelIds, Set.of()));
        spots.forEach(spot -> channels.add(spot.channelId()));
        return flows.choose(key, channels, spots.stream().map(Venues.Spot::id).collect(Collectors.toSet()));
    }

    boolean needsCreative() {
        return channelIds != null || !spots.isEmpty();
    }

    boolean includes(Creative creative) {
        return channelIds == null || channelIds.contains(creative.channelId());
    }

    static boolean fits(Creative creative, Venues.Spot spot, Nodes.PlacementMatch match) {
        return creative.channelId().equals(spot.channelId())
                && switch (match) {
                    case ANY -> creative.placementId() == null || spot.id().equals(creative.placementId());
                    case EXACT -> spot.id().equals(creative.placementId());
                    case NONE -> true;
                };
    }
}
