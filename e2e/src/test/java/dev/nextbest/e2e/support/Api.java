package dev.nextbest.e2e.support;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.nextbest.common.json.Json;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import tools.jackson.core.json.JsonReadFeature;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** Calls the API with one key, and checks every reply against the OpenAPI document. */
public class Api {
    private static final HttpClient HTTP =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
    private static final JsonMapper SINGLE_QUOTES =
            Json.MAPPER.rebuild().enable(JsonReadFeature.ALLOW_SINGLE_QUOTES).build();

    protected final String url;
    protected final String key;
    private final Map<String, String> headers;
    private boolean documented = true;

    public Api(String url, String key) {
        this(url, key, key == null ? Map.of() : Map.of("X-API-Key", key));
    }

    private Api(String url, String key, Map<String, String> headers) {
        this.url = url;
        this.key = key;
        this.headers = headers;
    }

    /** JSON with single quotes, in which each {@code ?} becomes the next value. */
    public static JsonNode json(String template, Object... values) {
        Iterator<Object> remaining = Arrays.asList(values).iterator();
        String text = values.length == 0
                ? template
                : Pattern.compile("\\?")
                        .matcher(template)
                        .replaceAll(mark -> Matcher.quoteReplacement(Json.MAPPER.writeValueAsString(remaining.next())));
        return SINGLE_QUOTES.readTree(text);
    }

    public String key() {
        return key;
    }

    public Api header(String name, String value) {
        Map<String, String> more = new HashMap<>(headers);
        more.put(name, value);
        return new Api(url, key, more);
    }

    /** For one call whose reply the OpenAPI document does not describe. */
    public Api undocumented() {
        Api api = new Api(url, key, headers);
        api.documented = false;
        return api;
    }

    /** The same caller, at another gateway. */
    public Api at(String otherUrl) {
        return new Api(otherUrl, key, headers);
    }

    public Reply get(String path) {
        return send("GET", path, null, HttpRequest.BodyPublishers.noBody());
    }

    public Reply delete(String path) {
        return send("DELETE", path, null, HttpRequest.BodyPublishers.noBody());
    }

    public Reply post(String path) {
        return send("POST", path, null, HttpRequest.BodyPublishers.noBody());
    }

    public Reply post(String path, String template, Object... values) {
        return send("POST", path, "application/json", json(template, values).toString());
    }

    public Reply put(String path, String template, Object... values) {
        return send("PUT", path, "application/json", json(template, values).toString());
    }

    public Reply patch(String path, String template, Object... values) {
        return send("PATCH", path, "application/json", json(template, values).toString());
    }

    /** Creates an entity and returns its id. */
    public String create(String collection, String template, Object... values) {
        return post(collection, template, values).expect(201).id();
    }

    public Reply upload(String query, byte[] file) {
        return send(
                "POST",
                "/schemas/import?" + query,
                "application/x-www-form-urlencoded",
                HttpRequest.BodyPublishers.ofByteArray(file));
    }

    public Reply upload(String query, String file) {
        return upload(query, file.getBytes(UTF_8));
    }

    public Reply send(String method, String path, String contentType, String body) {
        return send(method, path, contentType, HttpRequest.BodyPublishers.ofString(body));
    }

    /** @param path under /api/v1, unless it starts with "^" */
    public Reply send(String method, String path, String contentType, HttpRequest.BodyPublisher body) {
        URI address = URI.create(url + (path.startsWith("^") ? path.substring(1) : "/api/v1" + path));
        HttpRequest.Builder request =
                HttpRequest.newBuilder(address).timeout(Duration.ofMinutes(5)).method(method, body);
        headers.forEach(request::header);
        if (contentType != null) {
            request.header("Content-Type", contentType);
        }
        Reply reply = new Reply(exchange(request.build()));
        if (documented) {
            OpenApiContract.check(method, address.getRawPath(), reply);
        }
        return reply;
    }

    /** Returns once the reply has begun. */
    public InputStream download(String path) throws IOException, InterruptedException {
        HttpResponse<InputStream> reply = HTTP.send(
                HttpRequest.newBuilder(URI.create(url + "/api/v1" + path))
                        .header("X-API-Key", key)
                        .build(),
                HttpResponse.BodyHandlers.ofInputStream());
        assertThat(reply.statusCode()).isEqualTo(200);
        return reply.body();
    }

    /** All items of a list, page by page. */
    public List<JsonNode> all(String pathAndQuery) {
        List<JsonNode> items = new ArrayList<>();
        for (String cursor = ""; cursor != null; ) {
            Reply page = get(pathAndQuery + "&cursor=" + cursor).expect(200);
            page.at("/data").forEach(items::add);
            cursor = page.at("/pagination/nextCursor").stringValue(null);
        }
        return items;
    }

    public void awaitCaughtUp() {
        await().pollDelay(Duration.ZERO)
                .until(() -> get("/status").expect(200).at("/caughtUp").asBoolean());
    }

    public void assertChainAndSealsVerify() {
        awaitCaughtUp();
        get("/audit-logs/verify").has("{'intact': true, 'complete': true}");
        get("/interaction-history/verify").has("{'intact': true}");
    }

    static HttpResponse<String> exchange(HttpRequest request) {
        try {
            return HTTP.send(request, HttpResponse.BodyHandlers.ofString());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new IllegalStateException(e);
        }
    }
}
