package dev.nextbest.e2e.operations;

import static dev.nextbest.e2e.support.Api.json;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.nextbest.audit.checkpoint.KeyFolder;
import dev.nextbest.common.ServiceSettings;
import dev.nextbest.common.json.Json;
import dev.nextbest.common.storage.DatabaseUrl;
import dev.nextbest.e2e.compliance.audit.AuditExportIT;
import dev.nextbest.e2e.support.Api;
import dev.nextbest.e2e.support.Chart;
import dev.nextbest.e2e.support.ChatReply;
import dev.nextbest.e2e.support.ChildProcess;
import dev.nextbest.e2e.support.Exclusive;
import dev.nextbest.e2e.support.OnnxUpload;
import dev.nextbest.e2e.support.Platform;
import dev.nextbest.e2e.support.PlatformTest;
import dev.nextbest.e2e.support.Reply;
import dev.nextbest.e2e.support.ScriptedProvider;
import dev.nextbest.e2e.support.ServiceReplica;
import dev.nextbest.e2e.support.TlsListeners;
import dev.nextbest.standalone.support.Ports;
import java.io.IOException;
import java.io.InputStream;
import java.io.Writer;
import java.net.http.HttpRequest;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.io.TempDir;
import reactor.core.publisher.Mono;
import reactor.netty.DisposableServer;
import reactor.netty.http.Http11SslContextSpec;
import reactor.netty.http.server.HttpServer;
import reactor.netty.tcp.SslProvider;
import tools.jackson.databind.node.ObjectNode;

/** Each service from its own jar, with the environment that the Helm chart gives it, over TLS and SASL, in a heap of 128 MB. */
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
@Exclusive
class ServiceJarsIT extends PlatformTest {
    private static final Map<String, ServiceReplica> REPLICAS = new HashMap<>();

    private final Api viaJars = tenant.at(REPLICAS.get("gateway").url());

    @BeforeAll
    static void start(@TempDir Path mounts) throws IOException {
        // Every name that ends in "localhost" is this machine.
        ObjectNode values = json(
                        """
                {'clusterDomain': 'localhost', 'listenAddress': '127.0.0.1', 'secrets': {'mountPath': ?}, 'database': {'poolSize': 5, 'caSecret': 'ca'},
                 'kafka': {'bootstrap': ?, 'caSecret': 'ca', 'keySecret': 'client', 'saslMechanism': 'SCRAM-SHA-512', 'username': ?},
                 'privateCa': {'secret': 'ca'}, 'connectors': {'allowedHosts': ['loopback']},
                 'ai': {'provider': 'anthropic', 'useApiKey': true, 'allowedHosts': ['loopback']}, 'services': {'ai': {'env': {'ML_WORKER_URL': ?}}}}""",
                        mounts.toString(),
                        Platform.tlsListeners().openKafka(),
                        TlsListeners.USER,
                        Platform.url("ai"))
                .asObject();
        Chart.SERVICES.forEach(service -> values.withObject("/services/" + service)
                .put("port", Ports.anyFree())
                .put("managementPort", Ports.anyFree()));
        Chart chart = Chart.render(values);
        Map<String, Map<String, String>> secrets = secrets(mounts);
        for (String service : Chart.SERVICES) {
            REPLICAS.put(service, chart.start(service, secrets));
        }
        REPLICAS.values().forEach(ServiceReplica::awaitReady);
    }

    private static Map<String, Map<String, String>> secrets(Path mounts) throws IOException {
        ServiceSettings shared = Platform.bean("ai", ServiceSettings.class);
        Map<String, String> auditKeys = new HashMap<>();
        for (Path key : new KeyFolder(Platform.auditKeys()).files()) {
            auditKeys.put(key.getFileName().toString(), Files.readString(key));
        }
        return Map.of(
                "nextbest",
                        Map.of(
                                "identity-secret", shared.identitySecret(),
                                "encryption-key", shared.encryptionKey(),
                                "operator-key", Platform.credentials().operatorKey(),
                                "database-url", Platform.tlsListeners().openDatabase(mounts.resolve("database/ca.crt")),
                                "kafka-password", TlsListeners.PASSWORD,
                                "ai-api-key", "test-key"),
                "nextbest-audit-keys", auditKeys,
                "ca", Map.of("ca.crt", Platform.tlsListeners().certificate()),
                "client", Map.of("key.pem", Platform.tlsListeners().keyAndCertificate()));
    }

