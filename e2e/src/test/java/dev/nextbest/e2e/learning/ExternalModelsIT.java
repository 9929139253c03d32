package dev.nextbest.e2e.learning;

import static dev.nextbest.e2e.support.Api.json;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.awaitility.Awaitility.await;

import dev.nextbest.common.json.Json;
import dev.nextbest.e2e.support.OnnxUpload;
import dev.nextbest.e2e.support.Platform;
import dev.nextbest.e2e.support.PlatformTest;
import dev.nextbest.e2e.support.Reply;
import dev.nextbest.e2e.support.TwoOfferScenario;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import reactor.core.publisher.Mono;
import reactor.netty.DisposableServer;
import reactor.netty.http.server.HttpServer;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

class ExternalModelsIT extends PlatformTest {
    private static final String MODELS = "/algorithm-models";
    private static final String TOKEN = "tok-4f1c9e";

    private final TwoOfferScenario scenario = new TwoOfferScenario(tenant);
    private final List<JsonNode> calls = new CopyOnWriteArrayList<>();

    /** The endpoint answers once this is complete. */
    private volatile CompletableFuture<Void> released = CompletableFuture.completedFuture(null);

    private volatile int status = 200;

    /** It knows who likes which offer. */
    private final DisposableServer endpoint = HttpServer.create()
            .host("127.0.0.1")
            .handle((request, response) -> request.receive()
                    .aggregate()
                    .asString()
                    .flatMap(body -> {
                        ObjectNode call = Json.parse(body).asObject();
                        calls.add(call.put(
                                "authorization", request.requestHeaders().get("Authorization")));
                        return Mono.fromFuture(released, true)
                                .then(Mono.defer(() -> response.keepAlive(false)
                                        .status(status)
                                        .sendString(Mono.just(scoresFor(call)))
                                        .then()));
                    }))
            .bindNow();

    @AfterEach
    void stop() {
        released.complete(null);
        endpoint.disposeNow();
    }

