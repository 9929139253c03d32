package dev.nextbest.gateway.docs;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.nextbest.common.identity.Access;
import dev.nextbest.common.identity.Requires;
import io.swagger.v3.oas.annotations.Hidden;
import java.io.IOException;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.springframework.core.io.ClassPathResource;
import org.springframework.http.HttpStatus;
import org.springframework.http.MediaType;
import org.springframework.http.ResponseEntity;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.server.ResponseStatusException;

/** Serves Swagger UI from the class path, so that the page loads nothing from outside. */
@Hidden
@RestController
class DocsPage {
    private static final String SWAGGER_UI = "META-INF/resources/webjars/swagger-ui/";
    private static final String POLICY =
            "default-src 'self'; img-src 'self' data:; style-src 'self' 'unsafe-inline'; frame-ancestors 'none'";

    private final Map<String, ResponseEntity<byte[]>> files;

    DocsPage() throws IOException {
        String swaggerUi = SWAGGER_UI + swaggerUiVersion() + "/";
        this.files = Map.of(
                "index.html", file("docs/index.html", "text/html"),
                "start.js", file("docs/start.js", "text/javascript"),
                "swagger-ui-bundle.js", file(swaggerUi + "swagger-ui-bundle.js", "text/javascript"),
                "swagger-ui.css", file(swaggerUi + "swagger-ui.css", "text/css"));
    }

    @GetMapping({"/api/docs", "/api/docs/", "/api/docs/{name}"})
    @Requires(Access.PUBLIC)
    ResponseEntity<byte[]> get(@PathVariable(required = false) @Nullable String name) {
        return Optional.ofNullable(files.get(requireNonNullElse(name, "index.html")))
                .orElseThrow(() -> new ResponseStatusException(HttpStatus.NOT_FOUND));
    }

    private static ResponseEntity<byte[]> file(String path, String type) throws IOException {
        return ResponseEntity.ok()
                .contentType(new MediaType(MediaType.valueOf(type), UTF_8))
                .header("Content-Security-Policy", POLICY)
                .body(new ClassPathResource(path).getContentAsByteArray());
    }

    private static String swaggerUiVersion() throws IOException {
        ClassPathResource pom = new ClassPathResource("META-INF/maven/org.webjars/swagger-ui/pom.properties");
        return org.springframework.core.io.support.PropertiesLoaderUtils.loadProperties(pom)
                .getProperty("version");
    }
}
