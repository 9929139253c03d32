package dev.nextbest.decisioning.engine;

import dev.nextbest.decisioning.creative.Creative;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Where the offers will be shown.
 *
 * @param channelIds null when the request names no channel
 * @param spots in the order in which they are filled
 */
public record Venue(@Nullable Set<String> channelIds, List<Venues.Spot> spots) {
    boolean needsCreative() {
        return channelIds != null || !spots.isEmpty();
    }

    boolean shows(Creative creative) {
        if (spots.isEmpty()) {
            return channelIds == null || channelIds.contains(creative.channelId());
        }
        return spots.stream().anyMatch(spot -> fits(creative, spot));
    }

    static boolean fits(Creative creative, Venues.Spot spot) {
        return creative.channelId().equals(spot.placement().channelId())
                && (creative.placementId() == null || creative.placementId().equals(spot.id()));
    }
}