    @Test
    void anImportedFileScoresShadowsServesAndIsRestored() {
        tenant.put("/offers", "{'id': ?, 'priority': 10}", scenario.cruise).expect(200);
        byte[] file = OnnxUpload.logisticRegression(0.1f, -0.02f);
        String id = OnnxUpload.send(tenant, file, "{'name': 'My model', 'featureNames': ['age', 'offer.priority']}")
                .expect(201)
                .has("{'key': 'my_model', 'modelType': 'onnx_imported', 'autoLearn': false}")
                .hasAt("/file/signature", "{'classes': ['0', '1']}")
                .id();
        double expected = 1 / (1 + Math.exp(-(0.1 * 30 - 0.02 * 10)));
        assertThat(scenario.propensity(tenant, id, scenario.cruise, 30)).isCloseTo(expected, within(1e-6));
        tenant.post(MODELS + "/" + id + "/score", "{}").refused(409, "\"age\" is missing");

        scenario.serve(0, 40);
        awaitSamples(id, 40);
        tenant.post(MODELS + "/" + id + "/evaluate").expect(200).has("{'decisions': 40, 'skipped': 0}");

        flow("file", "my_model");
        String request =
                "{'customerId': 'c', 'decisionFlowKey': 'file', 'attributes': {'age': 30}, 'explain': true, 'dryRun': ?}";
        for (boolean dryRun : List.of(true, false)) {
            Reply reply = tenant.recommend(request, dryRun)
                    .has("{'degradedScoring': false}")
                    .hasAt("/decisions/0", "{'offerName': 'Cruise'}")
                    .hasAt("/explanation/0/contributions/0", "{'predictor': 'age'}");
            assertThat(reply.at("/decisions/0/propensity").asDouble()).isCloseTo(expected, within(1e-6));
        }
        tenant.recommend("{'customerId': 'ageless', 'decisionFlowKey': 'file'}")
                .has("{'degradedScoring': true, 'count': 2}");
        assertThat(tenant.get(MODELS + "/" + id).at("/warnings").toString())
                .contains("could not score", "featureDefaults");
        double simulated = replayedValue("file");

        tenant.delete(MODELS + "/" + id).expect(204);
        assertThat(replayedValue("file"))
                .as("with the propensity of a degraded decision")
                .isLessThan(simulated);
        tenant.recommend(request, false).has("{'degradedScoring': true}");
        tenant.post("/restore?entityType=algorithmModel&id=" + id).expect(200);
        tenant.put(MODELS + "/" + id, "{'config': {'featureNames': ['age']}}").refused(400, "takes 2 features");
        tenant.put(
                        MODELS + "/" + id,
                        "{'config': {'featureNames': ['age', 'metric.dismiss_count'], 'featureDefaults': {'age': 0}}}")
                .expect(200);
        scenario.report(List.of(json(
                "{'customerId': 'ageless', 'offerId': ?, 'outcome': 'dismiss', 'idempotencyKey': 'k'}",
                scenario.bike)));
        assertThat(List.of(
                        tenant.recommend("{'customerId': 'ageless', 'decisionFlowKey': 'file'}")
                                .at("/decisions/0/propensity"),
                        tenant.post(MODELS + "/" + id + "/score", "{'customerId': 'ageless'}")
                                .at("/score")))
                .allSatisfy(score -> assertThat(score.asDouble()).isCloseTo(1 / (1 + Math.exp(0.02)), within(1e-6)));
        tenant.put(MODELS + "/" + id, "{'config': {'featureNames': ['age', 'context.visits']}}")
                .expect(200);
        assertThat(tenant.recommend(
                                "{'customerId': 'c', 'decisionFlowKey': 'file', 'attributes': {'age': 11}, 'context': {'visits': 5}}")
                        .each("/decisions", "propensity"))
                .hasSize(2)
                .allSatisfy(propensity ->
                        assertThat(Double.valueOf(propensity)).isCloseTo(1 / (1 + Math.exp(-1)), within(1e-6)));
        tenant.post(MODELS + "/" + id + "/train").refused(400, "trained outside");
        tenant.post(MODELS + "/" + id + "/reset-learning").refused(400, "trained outside");

        tenant.delete(MODELS + "/" + id).expect(204);
        Platform.sql(
                "delete from decisioning.model_file where tenant_id = ?::uuid and unused_since is not null",
                tenant.id());
        tenant.post("/restore?entityType=algorithmModel&id=" + id).refused(409, "Import it again");
    }

    @Test
    void refusesFilesAndSettingsThatCannotWork() {
        byte[] file = OnnxUpload.logisticRegression(1, 1);
        String form = "{'name': 'M', 'featureNames': ['a', 'b']}";
        OnnxUpload.send(tenant, "not a model".repeat(300_000).getBytes(UTF_8), form)
                .refused(400, "not an ONNX model");
        OnnxUpload.send(tenant, new byte[17 << 20], form).refused(413, "16 MB");
        OnnxUpload.send(tenant, file, "{'name': 'M', 'featureNames': 'a,b'}").refused(400, "featureNames");
        OnnxUpload.send(tenant, file, form.replace("}", ", 'positiveClass': 2}"))
                .refused(400, "0, 1");
        OnnxUpload.send(tenant, file, form.replace("}", ", 'key': 'default'}")).refused(409, "default");
        String model = "{'key': 'k', 'name': 'M', 'modelType': ?, 'config': ?, 'authConfig': ?}";
        tenant.post(MODELS, model, "onnx_imported", Map.of(), null).refused(400, "/models/import");
        tenant.post(MODELS, model, "bayesian", Map.of(), Map.of("token", TOKEN)).refused(400, "authConfig");
        tenant.post(MODELS, model, "external_endpoint", Map.of("url", "https://models.invalid/"), null)
                .refused(400, "allow-list");
        tenant.post(MODELS, model, "external_endpoint", Map.of("url", url() + "?token=x"), null)
                .refused(400, "secret");
    }

