package dev.nextbest.gateway.access;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.json.Json;
import dev.nextbest.common.json.JsonInput;
import dev.nextbest.common.web.BrowserRequests;
import dev.nextbest.common.web.RequestBodies;
import dev.nextbest.gateway.ApiPath;
import dev.nextbest.gateway.routing.BufferedRequest;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.Base64;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;
import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpMethod;
import org.springframework.http.MediaType;
import org.springframework.http.server.reactive.ServerHttpRequest;
import org.springframework.web.server.MethodNotAllowedException;
import org.springframework.web.server.ServerWebExchange;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** Turns a request of one of Segment's clients into an ordinary one. They send the write key as Basic credentials or in the body, and may compress it. */
final class SegmentRequests {
    private static final String BASIC = "Basic ";
    private static final String WRITE_KEY = "writeKey";

    private SegmentRequests() {}

    static Mono<ServerWebExchange> normalize(ServerWebExchange exchange, ApiPath path) {
        ServerHttpRequest request = exchange.getRequest();
        if (!request.getMethod().equals(HttpMethod.POST)) {
            return Mono.error(new MethodNotAllowedException(request.getMethod(), List.of(HttpMethod.POST)));
        }
        return RequestBodies.read(request.getBody(), JsonInput.MAX_BYTES, JsonInput::tooLarge)
                .publishOn(Schedulers.boundedElastic())
                .map(received -> {
                    if (!(JsonInput.parse(isGzip(received) ? expand(received) : received) instanceof ObjectNode body)) {
                        throw ApiException.badRequest("The body must be a JSON object.");
                    }
                    Optional<String> key = basicUser(request.getHeaders())
                            .or(() -> body.path(WRITE_KEY).stringValueOpt())
                            .map(String::strip);
                    // The key never leaves the gateway.
                    Stream.concat(Stream.of(body), body.path("batch").valueStream())
                            .filter(JsonNode::isObject)
                            .forEach(message -> message.asObject().remove(WRITE_KEY));
                    return BufferedRequest.of(
                            exchange,
                            BrowserRequests.SEGMENT_PATH + path.detail(),
                            Json.MAPPER.writeValueAsBytes(body),
                            headers -> {
                                key.ifPresent(given -> headers.set(
                                        Authenticator.KEY_HEADER, given.matches("\\w{1,200}") ? given : "invalid"));
                                headers.remove(HttpHeaders.CONTENT_ENCODING);
                                headers.setContentType(MediaType.APPLICATION_JSON);
                            });
                });
    }

    private static Optional<String> basicUser(HttpHeaders headers) {
        String authorization = requireNonNullElse(headers.getFirst(HttpHeaders.AUTHORIZATION), "");
        if (!authorization.regionMatches(true, 0, BASIC, 0, BASIC.length())) {
            return Optional.empty();
        }
        try {
            return Optional.of(
                            new String(Base64.getMimeDecoder().decode(authorization.substring(BASIC.length())), UTF_8)
                                    .split(":", 2)[0])
                    .filter(user -> !user.isBlank());
        } catch (IllegalArgumentException malformed) {
            throw ApiException.unauthorized("The Authorization header is not valid Base64.");
        }
    }

    private static boolean isGzip(byte[] body) {
        return body.length > 2
                && body[0] == (byte) GZIPInputStream.GZIP_MAGIC
                && body[1] == (byte) (GZIPInputStream.GZIP_MAGIC >> 8);
    }

    private static byte[] expand(byte[] compressed) {
        try (InputStream in = new GZIPInputStream(new ByteArrayInputStream(compressed))) {
            byte[] body = in.readNBytes(JsonInput.MAX_BYTES + 1);
            if (body.length > JsonInput.MAX_BYTES) {
                throw JsonInput.tooLarge();
            }
            return body;
        } catch (IOException damaged) {
            throw ApiException.badRequest("The body is not valid gzip.");
        }
    }
}
