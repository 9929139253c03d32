package dev.nextbest.common.web;

import dev.nextbest.common.error.ApiException;
import java.util.function.Supplier;
import org.springframework.core.io.buffer.DataBuffer;
import org.springframework.core.io.buffer.DataBufferLimitException;
import org.springframework.core.io.buffer.DataBufferUtils;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** Reads a body that no decoder is to interpret. */
public final class RequestBodies {
    private RequestBodies() {}

    /** All of it; no bytes if there is none. */
    public static Mono<byte[]> read(Flux<DataBuffer> body, int maxBytes, Supplier<ApiException> tooLarge) {
        return DataBufferUtils.join(body, maxBytes)
                .map(buffer -> {
                    byte[] bytes = new byte[buffer.readableByteCount()];
                    DataBufferUtils.release(buffer.read(bytes));
                    return bytes;
                })
                .defaultIfEmpty(new byte[0])
                .onErrorMap(DataBufferLimitException.class, limit -> tooLarge.get());
    }
}
