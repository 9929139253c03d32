package dev.nextbest.common.web;

import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.json.Binder;
import dev.nextbest.common.json.JsonInput;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.reactivestreams.Publisher;
import org.springframework.core.ResolvableType;
import org.springframework.core.codec.AbstractDataBufferDecoder;
import org.springframework.core.io.buffer.DataBuffer;
import org.springframework.core.io.buffer.DataBufferLimitException;
import org.springframework.core.io.buffer.DataBufferUtils;
import org.springframework.http.MediaType;
import org.springframework.util.MimeType;
import reactor.core.publisher.Mono;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** Reads every JSON request body, so that the limits and the wording of refusals are the same on all routes. */
final class JsonBodyDecoder extends AbstractDataBufferDecoder<Object> {
    JsonBodyDecoder() {
        super(MediaType.APPLICATION_JSON);
        setMaxInMemorySize(JsonInput.MAX_BYTES);
    }

    @Override
    public boolean canDecode(ResolvableType type, @Nullable MimeType mimeType) {
        return (type.toClass().isRecord() || type.toClass() == JsonNode.class) && super.canDecode(type, mimeType);
    }

    @Override
    public Mono<Object> decodeToMono(
            Publisher<DataBuffer> input,
            ResolvableType type,
            @Nullable MimeType mimeType,
            @Nullable Map<String, Object> hints) {
        return super.decodeToMono(input, type, mimeType, hints)
                .onErrorMap(DataBufferLimitException.class, e -> JsonInput.tooLarge());
    }

    @Override
    public Object decode(
            DataBuffer buffer, ResolvableType type, @Nullable MimeType mimeType, @Nullable Map<String, Object> hints) {
        byte[] body = new byte[buffer.readableByteCount()];
        DataBufferUtils.release(buffer.read(body));
        JsonNode json = JsonInput.parse(body);
        if (type.toClass() == JsonNode.class) {
            return json;
        }
        if (!(json instanceof ObjectNode fields)) {
            throw ApiException.badRequest("The body must be a JSON object.");
        }
        if (type.toClass() == Draft.class) {
            return new Draft<>(fields);
        }
        return type.toClass() == Patch.class ? new Patch<>(fields) : Binder.bindInput(fields, type.toClass());
    }
}