    @AfterAll
    static void stop() {
        REPLICAS.values().parallelStream().forEach(ServiceReplica::close);
    }

    @Test
    void anEditOnOneReplicaReachesTheOther() {
        String offer = tenant.offer("Card");
        viaJars.post("/recommend", "{'customerId': 'c'}").has("{'count': 1}");

        tenant.put("/offers", "{'id': ?, 'status': 'paused'}", offer).expect(200);

        await().untilAsserted(
                        () -> viaJars.post("/recommend", "{'customerId': 'c'}").has("{'count': 0}"));
    }

    @Test
    void twoReplicasRecordOnceAndKeepOneChain() {
        String creative = tenant.creative(tenant.offer("Card"), tenant.channel("Mail", "{}"));

        List<Integer> statuses = concurrently(
                20,
                100,
                i -> (i % 2 == 0 ? tenant : viaJars)
                        .post(
                                "/respond",
                                "{'customerId': 'c', 'creativeId': ?, 'outcome': 'click', 'idempotencyKey': ?}",
                                creative,
                                "k" + i / 10)
                        .status());

        assertThat(statuses)
                .containsOnly(200, 201)
                .filteredOn(status -> status == 201)
                .hasSize(10);
        tenant.audit("action=respond").has("{'total': 10}");
        viaJars.get("/audit-logs/verify").has("{'intact': true, 'complete': true}");
    }

    @Test
    void aRateLimitAndARevocationHoldAcrossGateways() {
        Platform.operator()
                .put("/tenants/" + tenant.id() + "/rate-limits", "{'offers': 60, 'respond': 300}")
                .expect(200);
        Reply key = tenant.post("/api-keys", "{}").expect(201);
        Api revoked = new Api(REPLICAS.get("gateway").url(), key.text("/key"));

        assertThat(concurrently(
                        8,
                        100,
                        i -> (i % 2 == 0 ? tenant : viaJars).get("/offers").status()))
                .containsOnly(200, 429)
                .filteredOn(status -> status == 200)
                .hasSize(60);
        assertThat(concurrently(
                        8,
                        400,
                        i -> (i % 2 == 0 ? tenant : viaJars)
                                .post("/respond", "{}")
                                .status()))
                .containsOnly(400, 429)
                .filteredOn(status -> status == 400)
                .hasSize(300);
        revoked.get("/channels").expect(200);
        tenant.delete("/api-keys?id=" + key.id()).expect(204);
        await().untilAsserted(() -> revoked.get("/channels").refused(401, "revoked"));
    }

    @Test
    void theServicesReachEachOtherAndKafkaAndLogJsonWithoutSecrets() {
        viaJars.create("/offers", "{'name': 'Card'}");
        viaJars.awaitCaughtUp();
        viaJars.get("/interaction-history/verify").has("{'intact': true}");
        viaJars.post("/ai/intelligence", "{'tool': 'runHealthCheck', 'params': {}}")
                .expect(200);

        await().untilAsserted(() -> assertThat(REPLICAS.values())
                .allSatisfy(replica -> assertThat(replica.metrics())
                        .containsPattern("nextbest_kafka_up\\S* 1")
                        .doesNotContainPattern("nextbest_consumer_lag\\S* NaN")));
        REPLICAS.forEach((service, replica) -> {
            assertThat(replica.process().output())
                    .doesNotContain(
                            "pass;word",
                            "AuthorizationException",
                            DatabaseUrl.parse(Platform.credentials().databaseUrl())
                                    .password());
            assertThat(replica.process()
                            .output()
                            .lines()
                            .filter(line -> !line.startsWith("WARNING"))
                            .map(line -> Json.parse(line).at("/service/name").asString()))
                    .containsOnly("nextbest-" + service);
        });
    }