    @Test
    void anEndpointIsAskedAboutTheCandidatesWithItsTokenAndEvaluated() {
        String id = endpointModel(10_000);
        scenario.serve(0, 20);
        assertThat(calls).as("calls before it serves or shadows").isEmpty();
        tenant.post(MODELS + "/" + id + "/evaluate").expect(200).has("{'decisions': 20, 'skipped': 0}");
        assertThat(scenario.propensity(tenant, id, scenario.bike, 30)).isEqualTo(0.9);

        String schema = tenant.upload("", "customer_id,age\nann,70\n").text("/schemaId");
        tenant.create(
                "/experiments",
                "{'key': 'e', 'name': 'E', 'status': 'active', 'championModelId': ?, 'trafficSplit': {'championPct': 50}, 'challengers': [{'modelId': ?, 'trafficPct': 50}]}",
                TwoOfferScenario.modelId(tenant, "default"),
                id);
        calls.clear();
        List<JsonNode> served = scenario.serve(20, 60).stream()
                .filter(decision -> decision.at("/meta/model/key").asString().equals("remote"))
                .toList();
        assertThat(served)
                .hasSameSizeAs(calls)
                .hasSizeBetween(5, 35)
                .allMatch(decision -> decision.at("/decisions/0/propensity").asDouble() == 0.9);
        awaitSamples(id, served.size());

        String flow = flow("remote", "remote");
        calls.clear();
        String request =
                "{'customerId': 'ann', 'decisionFlowKey': 'remote', 'excludeOffers': ['Bike'], 'attributes': {'tier': 1}}";
        tenant.recommend(request).hasAt("/decisions/0", "{'offerName': 'Cruise', 'propensity': 0.9}");
        assertThat(tenant.post("/simulations/replay", "{'source': 'customers', 'changes': {}}")
                        .response()
                        .body())
                .contains("does not call the endpoint");
        assertThat(calls).singleElement().satisfies(call -> {
            assertThat(call.path("authorization").asString()).isEqualTo("Bearer " + TOKEN);
            assertThat(call.path("customerId").asString()).isEqualTo("ann");
            assertThat(call.path("attributes"))
                    .hasToString(
                            json("{'age': 70, 'customer_id': 'ann', 'tier': 1}").toString());
            assertThat(call.path("candidates")
                            .valueStream()
                            .map(offer -> offer.at("/attributes/name").asString()))
                    .containsExactly("Cruise");
        });

        String segment = tenant.create("/segments", "{'name': 'All', 'status': 'active', 'baseSchemaId': ?}", schema);
        String run = tenant.post("/runs", "{'segmentId': ?, 'decisionFlowId': ?, 'limit': 1}", segment, flow)
                .id();
        await().untilAsserted(() ->
                tenant.get("/runs/" + run).has("{'status': 'completed', 'byOffer': ?}", Map.of(scenario.cruise, 1)));
        assertThat(tenant.post(
                                "/ai/intelligence",
                                "{'tool': 'explainModelScoring', 'params': {'modelId': ?, 'customerId': 'ann'}}",
                                id)
                        .expect(200)
                        .body()
                        .findValue("score")
                        .asDouble())
                .isEqualTo(0.9);

        Reply renamed = tenant.put(MODELS + "/" + id, "{'name': 'Renamed'}").has("{'hasCredentials': true}");
        assertThat(renamed.body() + tenant.get(MODELS).response().body()).doesNotContain(TOKEN, "encryptedToken");
        assertThat(tenant.audit("entityType=algorithm_model").body().findValuesAsString("encryptedToken"))
                .containsOnly("[REDACTED]");
        tenant.put(MODELS + "/" + id, "{'config': {'url': ?}}", url().replace("127.0.0.1", "localhost"))
                .has("{'hasCredentials': false}");
    }

