package dev.nextbest.decisioning.engine;

import dev.nextbest.common.catalog.Catalog;
import dev.nextbest.common.catalog.Entity;
import dev.nextbest.common.catalog.Status;
import dev.nextbest.common.text.Text;
import dev.nextbest.decisioning.catalog.offering.channel.Channel;
import dev.nextbest.decisioning.catalog.offering.creative.ContentTemplate;
import dev.nextbest.decisioning.catalog.offering.creative.Creative;
import java.util.Optional;

/**
 * @param implicit whether recommending it counts as an impression
 * @param cost of one contact on its channel
 */
public record CreativePlan(
        String id, Creative creative, ContentTemplate template, String channelType, boolean implicit, double cost) {
    /** Empty for a creative that can never be chosen. */
    static Optional<CreativePlan> of(Entity<Creative> entity, Catalog catalog) {
        Creative creative = entity.spec();
        return catalog.findLive(Channel.class, creative.channelId())
                .map(Entity::spec)
                .filter(channel ->
                        !channel.status().stopped() && creative.status() == Status.ACTIVE && creative.weight() > 0)
                .map(channel -> new CreativePlan(
                        entity.id(),
                        creative,
                        ContentTemplate.of(creative),
                        Text.lower(channel.channelType()),
                        channel.impressionMode() == Channel.ImpressionMode.IMPLICIT,
                        channel.costPerContact().doubleValue()));
    }
}