    @Test
    @Order(Integer.MAX_VALUE)
    void aStreamThatIsUnderWayOutlivesTheSignalToStop() {
        CountDownLatch stopping = new CountDownLatch(1);
        try (ScriptedProvider provider = new ScriptedProvider()) {
            provider.serve(viaJars);
            provider.play(model -> {
                model.say("Before");
                stopping.await();
                model.say(" and after").end();
            });
            CompletableFuture<Reply> chat = CompletableFuture.supplyAsync(
                    () -> viaJars.post("/ai/chat", "{'messages': [{'role': 'user', 'content': 'Hello'}]}"));
            await().until(() -> !provider.requests().isEmpty());

            REPLICAS.values().forEach(replica -> replica.process().askToStop());
            REPLICAS.values().forEach(replica -> replica.process().awaitOutput("Commencing graceful shutdown"));
            stopping.countDown();

            assertThat(new ChatReply(chat.join()).text()).isEqualTo("Before and after");
        }
        REPLICAS.values().forEach(replica -> replica.process().awaitExit());
        tenant.audit("action=ai.completion").has("{'total': 1}");
    }

    @Test
    void settingsComeFromTheEnvironment() {
        viaJars.get("/ai/config-status").has("{'configured': true, 'provider': 'anthropic'}");
        viaJars.get("/ai/ml-worker/status").has("{'connected': true, 'url': ?}", Platform.url("ai"));
        String job = viaJars.post("/ai/analyze/content", "{'preferredTier': 'ml_worker'}")
                .text("/jobId");
        await().untilAsserted(() -> viaJars.get("/ai/jobs/" + job).has("{'status': 'completed'}"));
        viaJars.get("^/api/docs/swagger-ui.css").expect(200);
        viaJars.get("^" + viaJars.get("^/").response().body().replaceFirst("(?s).*src=\"(/assets/[^\"]+)\".*", "$1"))
                .expect(200);
    }

    /** Its trial starts a second JVM from the service's jar. */
    @Test
    void anOnnxModelIsImportedAndScores() {
        String id = OnnxUpload.send(
                        viaJars, OnnxUpload.logisticRegression(1, 1), "{'name': 'M', 'featureNames': ['a', 'b']}")
                .expect(201)
                .id();
        viaJars.post("/algorithm-models/" + id + "/score", "{'attributes': {'a': 1, 'b': -1}}")
                .has("{'score': 0.5}");
    }

    /** The shared stack has no private CA, and shows that the server is not trusted without one. */
    @Test
    void aPrivateCaIsTrustedForConnectorsAndModels() {
        Path tls = Platform.tlsListeners().folder();
        SslProvider.GenericSslContextSpec<?> identity = Http11SslContextSpec.forServer(
                tls.resolve("tls.crt").toFile(), tls.resolve("tls.key").toFile());
        List<String> reached = new CopyOnWriteArrayList<>();
        DisposableServer server = HttpServer.create()
                .host("127.0.0.1")
                .secure(spec -> spec.sslContext(identity))
                .handle((request, response) -> {
                    reached.add(request.uri());
                    return response.sendString(Mono.just("customer_id,age\na,1\n"));
                })
                .bindNow();
        try {
            String url = "https://127.0.0.1:" + server.port();
            String source = "{'type': 'http_file', 'config': {'url': ?}}";
            String hello = "{'messages': [{'role': 'user', 'content': 'Hello'}]}";
            viaJars.put("/ai/config", "{'provider': 'openai', 'model': 'm', 'baseUrl': ?, 'apiKey': 'k'}", url + "/v1")
                    .expect(200);

            tenant.post("/connectors/test", source, url + "/c.csv").has("{'ok': false}");
            assertThat(reached).isEmpty();

            viaJars.post("/connectors/test", source, url + "/c.csv").has("{'ok': true}");
            viaJars.post("/ai/chat", hello);
            assertThat(reached).anyMatch(uri -> uri.startsWith("/v1/"));
        } finally {
            server.disposeNow();
        }
    }

    @Test
    void aServiceWithoutItsSecretSaysSoAndStops() {
        try (ServiceReplica insecure = ServiceReplica.start("ai", Map.of("NEXTBEST_IDENTITY_SECRET", ""))) {
            assertThat(insecure.process().awaitExit()).isEqualTo(1);
            assertThat(insecure.process().output()).contains("Set NEXTBEST_IDENTITY_SECRET");
        }
    }

