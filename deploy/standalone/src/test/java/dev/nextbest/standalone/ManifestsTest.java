package dev.nextbest.standalone;

import static dev.nextbest.standalone.support.Api.json;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.gson.JsonElement;
import com.google.gson.JsonParser;
import dev.nextbest.common.json.Json;
import dev.nextbest.standalone.support.Chart;
import dev.nextbest.standalone.support.Child;
import dev.nextbest.standalone.support.Platform;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import tools.jackson.databind.DeserializationFeature;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.cfg.MapperConfig;
import tools.jackson.databind.introspect.Annotated;
import tools.jackson.databind.introspect.JacksonAnnotationIntrospector;
import tools.jackson.databind.json.JsonMapper;

/** What can be checked of the deployment files without a cluster. {@link ServiceJarsIT} runs the jars as the chart would. */
class ManifestsTest {
    private static final Path OBSERVABILITY = Platform.HOME.resolve("deploy/observability");
    private static final String LEAST = "{'kafka': {'bootstrap': 'kafka:9093'}}";

    private static Chart everything() throws IOException {
        return Chart.render(json("""
                {'kafka': {'bootstrap': 'kafka:9093', 'caSecret': 'ca', 'keySecret': 'key', 'saslMechanism': 'SCRAM-SHA-512', 'username': 'nba'},
                 'database': {'caSecret': 'ca'}, 'image': {'pullSecrets': ['pull']}, 'oidc': {'issuer': 'https://id.example.org', 'clientId': 'nba'},
                 'ai': {'useApiKey': true, 'allowedHosts': ['a.example.org', 'b.example.org']}, 'tracing': {'endpoint': 'http://collector:4318', 'ratio': 0},
                 'ingress': {'enabled': true, 'host': 'nba.example.org', 'tlsSecret': 'tls'},
                 'monitoring': {'serviceMonitors': true, 'labels': {'release': 'prometheus'}, 'rules': ?},
                 'defaults': {'nodeSelector': {'pool': 'a'}, 'tolerations': [{'key': 'a', 'operator': 'Exists'}], 'podAnnotations': {'a': 'b'}},
                 'services': {'audit': {'autoscaling': {'enabled': false}, 'replicas': 3, 'port': 8084, 'env': {'JAVA_TOOL_OPTIONS': '-Xss1m'}}}}""", Files.readString(OBSERVABILITY.resolve("alerts.yaml"))));
    }

    /** Refuses an unknown field, a missing required one and a value of the wrong shape, at any depth. */
    private static void validate(JsonNode manifest) throws ReflectiveOperationException {
        String version =
                manifest.path("apiVersion").asString().replaceFirst(".*/", "").toUpperCase(Locale.ROOT);
        Class<?> model = Class.forName("io.kubernetes.client.openapi.models." + version
                + manifest.path("kind").asString());
        model.getMethod("validateJsonElement", JsonElement.class)
                .invoke(null, JsonParser.parseString(manifest.toString()));
    }

    /** The operator's models would put an unknown field aside. */
    private static void validateForPrometheus(JsonNode manifest) throws ClassNotFoundException {
        JsonMapper.builder()
                .annotationIntrospector(new JacksonAnnotationIntrospector() {
                    @Override
                    public Boolean hasAnySetter(MapperConfig<?> config, Annotated member) {
                        return false;
                    }
                })
                .enable(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES)
                .build()
                .treeToValue(
                        manifest,
                        Class.forName("io.fabric8.openshift.api.model.monitoring.v1."
                                + manifest.path("kind").asString()));
    }

    private static void promtool(String... arguments) {
        try (Child promtool = Child.start(
                OBSERVABILITY,
                Map.of(),
                Stream.concat(Stream.of("promtool"), Stream.of(arguments)).toArray(String[]::new))) {
            assertThat(promtool.awaitExit()).as(promtool.output()).isZero();
        }
    }

    @Test
    void everyManifestFitsItsKubernetesSchema() throws IOException, ReflectiveOperationException {
        Chart chart = everything();
        for (JsonNode manifest : Stream.concat(
                        chart.manifests().stream(), Chart.render(json(LEAST)).manifests().stream())
                .toList()) {
            if (manifest.path("apiVersion").asString().equals("monitoring.coreos.com/v1")) {
                validateForPrometheus(manifest);
            } else {
                validate(manifest);
            }
        }

        assertThat(chart.manifests().stream()
                        .collect(Collectors.groupingBy(
                                manifest -> manifest.path("kind").asString(), Collectors.counting())))
                .isEqualTo(Map.of(
                        "Deployment",
                        5L,
                        "Service",
                        5L,
                        "HorizontalPodAutoscaler",
                        4L,
                        "PodDisruptionBudget",
                        5L,
                        "NetworkPolicy",
                        5L,
                        "ServiceMonitor",
                        5L,
                        "Ingress",
                        1L,
                        "PrometheusRule",
                        1L));
        chart.pod("ai").at("/containers/0/readinessProbe").asObject().put("periodSecond", 1);
        assertThatThrownBy(() -> validate(chart.of("Deployment", "ai")))
                .rootCause()
                .hasMessageContaining("periodSecond");
        JsonNode monitor = chart.of("ServiceMonitor", "ai");
        monitor.at("/spec/endpoints/0").asObject().put("honourLabels", true);
        assertThatThrownBy(() -> validateForPrometheus(monitor)).hasMessageContaining("honourLabels");
    }

