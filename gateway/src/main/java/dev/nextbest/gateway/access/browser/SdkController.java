package dev.nextbest.gateway.access.browser;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.nextbest.common.Sha256;
import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.identity.Access;
import dev.nextbest.common.identity.Requires;
import io.swagger.v3.oas.annotations.Hidden;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.time.Duration;
import java.util.HexFormat;
import java.util.zip.GZIPOutputStream;
import org.springframework.core.io.ClassPathResource;
import org.springframework.core.io.Resource;
import org.springframework.http.CacheControl;
import org.springframework.http.HttpHeaders;
import org.springframework.http.MediaType;
import org.springframework.http.ResponseEntity;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RequestHeader;
import org.springframework.web.bind.annotation.RestController;

/** Serves the browser SDK from the class path. Its address never changes, so browsers ask again after a few minutes. */
@Hidden
@RestController
class SdkController {
    private final byte[] script;
    private final byte[] gzipped;
    private final String tag;

    SdkController() throws IOException {
        Resource built = new ClassPathResource("sdk/nextbest.js");
        this.script = built.exists() ? built.getContentAsByteArray() : new byte[0];
        this.gzipped = gzip(script);
        this.tag = "W/\"" + HexFormat.of().formatHex(Sha256.of(script)) + "\"";
    }

    @GetMapping("/sdk/nextbest.js")
    @Requires(Access.PUBLIC)
    ResponseEntity<byte[]> script(
            @RequestHeader(name = HttpHeaders.ACCEPT_ENCODING, defaultValue = "") String encodings) {
        if (script.length == 0) {
            throw ApiException.notFound(
                    "The SDK was left out of this build. Building it needs Node.js 20.19 or newer.");
        }
        ResponseEntity.BodyBuilder reply = ResponseEntity.ok()
                .contentType(new MediaType("text", "javascript", UTF_8))
                .eTag(tag)
                .varyBy(HttpHeaders.ACCEPT_ENCODING)
                .cacheControl(
                        CacheControl.maxAge(Duration.ofMinutes(5)).cachePublic().staleIfError(Duration.ofDays(1)))
                .header(HttpHeaders.ACCESS_CONTROL_ALLOW_ORIGIN, "*")
                .header("Cross-Origin-Resource-Policy", "cross-origin");
        return encodings.contains("gzip")
                ? reply.header(HttpHeaders.CONTENT_ENCODING, "gzip").body(gzipped)
                : reply.body(script);
    }

    private static byte[] gzip(byte[] plain) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (OutputStream out = new GZIPOutputStream(bytes)) {
            out.write(plain);
        }
        return bytes.toByteArray();
    }
}