    @Test
    void decisionsAndEditsGoOnWithoutKafkaOrAnotherService() {
        String nowhere = "127.0.0.1:" + Ports.anyFree();
        try (ServiceReplica cutOff = ServiceReplica.start("decisioning", Map.of("NEXTBEST_KAFKA_BOOTSTRAP", nowhere));
                ServiceReplica gateway = ServiceReplica.start(
                        "gateway",
                        Map.of(
                                "NEXTBEST_RATE_LIMITS",
                                "off",
                                "NEXTBEST_DECISIONING_URL",
                                cutOff.url(),
                                "NEXTBEST_AUDIT_URL",
                                "http://" + nowhere))) {
            cutOff.awaitReady();
            Api api = tenant.at(gateway.awaitReady().url());

            Platform.operator()
                    .put("/tenants/" + tenant.id() + "/rate-limits", "{'offers': 1}")
                    .expect(200);
            assertThat(IntStream.range(0, 3).map(i -> api.get("/offers").status()))
                    .containsExactly(200, 200, 200);
            api.create("/offers", "{'name': 'Card', 'status': 'active'}");
            api.post("/recommend", "{'customerId': 'c'}").has("{'count': 1}");

            api.get("/audit-logs").refused(503, "audit service");
            api.get("/status").has("{'caughtUp': false}").hasAt("/services/4", "{'name': 'audit', 'status': 'down'}");
        }
        tenant.audit("entityType=offer").has("{'total': 1}");
    }

    @Test
    void aLogLargerThanTheHeapVerifiesAndExports(@TempDir Path folder) throws IOException, InterruptedException {
        tenant.awaitCaughtUp();
        for (int batch = 0; batch < 15; batch++) {
            tenant.enter(
                    Instant.now(),
                    Stream.generate(() -> Json.object().put("text", "x".repeat(100_000)))
                            .limit(100));
        }
        viaJars.get("/audit-logs/verify").has("{'intact': true, 'verified': 1502}");

        Path export = folder.resolve("audit.json");
        try (InputStream body = viaJars.download("/audit-export")) {
            assertThat(Files.copy(body, export)).isGreaterThan(128L << 20);
        }
        try (ChildProcess check = ChildProcess.start(
                Platform.HOME,
                Map.of("NEXTBEST_JAVA_OPTS", "-Xmx48m"),
                "./nextbest",
                "verify-audit",
                export.toString(),
                "--public-key",
                AuditExportIT.publicKeys(tenant))) {
            assertThat(check.awaitExit()).as(check.output()).isZero();
        }

        try (InputStream body = viaJars.download("/audit-export?format=csv")) {
            Platform.tamper("delete from audit.audit_entry where tenant_id = ?::uuid and sequence > 600", tenant.id());
            Path part = folder.resolve("part.csv");
            assertThatThrownBy(() -> Files.copy(body, part)).isInstanceOf(IOException.class);
            try (Stream<String> lines = Files.lines(part)) {
                assertThat(lines.reduce((earlier, last) -> last))
                        .hasValue("\"THE EXPORT FAILED HERE AND IS NOT COMPLETE");
            }
        }
    }

    /** The file is larger than either heap that it passes through. */
    @Test
    void aLargeFileImportsInASmallHeap(@TempDir Path folder) throws IOException {
        int rows = Platform.FULL_SIZE ? 1_000_000 : 200_000;
        Path file = folder.resolve("large.csv");
        try (Writer out = Files.newBufferedWriter(file)) {
            out.write("customer_id,score,note\n");
            for (int row = 1; row <= rows; row++) {
                out.write("c" + row + "," + (row < rows ? row % 100 : "0.5") + ","
                        + "note ".repeat(26_000_000 / rows + 5) + row + "\n");
            }
        }
        assertThat(Files.size(file)).isGreaterThan(128L << 20);

        Reply result = viaJars.send("POST", "/schemas/import", "text/csv", HttpRequest.BodyPublishers.ofFile(file));

        result.expect(200)
                .has("{'rows': ?, 'inserted': ?, 'rejected': 0}", rows, rows)
                .hasAt("/fields/1", "{'dataType': 'numeric'}");
        tenant.get("/schemas/" + result.text("/schemaId") + "/data?offset=" + (rows - 1))
                .has("{'total': ?}", rows)
                .hasAt("/rows/0", "{'score': 0.5}");
    }
}
