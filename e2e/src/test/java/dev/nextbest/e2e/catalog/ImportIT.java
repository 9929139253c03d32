package dev.nextbest.e2e.catalog;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.nextbest.common.json.Json;
import dev.nextbest.e2e.support.Api;
import dev.nextbest.e2e.support.Platform;
import dev.nextbest.e2e.support.PlatformTest;
import dev.nextbest.e2e.support.Reply;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.JsonNodeFactory;

/** The import route. How files are read is tested beside the reader, without a server. */
class ImportIT extends PlatformTest {
    private JsonNode rowsOf(Reply result) {
        return tenant.get("/schemas/" + result.expect(200).text("/schemaId") + "/data")
                .at("/rows");
    }

    @Test
    void reportsWhatItFoundAndKeepsTheGoodRows() {
        Reply result = tenant.upload("name=people", "Export\n\nCustomer ID;Age\n01;30\n;31\n03;32;extra\n04;33\n")
                .expect(200)
                .has("""
                {'rows': 4, 'inserted': 2, 'updated': 0, 'rejected': 2,
                 'detected': {'format': 'csv', 'encoding': 'UTF-8', 'separator': ';', 'headerLine': 3, 'compression': null},
                 'fields': [{'name': 'customer_id', 'dataType': 'varchar'}, {'name': 'age', 'dataType': 'integer'}],
                 'errors': [{'line': 5, 'column': 'customer_id', 'message': 'The key is empty.'},
                            {'line': 6, 'column': null, 'message': 'The row has 3 fields, but the header has 2.'}]}""");

        assertThat(rowsOf(result))
                .isEqualTo(Api.json("[{'customer_id': '01', 'age': 30}, {'customer_id': '04', 'age': 33}]"));
        tenant.get("/schemas/" + result.text("/schemaId")).has("{'name': 'people', 'entityType': 'customer'}");
        tenant.audit("action=import").hasAt("/logs/0", "{'before': {'rowCount': 0}, 'after': {'rowCount': 2}}");
    }

    @Test
    void aSecondFileUpdatesByKeyAndGrowsTheSchema() {
        tenant.upload("", "customer_id,score,city,note\na,1,Rome,old\nb,2,Oslo,old\n")
                .expect(200);

        Reply result = tenant.upload("", "CUSTOMER_ID,Score,Note,Tier\na,1.5,,gold\nc,3,new,\nc,4,new,\n")
                .has("{'rows': 3, 'inserted': 1, 'updated': 2}");

        assertThat(rowsOf(result)).isEqualTo(Api.json("""
                [{'customer_id': 'a', 'score': 1.5, 'city': 'Rome', 'note': null, 'tier': 'gold'},
                 {'customer_id': 'b', 'score': 2, 'city': 'Oslo', 'note': 'old', 'tier': null},
                 {'customer_id': 'c', 'score': 4, 'city': null, 'note': 'new', 'tier': null}]"""));
        assertThat(result.at("/warnings").toString()).contains("widened from integer to numeric", "was added");
        tenant.upload("key=city", "city\nRome\n").refused(400, "has the key");
    }

    @Test
    void aRefusedFileLeavesNothingBehind() {
        tenant.upload("", "").refused(400, "empty");
        tenant.upload("", "customer_id,age\n").refused(400, "no rows");
        tenant.upload("", "customer_id,age\n,1\n").refused(400, "None of the 1 rows", "line 2");
        tenant.upload("", "name,age\nA,1\n").refused(400, "key=@row", "name, age");
        tenant.upload("", "customer_id,born\na,03/04/2026\n").refused(400, "born", "dateOrder=dmy");
        tenant.upload("colour=red", "customer_id\na\n").refused(400, "colour");
        tenant.upload("encoding=klingon", "customer_id\na\n").refused(400, "encoding");

        assertThat(tenant.get("/schemas").at("/data")).isEmpty();
    }

