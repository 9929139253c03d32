package dev.nextbest.decisioning.fileimport;

import static java.util.Objects.requireNonNullElse;

import dev.nextbest.common.error.ApiException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.channels.WritableByteChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.core.ResolvableType;
import org.springframework.core.codec.DecodingException;
import org.springframework.core.io.buffer.DataBuffer;
import org.springframework.core.io.buffer.DataBufferLimitException;
import org.springframework.core.io.buffer.DataBufferUtils;
import org.springframework.http.HttpHeaders;
import org.springframework.http.codec.multipart.FormPartEvent;
import org.springframework.http.codec.multipart.PartEvent;
import org.springframework.http.codec.multipart.PartEventHttpMessageReader;
import org.springframework.http.server.reactive.ServerHttpRequest;
import org.springframework.util.FileSystemUtils;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

/** A request's file, saved to a private folder because it is read more than once. */
final class Upload {
    private static final long MAX_BYTES = 1L << 30;
    private static final int MAX_PARTS = 32;
    private static final Logger LOG = LoggerFactory.getLogger(Upload.class);

    private final Path folder;
    private final Map<String, String> parameters = new ConcurrentHashMap<>();
    private long bytes;
    private int files;

    private Upload(Path folder) {
        this.folder = folder;
    }

    static Mono<Upload> create() {
        return Mono.fromCallable(() -> new Upload(Files.createTempDirectory("nextbest-import")))
                .subscribeOn(Schedulers.boundedElastic());
    }

    static void checkDeclaredSize(ServerHttpRequest request) {
        if (request.getHeaders().getContentLength() > MAX_BYTES) {
            throw tooLarge();
        }
    }

    Path file() {
        return folder.resolve("upload");
    }

    /** From the query string and from a form's other fields. */
    Map<String, String> parameters() {
        return parameters;
    }

    Mono<Void> receive(ServerHttpRequest request) {
        request.getQueryParams().forEach((name, values) -> parameters.put(name, requireNonNullElse(values.get(0), "")));
        String type = requireNonNullElse(request.getHeaders().getFirst(HttpHeaders.CONTENT_TYPE), "");
        Flux<DataBuffer> content =
                type.matches("(?i)multipart/form-data.*boundary=.*") ? filePart(request) : request.getBody();
        return Mono.using(
                        () -> FileChannel.open(file(), StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE),
                        channel -> save(content, channel))
                .subscribeOn(Schedulers.boundedElastic());
    }

    Mono<Void> delete() {
        return Mono.fromCallable(() -> FileSystemUtils.deleteRecursively(folder))
                .subscribeOn(Schedulers.boundedElastic())
                .doOnError(failure -> LOG.warn("Could not delete {}", folder, failure))
                .onErrorComplete()
                .then();
    }

    private Mono<Void> save(Flux<DataBuffer> content, WritableByteChannel channel) {
        return content.map(this::copy)
                .publishOn(Schedulers.boundedElastic(), 16)
                .doOnNext(chunk -> write(chunk, channel))
                .then();
    }

    /** The network's buffer goes back at once, so that no queue or cancellation further on can leak it. */
    private ByteBuffer copy(DataBuffer chunk) {
        byte[] copy = new byte[chunk.readableByteCount()];
        DataBufferUtils.release(chunk.read(copy));
        return ByteBuffer.wrap(copy);
    }

    private void write(ByteBuffer chunk, WritableByteChannel channel) {
        bytes += chunk.remaining();
        if (bytes > MAX_BYTES) {
            throw tooLarge();
        }
        try {
            while (chunk.hasRemaining()) {
                channel.write(chunk);
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private Flux<DataBuffer> filePart(ServerHttpRequest request) {
        PartEventHttpMessageReader reader = new PartEventHttpMessageReader();
        reader.setMaxParts(MAX_PARTS);
        return reader.read(ResolvableType.forClass(PartEvent.class), request, Map.of())
                .<DataBuffer>handle((event, content) -> {
                    if (event instanceof FormPartEvent field && !field.name().equals("file")) {
                        parameters.put(field.name(), field.value());
                    } else if (files > 0) {
                        DataBufferUtils.release(event.content());
                        content.error(
                                ApiException.badRequest("The form has more than one file. Send one file at a time."));
                    } else {
                        files += event.isLast() ? 1 : 0;
                        content.next(event.content());
                    }
                })
                .onErrorMap(
                        failure -> failure instanceof DecodingException
                                || failure instanceof DataBufferLimitException
                                || failure instanceof IllegalArgumentException
                                || failure instanceof IllegalStateException,
                        failure ->
                                ApiException.badRequest("The multipart body is malformed, or has more than 32 parts."));
    }

    private static ApiException tooLarge() {
        return ApiException.tooLarge(
                "The file is larger than the limit of 1 GB. Split it; the parts add up in one schema.");
    }
}
