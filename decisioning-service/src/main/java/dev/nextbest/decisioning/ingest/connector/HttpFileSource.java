package dev.nextbest.decisioning.ingest.connector;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.nextbest.common.AllowedHosts;
import dev.nextbest.common.TempFiles;
import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.event.Redaction;
import dev.nextbest.common.json.Json;
import dev.nextbest.decisioning.catalog.schema.DataSchema;
import dev.nextbest.files.table.FileOptions;
import dev.nextbest.files.table.Line;
import dev.nextbest.files.table.LineSource;
import dev.nextbest.files.table.TableFile;
import jakarta.validation.constraints.NotBlank;
import jakarta.validation.constraints.Size;
import java.io.IOException;
import java.io.OutputStream;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Base64;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpHeaders;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.netty.http.client.HttpClient;
import tools.jackson.databind.node.ObjectNode;

/** A file at a URL, in any format that an import takes. It is saved first, since it is read more than once. */
public record HttpFileSource(
        @NotBlank @Size(max = 2000) String url,
        @Nullable @Size(max = 255) String sheet) implements ConnectorSource {
    private static final long MAX_BYTES = 1L << 30;
    private static final Duration SILENCE = Duration.ofSeconds(45);

    @Override
    public List<Address> addresses() {
        URI address = AllowedHosts.requireWebAddress("config.url", url);
        Redaction.refuseSecretIn("config.url", url);
        return List.of(new Address(address.getHost(), AllowedHosts.portOf(address)));
    }

    @Override
    public void check(ConnectorCredentials login) {
        if (!login.token().matches("\\p{Graph}*")
                || (!login.token().isEmpty() && !login.username().isEmpty())) {
            throw ApiException.badRequest("authConfig needs either a token in ASCII, or a username and a password.");
        }
    }

    @Override
    public Reading open(ConnectorCredentials login, AllowedHosts allowed, ObjectNode positions) throws IOException {
        Path file = TempFiles.file();
        try {
            download(login, file);
            Set<String> warnings = new LinkedHashSet<>();
            TableFile table = TableFile.open(
                    file, new FileOptions(null, null, null, sheet, DataSchema.CUSTOMER_ID), warnings::add);
            return new Lines(file, table, table.rows(), warnings);
        } catch (IOException | RuntimeException failure) {
            Files.delete(file);
            throw failure;
        }
    }

    /** A redirect is not followed, since it could lead past the allow-list. */
    private void download(ConnectorCredentials login, Path file) throws IOException {
        Flux<byte[]> body = HttpClient.newConnection()
                .proxyWithSystemProperties()
                .headers(headers ->
                        authorization(login).ifPresent(value -> headers.set(HttpHeaders.AUTHORIZATION, value)))
                .get()
                .uri(URI.create(url))
                .response((reply, content) -> reply.status().code() == 200
                        ? content.asByteArray()
                        : Mono.error(new IOException(
                                "The server answered HTTP " + reply.status().code() + ".")))
                .timeout(SILENCE);
        long bytes = 0;
        try (OutputStream out = Files.newOutputStream(file);
                Stream<byte[]> chunks = body.toStream(16)) {
            for (Iterator<byte[]> each = chunks.iterator(); each.hasNext() && bytes <= MAX_BYTES; ) {
                byte[] chunk = each.next();
                out.write(chunk);
                bytes += chunk.length;
            }
        } catch (RuntimeException failure) {
            throw new IOException(reactor.core.Exceptions.unwrap(failure).getMessage(), failure);
        }
        if (bytes > MAX_BYTES) {
            throw ApiException.tooLarge("The file is larger than the limit of 1 GB.");
        }
    }

    private static Optional<String> authorization(ConnectorCredentials login) {
        if (!login.token().isEmpty()) {
            return Optional.of("Bearer " + login.token());
        }
        return Optional.of(login)
                .filter(given -> !given.username().isEmpty())
                .map(given -> "Basic "
                        + Base64.getEncoder()
                                .encodeToString((given.username() + ":" + given.password()).getBytes(UTF_8)));
    }

    private record Lines(Path file, TableFile table, LineSource lines, Set<String> noted) implements Reading {
        @Override
        public List<String> warnings() {
            return List.copyOf(noted);
        }

        @Override
        public @Nullable SourceRow next() throws IOException {
            Line line = lines.next();
            if (line == null) {
                return null;
            }
            ObjectNode fields = Json.object();
            for (int i = 0; i < table.columns().size(); i++) {
                fields.set(table.columns().get(i), line.cell(i).toJson());
            }
            return new SourceRow("line " + line.number(), fields, null, RowKind.EXPORTED, line.problem());
        }

        @Override
        public void close() throws IOException {
            try (table;
                    lines) {
                Files.delete(file);
            }
        }
    }
}
