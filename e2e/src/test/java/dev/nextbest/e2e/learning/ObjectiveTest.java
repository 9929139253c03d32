package dev.nextbest.e2e.learning;

import dev.nextbest.common.Ids;
import dev.nextbest.e2e.support.Api;
import dev.nextbest.e2e.support.PlatformTest;
import dev.nextbest.e2e.support.Reply;
import java.util.List;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;

/** A shop whose default flow is published with some score node. */
abstract class ObjectiveTest extends PlatformTest {
    final String web = tenant.channel("Web", "{'impressionMode': 'implicit', 'costPerContact': 1}");

    String offer(String name, String more, Object... values) {
        String offer = tenant.offer(name, more, values);
        tenant.creative(offer, web);
        return offer;
    }

    String draft(String score, Object... values) {
        return tenant.create("/decision-flows", "?", flow(score, values));
    }

    Reply publish(String score, Object... values) {
        return tenant.post("/decision-flows/publish", "{'id': ?}", draft(score, values));
    }

    JsonNode flow(String score, Object... values) {
        return Api.json("""
                {'key': ?, 'name': ?, 'isDefault': true, 'draftConfig': {'version': 2, 'nodes': [
                  {'id': 'i', 'type': 'inventory'}, {'id': 'q', 'type': 'qualify'}, {'id': 'p', 'type': 'contact_policy'},
                  {'id': 's', 'type': 'score', 'config': ?}, {'id': 'r', 'type': 'rank'}, {'id': 'o', 'type': 'response'}]}}""", Ids.next(), Ids.next(), Api.json(score, values));
    }

    void report(Stream<JsonNode> outcomes) {
        List<JsonNode> keyed = outcomes.<JsonNode>map(outcome ->
                        outcome.asObject().put("idempotencyKey", Ids.next().toString()))
                .toList();
        tenant.post("/respond/bulk", "{'outcomes': ?}", keyed).expect(200).has("{'failed': 0}");
        tenant.awaitCaughtUp();
    }

    Reply explain(String request, Object... values) {
        return tenant.recommend(
                "?", Api.json(request, values).asObject().put("dryRun", true).put("explain", true));
    }

    static JsonNode explanationOf(Reply reply, String offerId) {
        return reply.at("/explanation")
                .valueStream()
                .filter(one -> one.path("offerId").asString().equals(offerId))
                .findFirst()
                .orElseThrow();
    }
}
