package dev.nextbest.e2e.compliance.audit;

import static dev.nextbest.e2e.support.Api.json;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.contentOf;

import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.NamedCsvRecord;
import dev.nextbest.audit.chain.CanonicalJson;
import dev.nextbest.audit.checkpoint.Checkpoint;
import dev.nextbest.audit.checkpoint.KeyFolder;
import dev.nextbest.audit.checkpoint.PublicKeys;
import dev.nextbest.audit.checkpoint.SigningKey;
import dev.nextbest.audit.verify.ExportFile;
import dev.nextbest.audit.verify.Verification;
import dev.nextbest.common.Sha256;
import dev.nextbest.common.json.Json;
import dev.nextbest.e2e.support.Api;
import dev.nextbest.e2e.support.Broker;
import dev.nextbest.e2e.support.ChildProcess;
import dev.nextbest.e2e.support.Launcher;
import dev.nextbest.e2e.support.Platform;
import dev.nextbest.e2e.support.PlatformTest;
import dev.nextbest.e2e.support.Reply;
import dev.nextbest.standalone.folder.AuditKeyFolder;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.Signature;
import java.security.spec.X509EncodedKeySpec;
import java.time.Instant;
import java.time.temporal.ChronoField;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.erdtman.jcs.JsonCanonicalizer;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import tools.jackson.core.json.JsonWriteFeature;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.cfg.JsonNodeFeature;
import tools.jackson.databind.node.ObjectNode;

public class AuditExportIT extends PlatformTest {

    @TempDir
    private Path folder;

    public static String publicKeys(Api admin) {
        return admin.get("/audit-logs/public-keys").expect(200).response().body();
    }

