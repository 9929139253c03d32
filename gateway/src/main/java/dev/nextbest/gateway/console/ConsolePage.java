package dev.nextbest.gateway.console;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.nextbest.common.Secrets;
import dev.nextbest.common.identity.Access;
import dev.nextbest.common.identity.Requires;
import io.swagger.v3.oas.annotations.Hidden;
import java.io.IOException;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import org.springframework.core.io.ClassPathResource;
import org.springframework.core.io.Resource;
import org.springframework.http.CacheControl;
import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpStatus;
import org.springframework.http.MediaType;
import org.springframework.http.ResponseEntity;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.RequestHeader;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.server.ResponseStatusException;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

/** Serves the console from the class path. Its own router picks the page, so all of them are one document. */
@Hidden
@RestController
class ConsolePage {
    private static final String NONCE = "CSP_NONCE";

    /** The nonce is for the styles that the component library writes. No script may be inline. */
    private static final String POLICY = "default-src 'none'; script-src 'self'; style-src 'self' 'nonce-" + NONCE
            + "'; img-src 'self' data:; connect-src 'self'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'";

    private final String page;
    private final Map<String, Asset> assets = new HashMap<>();

    private record Asset(MediaType type, Resource plain, Resource gzipped) {}

    ConsolePage() throws IOException {
        Resource built = new ClassPathResource("console/index.html");
        this.page = (built.exists() ? built : new ClassPathResource("console-missing.html")).getContentAsString(UTF_8);
        for (Resource file : new org.springframework.core.io.support.PathMatchingResourcePatternResolver()
                .getResources("classpath*:console/assets/*")) {
            String name = requireNonNull(file.getFilename());
            org.springframework.http.MediaTypeFactory.getMediaType(name)
                    .ifPresent(type -> assets.put(
                            name, new Asset(type, file, new ClassPathResource("console/assets/" + name + ".gz"))));
        }
    }

    @GetMapping({"/", "/{section:sign-in|playground|studio|data|algorithms|ai|audit|settings}/**"})
    @Requires(Access.PUBLIC)
    Mono<ResponseEntity<String>> page() {
        return Mono.fromSupplier(Secrets::generate)
                .subscribeOn(Schedulers.boundedElastic())
                .map(nonce -> ResponseEntity.ok()
                        .contentType(new MediaType(MediaType.TEXT_HTML, UTF_8))
                        .cacheControl(CacheControl.noStore())
                        .header("Content-Security-Policy", POLICY.replace(NONCE, nonce))
                        .header("Referrer-Policy", "same-origin")
                        .body(page.replace(NONCE, nonce)));
    }

    /** A file's name holds the hash of its content, so it can be kept for good. */
    @GetMapping("/assets/{name}")
    @Requires(Access.PUBLIC)
    Mono<ResponseEntity<byte[]>> asset(
            @PathVariable String name,
            @RequestHeader(name = HttpHeaders.ACCEPT_ENCODING, defaultValue = "") String encodings) {
        Asset asset = Optional.ofNullable(assets.get(name))
                .orElseThrow(() -> new ResponseStatusException(HttpStatus.NOT_FOUND));
        return Mono.fromCallable(() -> {
                    ResponseEntity.BodyBuilder reply = ResponseEntity.ok()
                            .contentType(asset.type())
                            .varyBy(HttpHeaders.ACCEPT_ENCODING)
                            .cacheControl(
                                    CacheControl.maxAge(Duration.ofDays(365)).immutable());
                    boolean gzip = encodings.contains("gzip") && asset.gzipped().exists();
                    if (gzip) {
                        reply.header(HttpHeaders.CONTENT_ENCODING, "gzip");
                    }
                    return reply.body((gzip ? asset.gzipped() : asset.plain()).getContentAsByteArray());
                })
                .subscribeOn(Schedulers.boundedElastic());
    }
}