    @Test
    void listsAndObjectsInJsonStayWhatTheyAre() {
        tenant.offer(
                "Card",
                "{'eligibility': {'conditions': [{'field': 'tags', 'operator': 'contains', 'value': 'gold'}, {'field': 'customer.home.city', 'operator': 'eq', 'value': 'Oslo'}]}}");
        tenant.upload(
                        "",
                        Api.json("[{'customer_id': 'a', 'tags': ['golden', 'gold'], 'home': {'city': 'Oslo'}}]")
                                .toString())
                .expect(200);
        assertThat(tenant.offered("{'customerId': ' a '}")).containsExactly("Card");

        tenant.upload("", Api.json("[{'customer_id': 'a', 'tags': ['golden']}]").toString())
                .expect(200);

        assertThat(tenant.offered("{'customerId': 'a'}")).isEmpty();
    }

    @Test
    void aRefusalReachesACallerWhoReadsOnlyAfterSendingEverything() throws IOException {
        byte[] large = new byte[40_000_000];
        Map<String, String> refusals = Map.of(tenant.as("viewer").key(), "FORBIDDEN", "wrong", "UNAUTHORIZED");

        for (Map.Entry<String, String> refusal : refusals.entrySet()) {
            try (Socket client = new Socket(
                    InetAddress.getLoopbackAddress(),
                    URI.create(Platform.credentials().url()).getPort())) {
                client.getOutputStream()
                        .write(
                                "POST /api/v1/schemas/import HTTP/1.1\r\nHost: x\r\nConnection: close\r\nX-API-Key: %s\r\nContent-Length: %d\r\n\r\n"
                                        .formatted(refusal.getKey(), large.length)
                                        .getBytes(UTF_8));
                client.getOutputStream().write(large);

                assertThat(new String(client.getInputStream().readAllBytes(), UTF_8))
                        .contains("\"code\":\"" + refusal.getValue());
            }
        }
    }

    @Test
    void takesAMultipartForm() {
        String form = """
                --b\r
                Content-Disposition: form-data; name="key"\r
                \r
                code\r
                --b\r
                Content-Disposition: form-data; name="file"; filename="people.csv"\r
                \r
                code,age
                x,30\r
                --b--\r
                """;

        assertThat(rowsOf(tenant.send("POST", "/schemas/import", "multipart/form-data; boundary=b", form)))
                .isEqualTo(Api.json("[{'code': 'x', 'age': 30}]"));
        tenant.send("POST", "/schemas/import", "multipart/form-data; boundary=b", form.substring(0, 130))
                .refused(400, "multipart");
    }

    @Test
    void streamsProgressAndThenTheResultOrTheError() {
        assertThat(tenant.send("POST", "/schemas/import/stream", null, "customer_id\na\n")
                        .expect(200)
                        .response()
                        .body())
                .contains("event:result", "\"inserted\":1");
        assertThat(tenant.send("POST", "/schemas/import/stream", null, "name\na\n")
                        .response()
                        .body())
                .contains("event:error", "key=@row");
    }

    @Test
    void simultaneousImportsIntoANewSchemaAllArrive() {
        List<Reply> results = concurrently(
                6,
                6,
                i -> tenant.upload("", "customer_id,age\nshared,1\nown" + i + ",2\n")
                        .expect(200));

        assertThat(rowsOf(results.get(0))).hasSize(7);
    }

    @Test
    void readsTheCsvSpectrum() throws IOException {
        Path spectrum = Platform.publicData("csv-spectrum");
        try (Stream<Path> listing = Files.list(spectrum.resolve("csvs"))) {
            List<Path> files = listing.toList();
            assertThat(files).hasSizeGreaterThan(10);
            for (Path file : files) {
                String name = file.getFileName().toString().replace(".csv", "");
                JsonNode rows = rowsOf(tenant.upload("key=@row&name=" + name, Files.readAllBytes(file)));

                rows.forEach(row -> row.properties()
                        .forEach(cell -> cell.setValue(JsonNodeFactory.instance.stringNode(
                                cell.getValue().asString("")))));
                assertThat(rows)
                        .as(name)
                        .isEqualTo(Json.parse(Files.readString(spectrum.resolve("json/" + name + ".json"))));
            }
        }
    }
}