    static Verification checkOffline(Api admin, String export, Checkpoint saved) {
        try {
            Path file = Files.createTempFile(Platform.HOME.resolve("e2e/target"), "export", ".json");
            return ExportFile.verify(
                    Files.writeString(file, export),
                    PublicKeys.of(PublicKeys.parse(publicKeys(admin))),
                    Stream.ofNullable(saved).toList());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @BeforeEach
    void awaitTheTenantsOwnEntries() {
        tenant.awaitCaughtUp();
    }

    @Test
    void awkwardValuesRaiseNoFalseAlarm() {
        String awkward =
                "{'z': null, 'a': [1e21, 0.1, 1.10, -0.0, 1e-7, 2e23, 1234567890123456789, 0.12345678901234567890], "
                        + "'😀': '\\u0001\\u007f\\u2028\\t</>', 'דּ': {}, 'at': '2026-01-02T03:04:05.123456789Z'}";
        tenant.enter(
                Instant.now().with(ChronoField.NANO_OF_SECOND, 123_456_789),
                Stream.of(json(awkward).asObject()));
        tenant.get("/audit-logs/verify").has("{'intact': true, 'verified': 3}");

        JsonNode export =
                tenant.get("/audit-export").has("{'total': 3, 'filters': {}}").body();
        String respelled = Json.MAPPER
                .writer()
                .with(JsonNodeFeature.WRITE_PROPERTIES_SORTED)
                .with(JsonWriteFeature.ESCAPE_NON_ASCII)
                .withDefaultPrettyPrinter()
                .writeValueAsString(export);
        assertThat(checkOffline(tenant, respelled, null))
                .isEqualTo(new Verification(true, true, 3, 3, 3, null, null, null, null));
        assertThat(checkOffline(tenant, respelled.replace("1234567890123456789", "1234567890123456788"), null)
                        .brokenAtSequence())
                .isEqualTo(3);
        assertThat(checkOffline(tenant, respelled.replace(" 0.1,", " 0.10000000000000000001,"), null)
                        .brokenAtSequence())
                .isEqualTo(3);
    }

    @Test
    void theCanonicalFormPassesThePublishedVectors() throws IOException {
        for (String name : List.of("arrays", "french", "structures", "unicode", "values", "weird")) {
            assertThat(CanonicalJson.of(Files.readString(Platform.publicData("jcs/input/" + name + ".json")))
                            .getBytes(UTF_8))
                    .isEqualTo(Files.readAllBytes(Platform.publicData("jcs/output/" + name + ".json")));
        }
    }

    /** Follows docs/audit.md, and uses none of the product's classes for it. */
    @Test
    void anAuditorCanCheckTheCheckpointsOnTheTopicAcrossARotation() throws IOException, GeneralSecurityException {
        String retired = tenant.get("/audit-logs/checkpoints").text("/checkpoints/0/keyId");
        SigningKey fresh = AuditKeyFolder.rotate(Platform.auditKeys());
        tenant.offer("Card");
        tenant.awaitCaughtUp();
        tenant.get("/audit-logs/verify").has("{'intact': true, 'complete': true}");

        Map<String, String> keys = tenant.get("/audit-logs/public-keys")
                .at("/keys")
                .valueStream()
                .collect(Collectors.toMap(
                        key -> key.path("keyId").asString(),
                        key -> key.path("publicKey").asString().replaceAll("-----[A-Z ]+-----|\n", "")));
        List<String> signers = new ArrayList<>();
        String previous = "";
        for (ConsumerRecord<String, String> record :
                new Broker(Platform.credentials()).read("nextbest.audit.checkpoints", tenant.id())) {
            ObjectNode checkpoint = Json.parse(record.value()).path("data").asObject();
            assertThat(checkpoint.path("previousCheckpoint").asString()).isEqualTo(previous);
            previous = Sha256.hex(new JsonCanonicalizer(checkpoint.toString()).getEncodedString());
            byte[] signature =
                    Base64.getDecoder().decode(checkpoint.remove("signature").asString());
            signers.add(checkpoint.path("keyId").asString());
            Signature verifier = Signature.getInstance("Ed25519");
            verifier.initVerify(KeyFactory.getInstance("Ed25519")
                    .generatePublic(new X509EncodedKeySpec(Base64.getDecoder()
                            .decode(keys.get(checkpoint.path("keyId").asString())))));
            verifier.update(new JsonCanonicalizer(checkpoint.toString()).getEncodedUTF8());
            assertThat(verifier.verify(signature)).isTrue();
        }
        assertThat(signers).containsExactly(retired, fresh.id());
        assertThat(new KeyFolder(Platform.auditKeys()).files())
                .filteredOn(file -> contentOf(file.toFile()).contains("PRIVATE"))
                .hasSize(1);

        Path export = Files.writeString(
                folder.resolve("audit.json"),
                tenant.get("/audit-export").response().body());
        assertThat(ExportFile.verify(export, PublicKeys.of(List.of(fresh.publicKey())), List.of())
                        .signed())
                .isEqualTo(3);
    }

    @Test
    void theCommandTellsWholeFromDoctoredCutAndFiltered() throws IOException {
        tenant.offer("Card");
        tenant.awaitCaughtUp();
        String whole = tenant.get("/audit-export").response().body();
        String keys = Files.writeString(folder.resolve("keys.json"), publicKeys(tenant), StandardCharsets.UTF_16)
                .toString();
        tenant.awaitCaughtUp();
        String saved = Files.writeString(
                        folder.resolve("saved.json"),
                        tenant.get("/audit-logs/checkpoints").response().body())
                .toString();

        assertThat(command(0, whole, "--public-key", keys)).contains("Intact: 3 entries");
        assertThat(command(1, whole.replace("Card", "Cart"), "--public-key", keys))
                .contains("BROKEN at sequence 3", "hash_mismatch");
        assertThat(command(1, whole, "--public-key", keys, "--checkpoint", saved))
                .contains("BROKEN at sequence 4", "truncated");
        assertThat(command(
                        1,
                        whole,
                        "--public-key",
                        PublicKeys.pem(SigningKey.generate().publicKey())))
                .contains("invalid_signature");
        assertThat(command(1, whole.substring(0, whole.lastIndexOf(']')), "--public-key", keys))
                .contains("cut short");
        assertThat(command(
                        3,
                        tenant.get("/audit-export?entityType=offer").response().body(),
                        "--public-key",
                        keys))
                .contains("PARTIAL", "1 entries are genuine");
        String unsigned = tenant.get("/audit-export?entityType=offer")
                .body()
                .asObject()
                .set("checkpoints", json("[]"))
                .toString();
        assertThat(command(4, unsigned, "--public-key", keys)).contains("UNPROVEN");
        assertThat(command(2, whole, "--public-key", "nope.pem")).contains("--public-key");
        assertThat(command(
                        0, tenant.get("/audit-export").response().body(), "--public-key", keys, "--checkpoint", saved))
                .contains("reaches the saved");
    }

    @Test
    void csvHasEveryFieldAndNoFormula() {
        List<String> names = List.of("=1+1", "+1", "-1", "@x", "\tx", "\rx");
        tenant.enter(
                Instant.now(),
                names.stream()
                        .map(name -> json(
                                        "{'model': ?, 'inputTokens': 7, 'outputTokens': 3, 'totalTokens': 10, 'costCents': 0.25}",
                                        name)
                                .asObject()));
        String offer = tenant.offer("=HYPERLINK(\"x\")");
        tenant.put("/offers", "{'id': ?, 'priority': 7}", offer).expect(200);
        JsonNode update = tenant.audit("").at("/logs/0");

        Reply reply = tenant.get("/audit-export?format=csv&offset=2").expect(200);
        List<NamedCsvRecord> rows = CsvReader.builder()
                .ofNamedCsvRecord(reply.response().body())
                .stream()
                .toList();

        assertThat(reply.header("X-Total-Count")).isEqualTo("8");
        assertThat(rows.get(0).getHeader()).containsAll(update.propertyNames());
        assertThat(rows.subList(0, 6))
                .map(row -> row.getField("model"))
                .isEqualTo(names.stream().map(name -> "'" + name).toList());
        assertThat(rows.get(0).getFieldsAsMap())
                .containsAllEntriesOf(Map.of("totalTokens", "10", "costCents", "0.25", "before", "", "actorEmail", ""));
        assertThat(rows.get(7).getFieldsAsMap())
                .containsAllEntriesOf(
                        Map.of("entityName", "'=HYPERLINK(\"x\")", "changedFields", "[\"priority\"]", "model", ""));
        assertThat(Json.parse(rows.get(7).getField("before"))).isEqualTo(update.path("before"));
    }

    @Test
    void filtersAndIsItselfAudited() {
        IntStream.range(0, 3).forEach(i -> tenant.offer("Offer " + i));
        tenant.awaitCaughtUp();

        assertThat(tenant.get("/audit-export?entityType=offer&offset=1&limit=1")
                        .has("{'total': 1}")
                        .each("/data", "entityName"))
                .containsExactly("Offer 1");
        tenant.get("/audit-export?endDate=2020-01-01").has("{'total': 0, 'data': [], 'checkpoints': []}");
        tenant.get("/audit-export?status=denid").refused(400, "status", "denied");
        tenant.get("/audit-logs?from=2100-01-01&category=Data").has("{'total': 0}");
        tenant.get("/audit-export?format=pdf").refused(400, "json, csv");
        tenant.get("/audit-export?entitytype=offer").refused(400, "entityType");
        tenant.get("/interaction-history/export?customerId=C-4711&type=click").expect(200);

        Reply exports = tenant.audit("action=export")
                .hasAt(
                        "/logs/0",
                        "{'metadata': {'customerId': '[REDACTED]', 'type': 'click'}, 'entityName': 'history.csv'}");
        assertThat(exports.each("/logs", "entityId"))
                .containsExactly("interaction-history", "audit-export", "audit-export");
    }

    private String command(int exitCode, String export, String... options) throws IOException {
        Path file = Files.writeString(folder.resolve("export.json"), export);
        try (ChildProcess check =
                Launcher.OF_CHECKOUT.start(Stream.concat(Stream.of("verify-audit", file.toString()), Stream.of(options))
                        .toArray(String[]::new))) {
            assertThat(check.awaitExit()).as(check.output()).isEqualTo(exitCode);
            return check.output();
        }
    }
}
