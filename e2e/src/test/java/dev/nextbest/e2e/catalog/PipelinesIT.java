package dev.nextbest.e2e.catalog;

import static dev.nextbest.e2e.support.Api.json;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.sun.net.httpserver.HttpServer;
import dev.nextbest.common.Ids;
import dev.nextbest.common.storage.DatabaseUrl;
import dev.nextbest.e2e.support.Broker;
import dev.nextbest.e2e.support.Platform;
import dev.nextbest.e2e.support.PlatformTest;
import dev.nextbest.e2e.support.Reply;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import tools.jackson.databind.JsonNode;

class PipelinesIT extends PlatformTest {
    private final String name = "t" + tenant.id().replace("-", "");
    private final DatabaseUrl database =
            DatabaseUrl.parse(Platform.credentials().databaseUrl());
    private final String schema = tenant.create("/schemas", """
            {'name': 'customers', 'entityType': 'customer', 'fields': [{'name': 'customer_id'}, {'name': 'balance', 'dataType': 'numeric'},
              {'name': 'doubled', 'dataType': 'numeric'}, {'name': 'card'}, {'name': 'tier', 'defaultValue': 'basic'}, {'name': 'joined', 'dataType': 'date'}]}""");

    @BeforeEach
    void offerToTheRich() {
        tenant.offer("Gold", "{'eligibility': {'field': 'balance', 'operator': 'gte', 'value': 1000}}");
    }

    private JsonNode table(String table) {
        return json(
                "{'host': ?, 'port': ?, 'database': ?, 'table': ?}",
                database.host(),
                database.port(),
                database.database(),
                table);
    }

    private String pipeline(String connector, String more) {
        return tenant.create(
                "/pipelines",
                "?",
                json("{'name': ?, 'connectorId': ?, 'schemaId': ?}", Ids.next(), connector, schema)
                        .asObject()
                        .setAll(json(more).asObject()));
    }

    private Reply run(String pipeline) {
        String run = "/pipelines/" + pipeline + "/runs/"
                + tenant.post("/pipelines/" + pipeline + "/run").expect(202).id();
        return await().until(
                        () -> tenant.get(run), reply -> !reply.at("/finishedAt").isNull());
    }

    private void awaitOffered(String customer, String... offers) {
        await().untilAsserted(() -> assertThat(tenant.offered("{'customerId': ?, 'dryRun': true}", customer))
                .containsExactly(offers));
    }

