package dev.nextbest.e2e.catalog;

import static dev.nextbest.e2e.support.Api.json;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.nextbest.common.Ids;
import dev.nextbest.e2e.support.PlatformTest;
import dev.nextbest.e2e.support.Reply;
import java.net.URLEncoder;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** Files as companies have them, from the import through to a decision. The kinds of input are tested beside their code. */
class RealDataIT extends PlatformTest {
    private List<String> offeredTo(String customer) {
        return tenant.offered("{'customerId': ?, 'dryRun': true}", customer);
    }

    private Reply saveOffer(String name, String condition) {
        return tenant.post("/offers", "{'name': ?, 'status': 'active', 'eligibility': ?}", name, json(condition))
                .expect(201);
    }

    private Reply profile(String customer) {
        return tenant.get("/customers/" + URLEncoder.encode(customer, UTF_8) + "/profile");
    }

    @Test
    void rulesMatchWhatWasImportedInDecisionsSegmentsAndPreviews() {
        String schema = tenant.upload("", """
                {"Customer ID": "a", "Email Opt Out": 0, "accounts": [{"type": "card"}, {"type": "loan"}], "signed_up": 1735689600000, "app_version": 4.10}
                {"Customer ID": "b", "Email Opt Out": 1, "accounts": [{"type": "loan"}], "signed_up": 1635689600000, "app_version": 4.9}
                """).expect(200).text("/schemaId");
        List<String> conditions = List.of(
                "{'field': 'Email Opt Out', 'operator': 'neq', 'value': true}",
                "{'field': 'accounts.type', 'operator': 'in', 'value': ['card']}",
                "{'field': 'accounts', 'operator': 'any', 'value': {'field': 'type', 'operator': 'eq', 'value': 'CARD', 'ignoreCase': true}}",
                "{'field': 'signed_up', 'operator': 'between', 'value': ['2024-01-01', 'today']}",
                "{'field': 'app_version', 'operator': 'gt', 'value': '4.9', 'as': 'version'}");

        for (String condition : conditions) {
            saveOffer(Ids.next().toString(), condition).has("{'warnings': []}");
            tenant.post(
                            "/segments",
                            "{'name': ?, 'baseSchemaId': ?, 'filters': [?]}",
                            Ids.next(),
                            schema,
                            json(condition))
                    .has("{'customerCount': 1, 'warnings': []}");
            tenant.post(
                            "/qualification-rules/reach-estimate",
                            "?",
                            json(condition)
                                    .asObject()
                                    .put("ruleType", "attribute_condition")
                                    .put("schema", schema))
                    .has("{'excludedCustomerIds': ['b'], 'warnings': []}");
        }

        assertThat(tenant.offered("{'customerId': 'a', 'limit': 9}")).hasSameSizeAs(conditions);
        assertThat(offeredTo("b")).isEmpty();
        profile("a").hasAt("/attributes", "{'app_version': '4.10', 'signed_up': '2025-01-01T00:00:00.000Z'}");
    }

    @Test
    void everySaveOfAConditionWarnsOfWhatCannotMatch() {
        String schema = tenant.upload("", "customer_id,tier,age\na,Gold,30\n").text("/schemaId");
        JsonNode lowerCase = json("{'field': 'tier', 'operator': 'eq', 'value': 'gold'}");
        Map<String, JsonNode> bodies = Map.of(
                "/offers", json("{'eligibility': ?}", lowerCase),
                "/placements", json("{'channelId': ?, 'targeting': ?}", tenant.channel("Web", "{}"), lowerCase),
                "/segments", json("{'baseSchemaId': ?, 'filters': [?]}", schema, lowerCase),
                "/qualification-rules", json("{'ruleType': 'attribute_condition', 'config': ?}", lowerCase),
                "/decision-flows",
                        json(
                                "{'key': 'k', 'draftConfig': {'nodes': [{'id': 'f', 'type': 'filter', 'config': ?}]}}",
                                lowerCase),
                "/algorithm-models",
                        json(
                                "{'key': 'k', 'modelType': 'scorecard', 'config': {'rules': [?]}}",
                                lowerCase.deepCopy().asObject().put("points", 1)));

        bodies.forEach((path, body) -> {
            Reply created =
                    tenant.post(path, "?", body.asObject().put("name", "x")).expect(201);
            assertThat(List.of(
                            created,
                            tenant.get(path + "/" + created.id()),
                            tenant.put(path, "{'id': ?, 'name': 'y'}", created.id())))
                    .allSatisfy(reply -> assertThat(reply.at("/warnings"))
                            .as(path)
                            .singleElement()
                            .asString()
                            .contains("ignoreCase"));
        });
        assertThat(saveOffer("Type", "{'field': 'age', 'operator': 'eq', 'value': 'young'}")
                        .text("/warnings/0"))
                .contains("integer", "young");
        assertThat(saveOffer("Offer", "{'field': 'offer.priorty', 'operator': 'gt', 'value': 1}")
                        .text("/warnings/0"))
                .contains("\"priority\"");
        assertThat(tenant.post(
                                "/behavioral-metrics",
                                "{'name': 'm', 'aggregateFunction': 'count', 'sourceField': 'click', 'filterConditions': [{'field': 'offerId', 'operator': 'eq', 'value': 'Type'}]}")
                        .text("/warnings/0"))
                .contains("nothing has that id");
    }

