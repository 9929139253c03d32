package dev.nextbest.decisioning.engine;

import static java.util.Objects.requireNonNullElse;

import dev.nextbest.common.catalog.Catalog;
import dev.nextbest.common.catalog.Entity;
import dev.nextbest.common.condition.Criterion;
import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.text.Text;
import dev.nextbest.decisioning.catalog.flow.NodeConfigs;
import dev.nextbest.decisioning.catalog.offering.channel.Channel;
import dev.nextbest.decisioning.catalog.offering.channel.Placement;
import dev.nextbest.decisioning.core.contacthistory.Consent;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds the channels and placements that a request names. */
public final class ChannelResolver {
    private final List<Entity<Channel>> channels;
    private final List<ResolvedPlacement> placements;

    /** A placement, with its targeting compiled. */
    public record ResolvedPlacement(
            String id, String name, String channelId, int slots, Criterion targeting, boolean atomic) {
        private ResolvedPlacement holding(@Nullable Integer count, boolean allOrNothing) {
            return new ResolvedPlacement(
                    id, name, channelId, requireNonNullElse(count, slots), targeting, atomic || allOrNothing);
        }
    }

    ChannelResolver(Catalog catalog) {
        this.channels = catalog.live(Channel.class).toList();
        this.placements = channels.stream()
                .flatMap(channel -> catalog.children(channel.id(), Placement.class)
                        .map(placement -> placement(placement, channel.spec())))
                .toList();
    }

    /** Throws a 400 for a name or id that the tenant does not have. */
    public ChannelContext resolve(@Nullable String channel, @Nullable String channelId, List<String> placements) {
        Set<String> channelIds = channel == null ? null : named(channel);
        if (channelId != null) {
            requireChannel(channelId, channelIds);
            channelIds = Set.of(channelId);
        }
        List<ResolvedPlacement> wanted = new ArrayList<>();
        for (String placement : new LinkedHashSet<>(placements)) {
            wanted.add(placement(placement, channelIds));
        }
        return new ChannelContext(channelIds, wanted.stream().distinct().toList());
    }

    /** The flow's own placements, for a request that names none. Those on other channels, or deleted, are left out. */
    public ChannelContext group(ChannelContext asked, NodeConfigs.Group group) {
        if (!asked.placements().isEmpty()) {
            return asked;
        }
        List<ResolvedPlacement> grouped = group.placements().stream()
                .flatMap(variant -> placements.stream()
                        .filter(placement -> placement.id().equals(variant.placementId()))
                        .map(placement -> placement.holding(variant.count(), !group.allowPartial())))
                .filter(placement ->
                        asked.channelIds() == null || asked.channelIds().contains(placement.channelId()))
                .toList();
        return new ChannelContext(asked.channelIds(), grouped);
    }

    /** The ids of the channels with this id, name or type. Throws a 404 if there is none. */
    public Set<String> require(String channel) {
        boolean known = channels.stream()
                .anyMatch(one -> one.spec().name().equalsIgnoreCase(channel)
                        || one.spec().channelType().name().equalsIgnoreCase(channel));
        if (known) {
            return named(channel);
        }
        return channels.stream()
                .map(Entity::id)
                .filter(channel::equals)
                .findFirst()
                .map(Set::of)
                .orElseThrow(() -> ApiException.notFound(
                        "There is no channel with the name, type or id %s.".formatted(Text.quote(channel))));
    }

    /** A channel's id, or a type, for a name that is one of them or a channel's name. */
    public String consentKey(String name) {
        if (name.equalsIgnoreCase(Consent.ALL)) {
            return Consent.ALL;
        }
        if (channels.stream().anyMatch(channel -> channel.id().equals(name))) {
            return name;
        }
        return isType(name)
                ? name.toLowerCase(Locale.ROOT)
                : named(name).iterator().next();
    }

    private static boolean isType(String name) {
        return Stream.of(Channel.ChannelType.values())
                .anyMatch(type -> type.name().equalsIgnoreCase(name));
    }

    private void requireChannel(String id, @Nullable Set<String> named) {
        if (channels.stream().noneMatch(channel -> channel.id().equals(id))) {
            throw ApiException.badRequest("channelId: there is no channel with the id %s.".formatted(Text.quote(id)));
        }
        if (named != null && !named.contains(id)) {
            throw ApiException.badRequest("channel and channelId name different channels. Send one of them.");
        }
    }

    /** An exact name wins over a type, and a type over a name in another case. */
    private Set<String> named(String name) {
        List<Predicate<Channel>> readings = List.of(
                channel -> channel.name().equals(name),
                channel -> channel.channelType().name().equalsIgnoreCase(name),
                channel -> channel.name().equalsIgnoreCase(name));
        for (Predicate<Channel> reading : readings) {
            Set<String> ids = channels.stream()
                    .filter(channel -> reading.test(channel.spec()))
                    .map(Entity::id)
                    .collect(Collectors.toSet());
            if (!ids.isEmpty()) {
                return ids;
            }
        }
        if (isType(name)) {
            return Set.of();
        }
        throw ApiException.badRequest("channel %s is neither a channel's name nor a type. GET /channels lists them."
                .formatted(Text.quote(name)));
    }

    private ResolvedPlacement placement(String name, @Nullable Set<String> channelIds) {
        List<ResolvedPlacement> found = placements.stream()
                .filter(placement -> channelIds == null || channelIds.contains(placement.channelId()))
                .filter(placement ->
                        placement.id().equals(name) || placement.name().equals(name))
                .toList();
        if (found.size() != 1) {
            String problem = found.isEmpty()
                    ? "is not the name or id of a placement" + (channelIds == null ? "" : " on this channel")
                    : "exists on several channels. Add channelId, or use the placement's id";
            throw ApiException.badRequest("placement %s %s.".formatted(Text.quote(name), problem));
        }
        return found.get(0);
    }

    private static ResolvedPlacement placement(Entity<Placement> placement, Channel channel) {
        return new ResolvedPlacement(
                placement.id(),
                placement.spec().name(),
                placement.spec().channelId(),
                placement.spec().maxSlots(),
                placement.spec().targeting().compile("targeting"),
                channel.couplingMode() == Channel.CouplingMode.ATOMIC);
    }
}
