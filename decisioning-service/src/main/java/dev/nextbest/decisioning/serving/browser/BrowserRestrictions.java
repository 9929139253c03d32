package dev.nextbest.decisioning.serving.browser;

import static java.util.Objects.requireNonNullElse;

import dev.nextbest.common.catalog.Catalog;
import dev.nextbest.common.condition.FieldPath;
import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.identity.Caller;
import dev.nextbest.common.json.Binder;
import dev.nextbest.common.text.Text;
import dev.nextbest.common.web.BrowserRequests;
import dev.nextbest.decisioning.catalog.flow.NodeConfigs;
import dev.nextbest.decisioning.catalog.offering.channel.Channel;
import dev.nextbest.decisioning.catalog.schema.DataSchema;
import dev.nextbest.decisioning.engine.CatalogSnapshot;
import dev.nextbest.decisioning.serving.recommend.RecommendRequest;
import dev.nextbest.decisioning.serving.recommend.ResolvedRequest;
import java.util.HashSet;
import java.util.Set;
import java.util.stream.Stream;
import tools.jackson.databind.node.ObjectNode;

/** What a browser key may ask for. Each refusal is a 403. */
final class BrowserRestrictions {
    private BrowserRestrictions() {}

    /** A request that names neither a channel nor a placement is for the web channels, and not for all. */
    static RecommendRequest bind(Caller caller, ObjectNode fields) {
        BrowserRequests.refuseFields(fields, "attributes", "segments", "explain", "decisionFlowKey");
        RecommendRequest given = Binder.bindInput(fields, RecommendRequest.class);
        boolean anywhere = given.channel() == null
                && given.channelId() == null
                && given.placement() == null
                && given.placements().isEmpty();
        RecommendRequest request = (anywhere
                        ? Binder.bindInput(
                                fields.put("channel", Text.lower(Channel.ChannelType.WEB)), RecommendRequest.class)
                        : given)
                .of(
                        BrowserRequests.customerKey(
                                caller, given.customerId().isEmpty() ? null : given.customerId(), given.anonymousId()),
                        null);
        request.check();
        return request;
    }

    /** The ids of the channels that the request is for. */
    static Set<String> allowedChannels(RecommendRequest request, CatalogSnapshot snapshot, Catalog catalog) {
        ResolvedRequest resolved = ResolvedRequest.of(request, snapshot);
        Set<String> channels =
                new HashSet<>(requireNonNullElse(resolved.channelContext().channelIds(), Set.of()));
        resolved.channelContext().placements().forEach(placement -> channels.add(placement.channelId()));
        // A type of which the tenant has no channel resolves to none.
        Stream<String> types = channels.isEmpty()
                ? Stream.ofNullable(request.channel())
                : channels.stream()
                        .map(id -> catalog.find(Channel.class, id)
                                .map(channel -> channel.spec().channelType().name())
                                .orElse(""));
        if (!types.allMatch(BrowserRequests::mayUseChannel)) {
            throw BrowserRequests.otherChannel();
        }
        refuseLookUpOfCustomers(resolved.flow().enrich(), catalog);
        return channels;
    }

    /** The browser would choose whose row is read into the decision, and into its content. */
    private static void refuseLookUpOfCustomers(NodeConfigs.Enrich enrich, Catalog catalog) {
        if (enrich.key().source() == FieldPath.Source.CONTEXT
                && enrich.schemaIds().stream()
                        .flatMap(id -> catalog.find(DataSchema.class, id).stream())
                        .anyMatch(schema -> schema.spec().describesCustomers())) {
            throw ApiException.forbidden(
                    "This channel's flow looks up a customer's row by the request's context, which a browser key may not choose.");
        }
    }
}
