package dev.nextbest.e2e.catalog;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nextbest.e2e.support.Api;
import dev.nextbest.e2e.support.PlatformTest;
import dev.nextbest.e2e.support.Reply;
import dev.nextbest.e2e.support.TestTenant;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

class OffersIT extends PlatformTest {
    private static final String MANDATE =
            "'mandatory': true, 'mandatoryReason': 'Law', 'mandatoryExpiresAt': '2099-01-01T00:00:00.000Z', 'mandatoryApprovedBy': 'legal'";

    @Test
    void hasTheDocumentedDefaults() {
        Reply offer = tenant.post("/offers", "{'name': 'Card'}").expect(201).has("""
                {'tenantId': ?, 'name': 'Card', 'status': 'draft', 'categoryId': null, 'subCategoryId': null,
                 'category': 'engagement', 'group': '', 'priority': 50, 'businessValue': 50, 'mandatory': false,
                 'mandatoryReason': null, 'mandatoryExpiresAt': null, 'mandatoryApprovedBy': null,
                 'emergencyExcluded': false, 'description': '', 'shortDesc': '', 'eligibility': {}, 'budget': {},
                 'schedule': {}, 'tags': [], 'productType': null, 'margin': null, 'revenueValue': null, 'metadata': {},
                 'version': 1, 'deletedAt': null, 'creatives': [], 'categoryRef': null, 'subCategoryRef': null}""", tenant.id());

        assertThat(offer.text("/createdAt"))
                .matches("\\d{4}-\\d\\d-\\d\\dT\\d\\d:\\d\\d:\\d\\d\\.\\d{3}Z")
                .isEqualTo(offer.text("/updatedAt"));
    }

