package dev.nextbest.bench.learning;

import dev.nextbest.bench.FreshStack;
import dev.nextbest.standalone.ApiClient;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import tools.jackson.databind.JsonNode;

/** Plays as a user's program would: recommend, respond, and wait for the platform every 50 rounds. */
final class ThroughGateway implements Player {
    private static final int ROUNDS_PER_WAIT = 50;

    private final ApiClient api;
    private final List<String> offerIds;
    private int played;

    ThroughGateway(ApiClient api, int offers) {
        this.api = api;
        this.offerIds = IntStream.range(0, offers)
                .mapToObj(i -> api.post("/offers", Map.of("name", "Offer " + i, "status", "active"))
                        .path("id")
                        .asString())
                .toList();
    }

    @Override
    public int play(Round round) {
        String customerId = "c" + played;
        JsonNode reply =
                api.post("/recommend", Map.of("customerId", customerId, "attributes", round.customer(), "limit", 1));
        int offer = offerIds.indexOf(reply.at("/decisions/0/offerId").asString());
        api.post(
                "/respond",
                Map.of(
                        "customerId",
                        customerId,
                        "recommendationId",
                        reply.path("recommendationId"),
                        "rank",
                        1,
                        "outcome",
                        round.succeeds(offer) ? "accept" : "dismiss",
                        "idempotencyKey",
                        customerId));
        if (++played % ROUNDS_PER_WAIT == 0) {
            FreshStack.awaitCaughtUp(api);
        }
        return offer;
    }
}