    @Test
    void aGuessedTypeGivesWayAndAPersonCanCorrectOne() {
        String schema =
                tenant.upload("", "customer_id,lang,score\na,no,n7\nb,yes,8\n").text("/schemaId");

        tenant.upload("dryRun=true", "customer_id,lang\nc,sv\nc,da\na,fi\n")
                .has("{'dryRun': true, 'inserted': 1, 'updated': 2, 'keyField': 'customer_id'}")
                .hasAt("/sampleRows/0", "{'customer_id': 'c', 'lang': 'da'}");
        profile("a").hasAt("/attributes", "{'lang': false}");
        tenant.upload("", "customer_id,lang\nc,sv\n").has("{'inserted': 1, 'rejected': 0}");
        profile("a").hasAt("/attributes", "{'lang': 'no'}");

        ObjectNode corrected =
                tenant.get("/schemas/" + schema).body().asObject().without("version");
        corrected.at("/fields/2").asObject().put("dataType", "integer");
        tenant.put("/schemas", "?", corrected).refused(400, "\"a\"", "n7");
        tenant.patch("/customers/a", "{'attributes': {'score': '7'}}").expect(200);
        tenant.put("/schemas", "?", corrected).expect(200);
        profile("b").hasAt("/attributes", "{'score': 8}");
        tenant.upload("blank=keep", "customer_id,lang,score\na,,\nb,fi,high\n").has("{'updated': 1, 'rejected': 1}");
        profile("a").hasAt("/attributes", "{'lang': 'no', 'score': 7}");
    }

    @Test
    void aDryRunOfANewSchemaMakesNone() {
        tenant.upload("dryRun=true", "customer_id,age\na,1\n").has("{'schemaId': '', 'inserted': 1}");

        tenant.get("/schemas").has("{'data': []}");
        tenant.audit("entityType=schema_data").has("{'total': 0}");
    }

    /** Rows that are added through the API keep their keys as they are, as the first release's import did. */
    @Test
    void aCustomerWhoIsStoredUnderAnExportersSpellingStaysOneCustomer() {
        String schema = tenant.upload("", "customer_id,city\nother,Bonn\n").text("/schemaId");
        tenant.post(
                        "/schemas/" + schema + "/data",
                        "{'rows': [{'customer_id': ?}, {'customer_id': ?}]}",
                        "'7001",
                        "'7002")
                .expect(201);
        tenant.put("/customers/'7001/consent", "{'channels': {'all': false}}").expect(200);
        tenant.creative(tenant.offer("Card"), tenant.channel("Web", "{'impressionMode': 'implicit'}"));
        tenant.policy("frequency_cap", "global", "{'maxTotal': 3}");
        tenant.recommend("{'customerId': ?}", "'7002").has("{'count': 1}");

        Reply imported = tenant.upload("", "Customer ID,city\n'7001,Köln\n'7002,Köln\n'7003,Köln\n")
                .has("{'inserted': 1, 'updated': 2}");
        tenant.upload("", "Customer ID,city\n7001,Ulm\n").has("{'inserted': 0, 'updated': 1}");

        assertThat(imported.text("/warnings/0")).contains("exporter");
        tenant.get("/schemas/" + schema + "/data").has("{'keys': ?}", List.of("other", "'7001", "'7002", "7003"));
        for (String id : List.of("7001", "'7001")) {
            profile(id).has("{'optedOut': ['all']}").hasAt("/attributes", "{'city': 'Ulm'}");
            assertThat(offeredTo(id)).isEmpty();
        }
        assertThat(concurrently(
                        8,
                        8,
                        i -> tenant.offered("{'customerId': ?}", i % 2 == 0 ? "7002" : "'7002")
                                .size()))
                .filteredOn(count -> count == 1)
                .hasSize(2);
        tenant.awaitCaughtUp();
        assertThat(tenant.get("/customers/7002/export").at("/decisions")).hasSize(9);
        tenant.delete("/customers/7002").hasAt("/erased", "{'profiles': 1, 'decisions': 9}");
        tenant.get("/customers/'7002/export").refused(404);
    }

    @Test
    void oneCustomerIsCreatedChangedAndCleared() {
        saveOffer("Adults", "{'field': 'age', 'operator': 'gte', 'value': 18}");

        assertThat(concurrently(
                        4,
                        4,
                        i -> tenant.patch("/customers/c" + i, "{'attributes': {'Age': 30, ?: true}}", "flag" + i)
                                .status()))
                .containsOnly(200);
        assertThat(offeredTo("c1")).containsExactly("Adults");
        tenant.upload("name=later", "customer_id,age\nc1,17\n").expect(200);
        tenant.patch("/customers/c1", "{'attributes': {'age': 18.5}}")
                .has("{'created': false}")
                .hasAt("/attributes", "{'age': 18.5, 'flag1': true}");
        tenant.patch("/customers/c1", "{'attributes': {'age': null}}")
                .has("{'attributes': {'customer_id': 'c1', 'flag1': true}}");

        assertThat(offeredTo("c1")).isEmpty();
        tenant.patch("/customers/c1", "{'attributes': {'age': 'old'}}").refused(400, "attributes.age");
        tenant.patch("/customers/c1", "{'attributes': {'customerId': 'c2'}}").refused(400, "cannot change");
        Reply entries = tenant.audit("entityType=customer")
                .has("{'total': 6}")
                .hasAt("/logs/0/metadata", "{'fields': ['age']}");
        assertThat(entries.body().toString()).doesNotContain("\"c1\"", "18.5,");
    }
}