    @Test
    void anEndpointThatHangsHoldsNothingThatOtherDecisionsNeed() {
        String id = endpointModel(30_000);
        tenant.post(MODELS + "/" + id + "/promote", "{'toStatus': 'shadow'}").expect(200);
        flow("remote", "remote");
        flow("local", "default");
        String request = "{'customerId': 'same', 'decisionFlowKey': ?, 'attributes': {'age': 30}, 'limit': 1}";
        released = new CompletableFuture<>();

        CompletableFuture<List<Reply>> waiting =
                CompletableFuture.supplyAsync(() -> concurrently(64, 64, i -> tenant.recommend(request, "remote")));
        await().until(() -> calls.size() == 64);
        tenant.recommend(request, "remote").has("{'degradedScoring': true, 'count': 1}");
        Reply local = tenant.recommend(request, "local").has("{'degradedScoring': false}");
        await().until(() -> calls.size() == 65);
        scenario.report(List.of(json(
                "{'customerId': 'same', 'recommendationId': ?, 'rank': 1, 'outcome': 'accept'}",
                local.text("/recommendationId"))));
        assertThat(waiting).isNotDone();

        released.complete(null);
        waiting.join().forEach(reply -> reply.has("{'degradedScoring': false}"));
        awaitSamples(id, 1);
    }

    @Test
    void aFailingEndpointDegradesItsDecisionsAndIsSparedUntilItRecovers() {
        String id = endpointModel(50);
        flow("remote", "remote");
        String request = "{'customerId': 'c', 'decisionFlowKey': 'remote'}";
        released = new CompletableFuture<>();
        tenant.recommend(request).has("{'degradedScoring': true, 'count': 2}");
        tenant.post(MODELS + "/" + id + "/score", "{}").refused(409, "within 50 ms");

        released.complete(null);
        status = 503;
        tenant.put(MODELS + "/" + id, "{'config': {'url': ?, 'timeoutMs': 10000}}", url())
                .has("{'hasCredentials': true}");
        await().pollInterval(Duration.ofMillis(1)).until(() -> {
            int before = calls.size();
            tenant.recommend(request).has("{'degradedScoring': true}");
            return calls.size() == before;
        });
        assertThat(tenant.get(MODELS + "/" + id).at("/warnings").toString()).contains("HTTP 503");

        assertThat(tenant.post(MODELS + "/" + id + "/evaluate")
                        .has("{'decisions': 0}")
                        .text("/warnings/0"))
                .contains("could not score");

        status = 200;
        await().untilAsserted(() -> tenant.recommend(request).has("{'degradedScoring': false}"));
        endpoint.disposeNow();
        tenant.recommend(request).has("{'degradedScoring': true, 'count': 2}");
    }

    private String scoresFor(JsonNode call) {
        return Json.write(Map.of(
                "scores",
                call.path("candidates")
                        .valueStream()
                        .map(offer -> offer.path("id").asString())
                        .map(id -> Map.of(
                                "offerId",
                                id,
                                "score",
                                scenario.likes(call.at("/attributes/age").asInt(0), id) ? 0.9 : 0.1))
                        .toList()));
    }

    private String url() {
        return "http://127.0.0.1:" + endpoint.port() + "/score";
    }

    private String endpointModel(int timeoutMs) {
        return tenant.create(
                MODELS,
                "{'key': 'remote', 'name': 'Remote', 'modelType': 'external_endpoint', 'config': {'url': ?, 'timeoutMs': ?}, 'authConfig': {'token': ?}}",
                url(),
                timeoutMs,
                TOKEN);
    }

    private String flow(String key, String modelKey) {
        String flow = tenant.create(
                "/decision-flows",
                "{'key': ?, 'name': ?, 'draftConfig': {'nodes': [{'id': 'i', 'type': 'inventory'}, {'id': 's', 'type': 'score', 'config': {'method': 'propensity', 'modelKey': ?}}]}}",
                key,
                key,
                modelKey);
        tenant.post("/decision-flows/publish", "{'id': ?}", flow).expect(200);
        return flow;
    }

    private void awaitSamples(String id, int count) {
        await().untilAsserted(() -> tenant.get(MODELS + "/" + id).hasAt("/metrics", "{'samples': ?}", count));
    }

    private double replayedValue(String flowKey) {
        return tenant.post(
                        "/simulations/replay", "{'source': 'decisions', 'decisionFlowKey': ?, 'changes': {}}", flowKey)
                .expect(200)
                .at("/expectedValue/before")
                .asDouble();
    }
}
