package dev.nextbest.standalone.support;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.nextbest.common.json.Json;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.function.LongConsumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.JsonNode;

/** Calls the public API, as any user's program would. */
public final class ApiClient {
    private static final HttpClient HTTP = HttpClient.newBuilder()
            .version(HttpClient.Version.HTTP_1_1)
            .connectTimeout(Duration.ofSeconds(5))
            .build();
    private static final Duration TIMEOUT = Duration.ofMinutes(2);

    private final String url;
    private final String key;

    public ApiClient(String url, String key) {
        this.url = url.replaceAll("/+$", "");
        this.key = key;
    }

    public JsonNode get(String path) {
        return json(request(path).GET());
    }

    public JsonNode post(String path, Object body) {
        return send("POST", path, body);
    }

    public JsonNode put(String path, Object body) {
        return send("PUT", path, body);
    }

    public void delete(String path) {
        json(request(path).DELETE());
    }

    private JsonNode send(String method, String path, Object body) {
        return json(request(path)
                .header("Content-Type", "application/json")
                .method(method, HttpRequest.BodyPublishers.ofString(Json.write(body))));
    }

    public JsonNode postText(String path, String body) {
        return json(request(path).POST(HttpRequest.BodyPublishers.ofString(body)));
    }

    public void download(String path, Path file) throws IOException {
        HttpResponse<Path> reply = send(request(path).GET().build(), HttpResponse.BodyHandlers.ofFile(file));
        if (reply.statusCode() != 200) {
            throw refusal(reply, Files.readString(file));
        }
    }

    public int statusOf(String path) {
        return send(request(path).GET().build(), HttpResponse.BodyHandlers.discarding())
                .statusCode();
    }

    /** Returns the reply's lines as they arrive. */
    public Stream<String> upload(String path, Map<String, String> parameters, Path file, LongConsumer bytesSent)
            throws IOException {
        String query = parameters.entrySet().stream()
                .map(parameter -> parameter.getKey() + "=" + URLEncoder.encode(parameter.getValue(), UTF_8))
                .collect(Collectors.joining("&"));
        try (InputStream content = counting(Files.newInputStream(file), bytesSent)) {
            HttpRequest.BodyPublisher body = Files.size(file) == 0
                    ? HttpRequest.BodyPublishers.noBody()
                    : HttpRequest.BodyPublishers.fromPublisher(
                            HttpRequest.BodyPublishers.ofInputStream(() -> content), Files.size(file));
            HttpResponse<Stream<String>> reply = send(
                    request(path + "?" + query)
                            .timeout(Duration.ofHours(2))
                            .POST(body)
                            .build(),
                    HttpResponse.BodyHandlers.ofLines());
            if (reply.statusCode() != 200) {
                throw refusal(reply, reply.body().collect(Collectors.joining()));
            }
            return reply.body();
        }
    }

    private HttpRequest.Builder request(String path) {
        try {
            return HttpRequest.newBuilder(URI.create(url + "/api/v1" + path))
                    .timeout(TIMEOUT)
                    .header("X-API-Key", key);
        } catch (IllegalArgumentException malformed) {
            throw new CommandFailure(
                    "The URL must look like http://127.0.0.1:8080, and the key must be one line of text.");
        }
    }

    private JsonNode json(HttpRequest.Builder request) {
        HttpResponse<String> reply = send(request.build(), HttpResponse.BodyHandlers.ofString());
        if (reply.statusCode() >= 300) {
            throw refusal(reply, reply.body());
        }
        return Json.parse(reply.body());
    }

    private <T> HttpResponse<T> send(HttpRequest request, HttpResponse.BodyHandler<T> handler) {
        try {
            return HTTP.send(request, handler);
        } catch (IOException e) {
            throw new CommandFailure("Nextbest does not answer at " + url + ". Start it with ./nextbest up.", e);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new CommandFailure("Interrupted.", e);
        }
    }

    private static CommandFailure refusal(HttpResponse<?> reply, String body) {
        String fallback = reply.uri().getPath() + " answered " + reply.statusCode() + ".";
        try {
            return new CommandFailure(
                    Json.parse(body).at("/error/message").stringValueOpt().orElse(fallback));
        } catch (JacksonException notOurEnvelope) {
            return new CommandFailure(fallback);
        }
    }

    private static InputStream counting(InputStream in, LongConsumer bytesRead) {
        return new FilterInputStream(in) {
            private long total;

            @Override
            public int read(byte[] target, int offset, int length) throws IOException {
                int count = super.read(target, offset, length);
                total += Math.max(0, count);
                bytesRead.accept(total);
                return count;
            }
        };
    }
}