    @Test
    void aTableChangesTheNextDecisionOnDemandAndByCron() {
        Platform.sql(
                ("create table %1$s (id text, money text, card text, state text, since text); insert into %1$s values"
                                + " ('a', '1.250,50', '4111111111111111', 'on', '03/04/2020'), ('b', '10,00', null, 'on', null), ('c', '9999', null, 'off', null), ('d', 'lots', null, 'on', null)")
                        .formatted(name));
        Reply connector = tenant.post(
                        "/connectors",
                        "{'name': 'Core', 'type': 'postgresql', 'config': ?, 'authConfig': {'username': ?, 'password': ?}}",
                        table("public." + name),
                        database.user(),
                        database.password())
                .expect(201)
                .has("{'hasCredentials': true}");
        tenant.post("/connectors/test", "{'id': ?}", connector.id())
                .has("{'ok': true, 'columns': ['id', 'money', 'card', 'state', 'since']}");
        String pipeline = pipeline(connector.id(), """
                {'executionConfig': {'batchSize': 2}, 'nodes': [{'type': 'filter', 'config': {'field': 'state', 'operator': 'eq', 'value': 'on'}},
                  {'type': 'rename', 'config': {'from': 'ID', 'to': 'customer_id'}}, {'type': 'rename', 'config': {'from': 'money', 'to': 'balance'}},
                  {'type': 'cast', 'config': {'field': 'balance', 'type': 'numeric', 'decimal': 'comma'}}, {'type': 'derive', 'config': {'field': 'doubled', 'formula': 'row.balance * 2'}},
                  {'type': 'rename', 'config': {'from': 'since', 'to': 'joined'}}, {'type': 'cast', 'config': {'field': 'joined', 'type': 'date', 'dateOrder': 'mdy'}},
                  {'type': 'mask', 'config': {'field': 'card', 'method': 'last4'}}]}""");
        awaitOffered("a");

        run(pipeline)
                .has(
                        "{'status': 'completed', 'trigger': 'manual', 'rows': 4, 'inserted': 2, 'filtered': 1, 'rejected': 1, 'ignoredColumns': ['state']}")
                .hasAt("/errors/0", "{'row': 'row 4', 'column': 'balance'}");

        assertThat(tenant.offered("{'customerId': 'a'}")).containsExactly("Gold");
        tenant.get("/schemas/" + schema + "/data")
                .hasAt(
                        "/rows/0",
                        "{'balance': 1250.5, 'doubled': 2501, 'card': '***1111', 'tier': 'basic', 'joined': '2020-03-04'}");
        Reply allRejected = run(pipeline(
                        connector.id(),
                        "{'nodes': [{'type': 'rename', 'config': {'from': 'id', 'to': 'customer_id'}}, {'type': 'mask', 'config': {'field': 'crad'}}]}"))
                .has("{'status': 'failed', 'rejected': 4, 'updated': 0}")
                .hasAt("/errors/0", "{'column': 'crad'}");
        assertThat(allRejected.text("/error"))
                .contains("4 of 4 were rejected", "row 1, column \"crad\"", allRejected.text("/errors/0/message"));
        run(pipeline(
                        connector.id(),
                        "{'nodes': [{'type': 'filter', 'config': {'field': 'state', 'operator': 'eq', 'value': 'gone'}}]}"))
                .has("{'status': 'completed', 'filtered': 4}");
        Platform.sql("update " + name + " set money = '5000' where id = 'b'");
        tenant.put("/pipelines", "{'id': ?, 'schedule': '* * * * * *'}", pipeline)
                .expect(200);
        awaitOffered("b", "Gold");
        tenant.put("/pipelines", "{'id': ?, 'status': 'paused'}", pipeline).expect(200);
        assertThat(tenant.get("/pipelines/" + pipeline + "/runs").each("/data", "trigger"))
                .startsWith("schedule")
                .endsWith("manual");

        assertThat(List.of(
                                connector.body(),
                                tenant.audit("limit=100").body(),
                                Platform.sql("select spec from decisioning.catalog_entity where type = 'connector'"))
                        .toString())
                .doesNotContain(database.password());
        tenant.put("/connectors", "{'id': ?, 'config': ?}", connector.id(), table("x\"; drop table " + name + "; --"))
                .has("{'hasCredentials': true}");
        assertThat(run(pipeline(connector.id(), "{}"))
                        .has("{'status': 'failed'}")
                        .text("/error"))
                .contains("does not exist");
        assertThat(Platform.sql("select id from " + name)).hasSize(4);
        tenant.put(
                        "/connectors",
                        "{'id': ?, 'config': ?}",
                        connector.id(),
                        table(name).asObject().put("host", "localhost"))
                .has("{'hasCredentials': false}");
        tenant.post("/connectors/test", "{'id': ?}", connector.id()).has("{'ok': false}");
    }

    @Test
    void aTopicIsReadContinuouslyAndFromWhereItWasLeft() {
        Broker broker = new Broker(Platform.credentials());
        BiConsumer<String, String> send = (key, value) ->
                broker.produce(name, key, List.of(value.replace('\'', '"').getBytes(UTF_8)));
        send.accept("a", "{'balance': 2000, 'tier': 'gold'}");
        send.accept("a", "not JSON");
        String connector = tenant.create(
                "/connectors",
                "{'name': 'Events', 'type': 'kafka', 'config': {'bootstrapServers': ?, 'topic': ?}}",
                Platform.credentials().kafka(),
                name);
        String pipeline = pipeline(connector, "{}");

        awaitOffered("a", "Gold");
        send.accept("other", "{'customerId': 'a', 'balance': 1}");
        awaitOffered("a");
        tenant.get("/schemas/" + schema + "/data").hasAt("/rows/0", "{'tier': 'gold'}");

        tenant.put("/pipelines", "{'id': ?, 'status': 'paused'}", pipeline).has("{'continuous': false}");
        await().untilAsserted(() -> tenant.get("/pipelines/" + pipeline + "/runs")
                .hasAt("/data/0", "{'status': 'completed', 'trigger': 'continuous', 'rows': 3, 'rejected': 1}"));
        send.accept("b", "{'balance': 3000}");
        run(pipeline).has("{'rows': 1, 'inserted': 1}");
    }

