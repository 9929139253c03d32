package dev.nextbest.decisioning.serving.recommend;

import dev.nextbest.common.condition.Facts;
import dev.nextbest.decisioning.catalog.flow.FlowPlan;
import dev.nextbest.decisioning.catalog.schema.Profile;
import dev.nextbest.decisioning.engine.CatalogSnapshot;
import dev.nextbest.decisioning.engine.ChannelContext;
import java.time.ZonedDateTime;
import java.util.List;

/** A request whose channel, placements and flow have been found in a snapshot. */
public record ResolvedRequest(
        RecommendRequest request, FlowPlan flow, ChannelContext channelContext, ExternalScorers external) {
    /** Throws a 400 for what the tenant does not have. */
    public static ResolvedRequest of(RecommendRequest request, CatalogSnapshot snapshot) {
        List<String> placements = request.placement() == null ? request.placements() : List.of(request.placement());
        ChannelContext asked = snapshot.channelResolver().resolve(request.channel(), request.channelId(), placements);
        FlowPlan flow = asked.flowAmong(snapshot.flows(), request.decisionFlowKey());
        return new ResolvedRequest(
                request, flow, snapshot.channelResolver().group(asked, flow.group()), ExternalScorers.NONE);
    }

    ResolvedRequest about(String otherCustomer) {
        return new ResolvedRequest(
                request.of(otherCustomer, request.decisionFlowKey()), flow, channelContext, external);
    }

    ResolvedRequest scoredBy(ExternalScorers scorers) {
        return new ResolvedRequest(request, flow, channelContext, scorers);
    }

    String customerId() {
        return request.customerKey();
    }

    Facts facts(Profile profile, ZonedDateTime now) {
        return Facts.of(profile.fields(), request.attributes(), request.fullContext(), now);
    }
}
