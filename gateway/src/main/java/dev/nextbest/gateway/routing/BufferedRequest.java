package dev.nextbest.gateway.routing;

import java.util.function.Consumer;
import org.springframework.core.io.buffer.DataBuffer;
import org.springframework.core.io.buffer.DataBufferFactory;
import org.springframework.http.HttpHeaders;
import org.springframework.http.server.reactive.ServerHttpRequest;
import org.springframework.http.server.reactive.ServerHttpRequestDecorator;
import org.springframework.web.server.ServerWebExchange;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** A request whose body the gateway has read, on its way to a route of a service that callers cannot name themselves. */
public final class BufferedRequest extends ServerHttpRequestDecorator {
    private final byte[] body;
    private final DataBufferFactory buffers;

    private BufferedRequest(ServerHttpRequest request, byte[] body, DataBufferFactory buffers) {
        super(request);
        this.body = body;
        this.buffers = buffers;
    }

    public static ServerWebExchange of(
            ServerWebExchange exchange, String path, byte[] body, Consumer<HttpHeaders> changes) {
        ServerHttpRequest moved = exchange.getRequest()
                .mutate()
                .path(path)
                .headers(changes.andThen(headers -> {
                    headers.remove(HttpHeaders.TRANSFER_ENCODING);
                    headers.setContentLength(body.length);
                }))
                .build();
        return exchange.mutate()
                .request(new BufferedRequest(moved, body, exchange.getResponse().bufferFactory()))
                .build();
    }

    @Override
    public Flux<DataBuffer> getBody() {
        return Mono.fromSupplier(() -> buffers.wrap(body)).flux();
    }
}