    @Test
    void valuesTakeEffectOrAreRefused() throws IOException {
        Chart chart = everything();

        assertThat(chart.of("Deployment", "audit").at("/spec/replicas").asInt()).isEqualTo(3);
        assertThat(Stream.of("NEXTBEST_AUDIT_URL", "NEXTBEST_PUBLIC_URL", "NEXTBEST_TRACE_RATIO")
                        .map(name -> chart.environment("gateway")
                                .get(name)
                                .path("value")
                                .asString()))
                .containsExactly("http://nba-audit.shop.svc.cluster.local:8084", "https://nba.example.org", "0");
        assertThat(chart.all("PrometheusRule").get(0).at("/spec/groups/0/rules"))
                .hasSize(12);
        assertThatThrownBy(() -> Chart.render(json("{}"))).hasMessageContaining("Set kafka.bootstrap");
        assertThatThrownBy(() -> Chart.render(json(LEAST).asObject().put("replicaCount", 3)))
                .hasMessageContaining("replicaCount");
    }

    @Test
    void podsAreConfinedAndGetOnlyTheirOwnSecrets() throws IOException {
        Chart chart = everything();
        for (String service : Chart.SERVICES) {
            assertThat(chart.pod(service).at("/securityContext/runAsNonRoot").asBoolean())
                    .isTrue();
            assertThat(chart.pod(service)
                            .at("/containers/0/securityContext/readOnlyRootFilesystem")
                            .asBoolean())
                    .isTrue();
            chart.environment(service)
                    .forEach((name, variable) -> assertThat(variable.has("valueFrom"))
                            .as(name)
                            .isEqualTo(name.matches(".*_(SECRET|KEY|PASSWORD|DATABASE_URL)")));
            assertThat(chart.of("Service", service).at("/spec/selector"))
                    .isEqualTo(chart.of("Deployment", service).at("/spec/selector/matchLabels"));
        }

        assertThat(Chart.SERVICES)
                .filteredOn(service -> chart.environment(service).containsKey("NEXTBEST_OPERATOR_KEY"))
                .containsExactly("gateway");
        assertThat(Chart.SERVICES)
                .filteredOn(service -> chart.pod(service).toString().contains("nextbest-audit-keys"))
                .containsExactly("audit");
        assertThat(chart.of("NetworkPolicy", "audit")
                        .at("/spec/ingress/0")
                        .findValuesAsString("app.kubernetes.io/component"))
                .containsExactly("ai", "gateway", "interaction");
        assertThat(chart.of("NetworkPolicy", "audit").at("/spec/egress").toString())
                .doesNotContain("443", "podSelector");
    }

    @Test
    void composeGivesEachServiceTheSecretsThatTheChartDoesAndItsImage() throws IOException {
        JsonNode compose = Json.tree(
                Chart.strictYaml().load(Files.readString(Platform.HOME.resolve("deploy/compose/compose.yaml"))));
        Chart chart = Chart.render(json(LEAST));

        for (String service : Chart.SERVICES) {
            assertThat(compose.at("/services/" + service + "/image"))
                    .isEqualTo(chart.pod(service).at("/containers/0/image"));
            assertThat(compose.at("/services/" + service + "/environment").propertyNames())
                    .containsAll(chart.environment(service).keySet().stream()
                            .filter(name -> name.matches(".*_(SECRET|KEYS?|URL|BOOTSTRAP)"))
                            .toList());
        }
    }

    @Test
    void theAlertsPassTheirTestsAndEachHasARunbook() throws IOException {
        promtool("check", "rules", "--lint-fatal", "alerts.yaml");
        promtool("test", "rules", "alerts.test.yaml");

        List<String> alerts = Json.tree(Chart.strictYaml().load(Files.readString(OBSERVABILITY.resolve("alerts.yaml"))))
                .findValuesAsString("alert");
        assertThat(Files.readAllLines(Platform.HOME.resolve("docs/runbooks.md")).stream()
                        .filter(line -> line.startsWith("## "))
                        .map(line -> line.substring(3)))
                .containsExactlyElementsOf(alerts);
        assertThat(OBSERVABILITY.resolve("alerts.test.yaml")).content().contains(alerts);
    }

    @Test
    void theDashboardsQueriesParse(@TempDir Path folder) throws IOException {
        List<String> queries = Json.parse(Files.readString(OBSERVABILITY.resolve("dashboard.json")))
                .findValuesAsString("expr");
        List<JsonNode> rules = queries.stream()
                .map(query -> json(
                        "{'record': ?, 'expr': ?}",
                        "query" + queries.indexOf(query),
                        query.replace("$__rate_interval", "1m")))
                .toList();

        assertThat(rules).isNotEmpty();
        promtool(
                "check",
                "rules",
                Files.writeString(
                                folder.resolve("rules.json"),
                                json("{'groups': [{'name': 'dashboard', 'rules': ?}]}", rules)
                                        .toString())
                        .toString());
    }
}
