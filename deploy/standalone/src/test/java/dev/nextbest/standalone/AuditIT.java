package dev.nextbest.standalone;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nextbest.common.Sha256;
import dev.nextbest.standalone.support.Api;
import dev.nextbest.standalone.support.Platform;
import dev.nextbest.standalone.support.PlatformTest;
import dev.nextbest.standalone.support.Reply;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import org.erdtman.jcs.JsonCanonicalizer;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

class AuditIT extends PlatformTest {
    @Test
    void recordsAChangeWithItsActorAndBothStates() {
        String offer = tenant.offer("Card", "{'priority': 10}");
        Reply key = tenant.post("/api-keys", "{'name': 'Studio', 'role': 'editor'}");
        Api editor = new Api(Platform.credentials().url(), key.text("/key"))
                .header("X-User-Id", "u-7")
                .header("X-Request-Id", "req-1");

        editor.put("/offers", "{'id': ?, 'priority': 20}", offer).expect(200);

        tenant.audit("entityType=offer")
                .has("{'total': 2, 'page': 1, 'limit': 50}")
                .hasAt("/logs/0", """
                        {'tenantId': ?, 'category': 'data', 'action': 'update', 'status': 'success', 'actorId': ?, 'actorType': 'api_key',
                         'actorName': 'Studio', 'actorRole': 'editor', 'userId': 'u-7', 'entityId': ?, 'entityName': 'Card',
                         'entityVersion': 2, 'changedFields': ['priority'], 'requestId': 'req-1'}""", tenant.id(), key.id(), offer)
                .hasAt("/logs/0/before", "{'priority': 10}")
                .hasAt("/logs/0/after", "{'priority': 20}")
                .hasAt("/logs/1", "{'action': 'create', 'before': null}");
        assertThat(tenant.audit("limit=1000").response().body())
                .doesNotContain(key.text("/key"), tenant.key(), Sha256.hex(tenant.key()));
    }

    @Test
    void anOutsiderCanRecomputeTheChainOfConcurrentChanges() throws IOException {
        concurrently(
                10,
                30,
                i -> tenant.offer(
                        "Offer " + i,
                        "{'metadata': {'z': 0.1, 'a': 1e21, 'id': 1234567890123456789, 'é😀': '\\u0001\\n'}}"));

        List<JsonNode> entries =
                new ArrayList<>(tenant.audit("limit=1000").at("/logs").values());
        Collections.reverse(entries);

        assertThat(entries).hasSize(32);
        assertThat(entries.get(31).at("/after/metadata/id").stringValue()).isEqualTo("1234567890123456789");
        String previous = "";
        for (int i = 0; i < entries.size(); i++) {
            ObjectNode entry = (ObjectNode) entries.get(i);
            assertThat(entry.path("sequence").asInt()).isEqualTo(i + 1);
            assertThat(entry.remove("prevHash").asString()).isEqualTo(previous);
            String claimed = entry.remove("integrityHash").asString();
            previous = Sha256.hex(previous + new JsonCanonicalizer(entry.toString()).getEncodedString());
            assertThat(claimed).isEqualTo(previous);
        }
        tenant.get("/audit-logs/verify")
                .has(
                        "{'intact': true, 'complete': true, 'verified': 32, 'total': 32, 'brokenAtId': null, 'brokenReason': null}");
        tenant.get("/audit-logs/verify?limit=5").has("{'intact': true, 'complete': false, 'verified': 5, 'total': 32}");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            update audit.audit_entry set content = replace(content, 'Offer', 'Other') | 4 | hash_mismatch       | 4
            update audit.audit_entry set action = 'restore'                           | 4 | column_mismatch     | 4
            update audit.audit_entry set occurred_at = now()                          | 2 | column_mismatch     | 2
            delete from audit.audit_entry                                             | 3 | chain_link_mismatch | 4
            delete from audit.audit_entry                                             | 1 | chain_link_mismatch | 2
            delete from audit.audit_entry                                             | 5 | head_mismatch       |
            """)
    void findsTampering(String statement, int sequence, String reason, Integer brokenAt) {

        IntStream.range(0, 3).forEach(i -> tenant.offer("Offer " + i));
        List<String> newestFirst = tenant.audit("").each("/logs", "id");

        Platform.sql(statement + " where tenant_id = ?::uuid and sequence = ?", tenant.id(), sequence);

        tenant.get("/audit-logs/verify")
                .has(
                        "{'intact': false, 'brokenReason': ?, 'brokenAtId': ?}",
                        reason,
                        brokenAt == null ? null : newestFirst.get(5 - brokenAt));
    }

    /** The gateway's entries for the new tenant are to come first, and another service's could overtake them. */
    @BeforeEach
    void awaitTheTenantsOwnEntries() {
        tenant.awaitCaughtUp();
    }

    @Test
    void filtersAndPages() {
        tenant.offer("Card");
        String today = tenant.audit("").text("/logs/0/timestamp").substring(0, 10);

        assertThat(tenant.audit("").each("/logs", "entityType")).containsExactly("offer", "api_key", "tenant");
        assertThat(tenant.get("/audit-logs?limit=2&page=2").has("{'total': 3}").each("/logs", "entityType"))
                .containsExactly("tenant");
        tenant.get("/audit-logs?category=admin&actorId=operator&status=success&action=create")
                .has("{'total': 1}");
        tenant.get("/audit-logs?entityType=offer&startDate=" + today + "&endDate=" + today)
                .has("{'total': 1}");
        tenant.get("/audit-logs?endDate=2020-01-01T00:00:00+02:00").has("{'total': 0}");
        tenant.get("/audit-logs?startDate=today").refused(400, "startDate");
        tenant.get("/audit-logs?page=0").refused(400, "page");
        tenant.delete("/audit-logs").refused(405);
    }
}