    @Test
    void keepsEveryFieldExactly() {
        String category = tenant.create("/categories", "{'name': 'Cards'}");
        String subCategory = tenant.create("/sub-categories", "{'name': 'Premium', 'categoryId': ?}", category);
        JsonNode fields = Api.json("{" + MANDATE + """
                , 'name': 'Robert"); DROP TABLE offers; -- 😀', 'status': 'paused', 'categoryId': ?, 'subCategoryId': ?,
                 'category': 'acquisition', 'group': 'g', 'priority': 0, 'businessValue': 99.5, 'emergencyExcluded': true,
                 'description': 'Long', 'shortDesc': 'Short', 'budget': {'maxPerDay': 500}, 'tags': ['a', 'b'],
                 'eligibility': {'conditions': [{'field': 'age', 'operator': 'gte', 'value': 18}], 'combinator': 'OR'},
                 'schedule': {'startAt': '2026-01-01', 'daysOfWeek': [1, 'sat'], 'startHour': 8, 'endHour': 20},
                 'productType': 'credit_card', 'margin': 0.10, 'revenueValue': 123456789012345.67,
                 'metadata': {'z': 1, 'a': [1234567890123456789, null]}}""", category, subCategory);

        String id =
                tenant.post("/offers", "?", fields).expect(201).has("?", fields).id();

        tenant.get("/offers/" + id)
                .expect(200)
                .has("?", fields)
                .has(
                        "{'categoryRef': {'id': ?, 'name': 'Cards'}, 'subCategoryRef': {'id': ?, 'name': 'Premium'}}",
                        category,
                        subCategory);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            {}                                                    | name is required
            {'name': ''}                                          | name must
            {'name': '  '}                                        | name must not be blank
            {'name': 7}                                           | name must be a string
            {'name': 'x', 'status': 'live'}                       | status must be one of draft, active, paused, archived
            {'name': 'x', 'priority': 101}                        | priority must be less than or equal to 100
            {'name': 'x', 'priority': -1}                         | priority must be greater
            {'name': 'x', 'priority': 1.5}                        | priority must be a whole number
            {'name': 'x', 'priority': 99999999999}                | priority must be a whole number
            {'name': 'x', 'priority': '5'}                        | priority must be a whole number
            {'name': 'x', 'businessValue': 100.1}                 | businessValue must be less
            {'name': 'x', 'mandatory': 'yes'}                     | mandatory must be true or false
            {'name': 'x', 'mandatoryExpiresAt': 'soon'}           | mandatoryExpiresAt must be an ISO 8601
            {'name': 'x', 'tags': 'a'}                            | tags must be a list
            {'name': 'x', 'tags': ['a', 1]}                       | tags[1] must be a string
            {'name': 'x', 'tags': [null]}                         | tags[0] must not be null
            {'name': 'x', 'metadata': []}                         | metadata must be a JSON object
            {'name': 'x', 'margin': 'high'}                       | margin must be a number
            {'name': 'x', 'margin': 1e999}                        | exponent
            {'name': 'x', 'categoryId': 'nope'}                   | categoryId: There is no category
            {'name': 'x', 'subCategoryId': 'nope'}                | subCategoryId: There is no sub category
            {'name': 'x', 'priorty': 1}                           | Did you mean "priority"
            {'name': 'x', 'budget': {'maxPerDay': -1}}            | budget.maxPerDay must be greater
            {'name': 'x', 'schedule': {'startAt': 'monday'}}      | schedule.startAt
            {'name': 'x', 'schedule': {'daysOfWeek': [8]}}        | is not a day
            {'name': 'x', 'schedule': {'startAt': '2026-02-01', 'endAt': '2026-01-01'}} | before
            {'name': 'x', 'eligibility': {'conditions': [{'field': 'a', 'operator': 'like', 'value': 1}]}} | eligibility.conditions[0].operator must be one of
            {'name': 'x', 'eligibility': {'conditions': [{'field': 'a', 'operator': 'gt', 'value': 'b'}]}} | eligibility.conditions[0].value must be a number
            {'name': 'x', 'eligibility': {'field': 'custmer.a', 'operator': 'exists'}}                        | eligibility.field
            {'name': 'x', 'metadata': {'k': 'a\\u0000b'}}         | "metadata.k" holds a NUL
            []                                                    | must be a JSON object
            """)
    void refusesBadFieldsByName(String body, String message) {
        tenant.post("/offers", body).refused(400, message);

        assertThat(tenant.get("/offers").at("/data")).isEmpty();
    }

    @Test
    void limitsTheNameTo255Characters() {
        tenant.post("/offers", "{'name': ?}", "n".repeat(255)).expect(201);
        tenant.post("/offers", "{'name': ?}", "n".repeat(256)).refused(400, "name must have 1 to 255 characters");
    }

    @Test
    void needsJson() {
        tenant.send("POST", "/offers", "text/plain", "{\"name\": \"x\"}").refused(415, "application/json");
        tenant.send("POST", "/offers", "application/x-www-form-urlencoded", "name=x")
                .refused(415);
        tenant.send("POST", "/offers", null, "{\"name\": \"x\"}").refused(415);
        tenant.send("POST", "/offers", "application/json", "{\"name\": ").refused(400, "not valid JSON");
        tenant.send("POST", "/offers", "application/json", "").refused(400, "JSON body");
        tenant.send("POST", "/offers", "application/json; charset=utf-8", "{\"name\": \"x\"}")
                .expect(201);
    }

    @Test
    void namesAreUniqueEvenInARace() {
        List<Integer> statuses = concurrently(
                10, 10, i -> tenant.post("/offers", "{'name': 'Card'}").status());

        assertThat(statuses).containsOnlyOnce(201).containsOnly(201, 409);
        tenant.put("/offers", "{'id': ?, 'name': 'Card'}", tenant.offer("Loan")).refused(409, "Card");
        TestTenant.create().post("/offers", "{'name': 'Card'}").expect(201);
    }

    @Test
    void updatesOnlyTheGivenFieldsAndClearsWithNull() {
        String id =
                tenant.offer("Card", "{'priority': 70, 'productType': 'card', 'tags': ['a'], 'description': 'Kept'}");

        tenant.put("/offers", "{'id': ?, 'priority': 90, 'productType': null, 'tags': null}", id)
                .expect(200)
                .has(
                        "{'name': 'Card', 'status': 'active', 'description': 'Kept', 'priority': 90, 'productType': null, 'tags': [], 'version': 2}");

        tenant.put("/offers", "{'id': ?, 'name': null}", id).refused(400, "name is required");
        tenant.put("/offers", "{'id': ?, 'priority': 200}", id).refused(400, "priority");
        tenant.put("/offers", "{'priority': 1}").refused(400, "id is required");
        tenant.put("/offers", "{'id': 'unknown'}").refused(404, "no offer");
    }

    @Test
    void takesBackWhatItReturnedAndRefusesAStaleVersion() {
        ObjectNode read =
                (ObjectNode) tenant.get("/offers/" + tenant.offer("Card")).body();

        List<Integer> statuses = concurrently(
                5,
                5,
                i -> tenant.put("/offers", "?", read.deepCopy().put("priority", i))
                        .status());

        assertThat(statuses).containsOnlyOnce(200).containsOnly(200, 409);
        tenant.put("/offers", "?", read).refused(409, "version 1 is stale");
    }

    @Test
    void governsMandatoryOffers() {
        Api editor = tenant.as("editor");
        editor.post("/offers", "{'name': 'Notice', " + MANDATE + "}").refused(403, "admin");
        editor.post("/offers", "{'name': 'Notice', 'mandatory': true}").refused(403);
        tenant.post("/offers", "{'name': 'Notice', 'mandatory': true, 'mandatoryReason': 'Law'}")
                .refused(400, "mandatoryExpiresAt, mandatoryApprovedBy");
        String id = editor.create("/offers", "{'name': 'Notice'}");

        editor.put("/offers", "{'id': ?, " + MANDATE + "}", id).refused(403);
        tenant.put("/offers", "{'id': ?, " + MANDATE + "}", id).expect(200).has("{'mandatory': true}");

        tenant.put("/offers", "{'id': ?, 'mandatoryReason': null}", id).refused(400, "mandatoryReason");
        editor.put("/offers", "{'id': ?, 'mandatoryExpiresAt': '2199-01-01T00:00:00Z'}", id)
                .refused(403);
        editor.put("/offers", "{'id': ?, 'shortDesc': 'Reworded'}", id).expect(200);
    }

    @Test
    void pagesNewestFirst() {
        List<String> ids = new ArrayList<>();
        IntStream.range(0, 27).forEach(i -> ids.add(0, tenant.offer("Offer " + i)));

        Reply first = tenant.get("/offers")
                .hasAt("/pagination", "{'total': 27, 'limit': 25, 'hasMore': true, 'nextCursor': ?}", ids.get(24));
        tenant.delete("/offers?id=" + ids.get(24)).expect(200);
        Reply second = tenant.get("/offers?cursor=" + ids.get(24))
                .hasAt("/pagination", "{'total': 26, 'hasMore': false, 'nextCursor': null}");

        assertThat(first.each("/data", "id")).isEqualTo(ids.subList(0, 25));
        assertThat(second.each("/data", "id")).isEqualTo(ids.subList(25, 27));
        assertThat(tenant.all("/offers?limit=4&includeDeleted=true")).hasSize(27);
        tenant.get("/offers?limit=5000").hasAt("/pagination", "{'limit': 1000}");
        tenant.get("/offers?limit=0").refused(400, "limit");
        tenant.get("/offers?limit=many").refused(400, "limit");
        tenant.get("/offers?cursor=unknown").refused(400, "cursor");
    }

    @Test
    void deletesWithItsCreativesAndRestoresWithoutThem() {
        String offer = tenant.offer("Card");
        String channel = tenant.channel("Mail", "{}");
        String creative = tenant.creative(offer, channel);
        tenant.creative(offer, channel);
        assertThat(tenant.get("/offers").at("/data/0/creatives")).hasSize(2);

        tenant.as("editor")
                .delete("/offers?id=" + offer)
                .expect(200)
                .has("{'success': true, 'id': ?, 'cascaded': 2}", offer);

        assertThat(tenant.get("/offers").at("/data")).isEmpty();
        assertThat(tenant.get("/offers?includeDeleted=true")
                        .hasAt("/data/0", "{'version': 2}")
                        .at("/data/0/deletedAt")
                        .isString())
                .isTrue();
        tenant.get("/creatives/" + creative + "?includeDeleted=true").has("{'version': 2}");
        tenant.get("/offers/" + offer).refused(404, "deleted");
        tenant.put("/offers", "{'id': ?}", offer).refused(404, "deleted");
        tenant.delete("/offers?id=" + offer).refused(400, "already deleted");
        tenant.post("/restore?entityType=creative&id=" + creative).refused(400, "Restore it first");

        tenant.post("/restore?entityType=offer&id=" + offer)
                .expect(200)
                .has("{'restored': true, 'entityType': 'offer', 'id': ?}", offer);

        tenant.get("/offers/" + offer).has("{'deletedAt': null, 'version': 3, 'creatives': []}");
        tenant.post("/restore?entityType=creative&id=" + creative).expect(200);
        assertThat(tenant.audit("entityId=" + creative).each("/logs", "action"))
                .containsExactly("restore", "soft_delete", "create");
    }

    @Test
    void refusesBadDeletesAndRestores() {
        String offer = tenant.offer("Card");
        tenant.delete("/offers").refused(400, "id is required");
        tenant.delete("/offers?id=unknown").refused(400, "no offer");
        tenant.post("/restore?entityType=offer&id=" + offer).refused(400, "not deleted");
        tenant.post("/restore?entityType=channel&id=" + offer).refused(400, "no channel");
        tenant.post("/restore?entityType=thing&id=" + offer).refused(400, "entityType");

        tenant.delete("/offers?id=" + offer).expect(200);
        tenant.offer("Card");

        tenant.post("/restore?entityType=offer&id=" + offer).refused(409, "Card");
    }

    @Test
    void allowsTwoThousandRequestsAMinute() {
        List<Integer> statuses =
                concurrently(8, 2001, i -> tenant.get("/offers").status());

        assertThat(statuses).containsOnlyOnce(429).containsOnly(200, 429);
        tenant.get("/channels").expect(200);
    }
}