    @Test
    void aFileIsFetchedWithItsToken() throws IOException {
        HttpServer server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        server.createContext("/", exchange -> {
            try (exchange) {
                exchange.sendResponseHeaders(
                        "Bearer open-sesame".equals(exchange.getRequestHeaders().getFirst("Authorization")) ? 200 : 401,
                        0);
                exchange.getResponseBody().write("Customer ID;Balance\na;1500\n;7\nb;1\nTotal;1508\n".getBytes(UTF_8));
            }
        });
        server.start();
        try {
            JsonNode config =
                    json("{'url': ?}", "http://127.0.0.1:" + server.getAddress().getPort() + "/customers.csv");
            assertThat(tenant.post("/connectors/test", "{'type': 'http_file', 'config': ?}", config)
                            .has("{'ok': false}")
                            .text("/message"))
                    .contains("HTTP 401");
            String connector = tenant.create(
                    "/connectors",
                    "{'name': 'File', 'type': 'http_file', 'config': ?, 'authConfig': {'token': 'open-sesame'}}",
                    config);
            run(pipeline(connector, "{}"))
                    .has("{'inserted': 2, 'rejected': 1, 'warnings': ['Line 5 is a totals row, and was skipped.']}")
                    .hasAt("/errors/0", "{'row': 'line 3'}");
            awaitOffered("a", "Gold");

            Map.of(
                            "{'schedule': 'often'}",
                            "cron",
                            "{'schedule': '0 0 30 2 *'}",
                            "never",
                            "{'nodes': [{'type': 'derive', 'config': {'field': 'x', 'formula': '1 +'}}]}",
                            "nodes[0].config.formula")
                    .forEach((fields, words) -> tenant.post(
                                    "/pipelines",
                                    "?",
                                    json("{'name': 'x', 'connectorId': ?, 'schemaId': ?}", connector, schema)
                                            .asObject()
                                            .setAll(json(fields).asObject()))
                            .refused(400, words));
        } finally {
            server.stop(0);
        }
    }

    /** They are refused before anything is called. */
    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            http_file  | {'url': 'http://files.invalid/a.csv'}                               | allow-list
            http_file  | {'url': 'file:///a.csv'}                                            | http or https
            http_file  | {'url': 'http://127.0.0.1/a.csv\\u003ftoken=abc'}                   | authConfig
            postgresql | {'host': '127.0.0.1,db.invalid', 'database': 'd', 'table': 't'}     | config.host
            postgresql | {'host': '127.0.0.1', 'database': 'd', 'table': 't', 'query': 'x'}  | config.query
            kafka      | {'bootstrapServers': '127.0.0.1:1,broker.invalid:1', 'topic': 't'}  | allow-list
            kafka      | {'bootstrapServers': '127.0.0.1:1', 'topic': 'nextbest.outcomes'}   | platform's own
            """)
    void aConnectorStaysWithinItsBounds(String type, String config, String words) {
        tenant.post("/connectors", "{'name': 'x', 'type': ?, 'config': ?}", type, json(config))
                .refused(400, words);
    }

    @Test
    void changeEventsAreUnwrappedAndDeleteOnlyIfAsked() {
        Broker broker = new Broker(Platform.credentials());
        broker.produce(
                name,
                "{\"customer_id\":1}",
                Stream.of(
                                "{'op': 'c', 'before': null, 'after': {'customer_id': 1, 'balance': 5, 'joined': 7305}}",
                                "{'op': 'u', 'after': {'balance': 2000}}",
                                "{'op': 'u', 'after': {'saldo': 1}}",
                                "{'op': 'c', 'after': {'customer_id': 2, 'balance': 5}}",
                                "{'op': 'd', 'before': {'customer_id': 2}, 'after': null}")
                        .map(value -> json(value).toString().getBytes(UTF_8))
                        .toList());
        String connector = tenant.create(
                "/connectors",
                "{'name': 'Changes', 'type': 'kafka', 'config': {'bootstrapServers': ?, 'topic': ?}}",
                Platform.credentials().kafka(),
                name);

        Reply ignoring = run(pipeline(connector, "{'status': 'paused'}"))
                .has("{'inserted': 2, 'filtered': 1, 'deleted': 0, 'rejected': 1}");
        assertThat(ignoring.text("/errors/0/message")).contains("fills no field", "saldo");
        tenant.get("/schemas/" + schema + "/data")
                .has("{'keys': ['1', '2']}")
                .hasAt("/rows/0", "{'balance': 2000, 'joined': '1990-01-01'}");

        run(pipeline(connector, "{'status': 'paused', 'onDelete': 'delete'}")).has("{'deleted': 1}");
        tenant.get("/schemas/" + schema + "/data").has("{'keys': ['1']}");
    }
}
