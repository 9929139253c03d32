package dev.nextbest.decisioning.serving.browser;

import static java.util.Objects.requireNonNullElse;

import dev.nextbest.common.catalog.Catalog;
import dev.nextbest.common.catalog.Entity;
import dev.nextbest.common.catalog.EntityReviewer;
import dev.nextbest.common.condition.Comparison;
import dev.nextbest.common.condition.FieldPath;
import dev.nextbest.common.condition.HasComparisons;
import dev.nextbest.common.condition.ReadsFields;
import dev.nextbest.common.identity.Access;
import dev.nextbest.common.identity.Requires;
import dev.nextbest.common.storage.Where;
import dev.nextbest.common.text.Text;
import dev.nextbest.common.web.BrowserRequests;
import io.swagger.v3.oas.annotations.Hidden;
import java.time.Clock;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.springframework.r2dbc.core.DatabaseClient;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.RestController;
import reactor.core.publisher.Mono;

/** Warns of a rule that reads the request's context while the tenant has a browser key. The gateway tells it of those keys. */
@Hidden
@RestController
class ContextReviewer implements EntityReviewer {
    private static final Instant NEVER = Instant.parse("9999-01-01T00:00:00Z");

    private final DatabaseClient database;
    private final Clock clock;

    ContextReviewer(DatabaseClient database, Clock clock) {
        this.database = database;
        this.clock = clock;
    }

    @PostMapping(BrowserRequests.KEYS_PATH)
    @Requires(Access.SERVICE)
    Mono<Map<String, Boolean>> note(@RequestBody BrowserRequests.KeyNotice key) {
        return database.sql(
                        "insert into browser_key values (:tenant, :id, :until) on conflict (tenant_id, id) do update set valid_until = excluded.valid_until")
                .bind("tenant", key.tenantId())
                .bind("id", key.keyId())
                .bind("until", requireNonNullElse(key.validUntil(), NEVER))
                .then()
                .thenReturn(Map.of("noted", true));
    }

    @Override
    public Mono<List<String>> warningsAbout(Entity<?> entity, Catalog catalog) {
        if (!(entity.spec() instanceof HasComparisons rule)) {
            return Mono.just(List.of());
        }
        List<String> warnings = Stream.concat(
                        rule.comparisons().map(Comparison::field),
                        rule instanceof ReadsFields reader ? reader.fieldsRead() : Stream.empty())
                .filter(field -> field.source() == FieldPath.Source.CONTEXT)
                .map(field ->
                        "%s is read from the request's context, which anyone with your browser key can set. Do not rely on it to keep an offer from somebody."
                                .formatted(Text.quote(field.written())))
                .distinct()
                .toList();
        return warnings.isEmpty()
                ? Mono.just(warnings)
                : Where.tenant(entity.tenantId())
                        .and("valid_until > ?", clock.instant())
                        .count(database, "browser_key")
                        .map(keys -> keys == 0 ? List.of() : warnings);
    }
}
