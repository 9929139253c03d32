package dev.nextbest.decisioning.recommend;

import dev.nextbest.decisioning.condition.Facts;
import dev.nextbest.decisioning.customer.Profile;
import dev.nextbest.decisioning.engine.Snapshot;
import dev.nextbest.decisioning.engine.Venue;
import dev.nextbest.decisioning.flow.FlowPlan;
import java.time.ZoneId;
import java.util.List;

/** A request whose channel, placements and flow have been found in a snapshot. */
record Question(RecommendRequest request, FlowPlan flow, Venue venue) {
    /** Throws a 400 for what the tenant does not have. */
    static Question of(RecommendRequest request, Snapshot snapshot) {
        List<String> placements = request.placement() == null ? request.placements() : List.of(request.placement());
        Venue asked = snapshot.venues().resolve(request.channel(), request.channelId(), placements);
        FlowPlan flow = asked.flowAmong(snapshot.flows(), request.decisionFlowKey());
        return new Question(request, flow, snapshot.venues().group(asked, flow.group()));
    }

    Question about(String otherCustomer) {
        return new Question(request.of(otherCustomer, request.decisionFlowKey()), flow, venue);
    }

    String customerId() {
        return request.customerId();
    }

    Facts facts(Profile profile, ZoneId zone) {
        return Facts.of(profile.fields(), request.attributes(), request.fullContext(), zone);
    }
}
