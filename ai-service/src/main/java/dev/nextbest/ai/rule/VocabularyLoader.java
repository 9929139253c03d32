package dev.nextbest.ai.rule;

import dev.nextbest.ai.rule.grammar.Vocabulary;
import dev.nextbest.ai.tool.BackendClient;
import dev.nextbest.ai.tool.BackendService;
import dev.nextbest.ai.tool.EntityKind;
import dev.nextbest.common.identity.Caller;
import dev.nextbest.common.json.Binder;
import java.util.List;
import java.util.function.Function;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Mono;

/** Gathers the names that a tenant's rules can use. */
@Component
class VocabularyLoader {
    private static final int MAX_SCHEMAS = 10;

    private final BackendClient backends;

    VocabularyLoader(BackendClient backends) {
        this.backends = backends;
    }

    Mono<Vocabulary> of(Caller caller) {
        Mono<List<Vocabulary.KnownField>> fields = backends.all(caller, EntityKind.SCHEMA)
                .flatMapIterable(Function.identity())
                .take(MAX_SCHEMAS)
                .concatMap(schema -> backends.get(
                                caller,
                                BackendService.DECISIONING,
                                "/api/v1/schemas/{id}/data?limit={rows}",
                                schema.path("id").asString(),
                                Math.min(
                                        500,
                                        20_000
                                                / Math.max(
                                                        1, schema.path("fields").size())))
                        .flatMapIterable(page -> schema.path("fields")
                                .valueStream()
                                .map(field -> FieldSampler.describe(field, page.path("rows")))
                                .toList()))
                .distinct(Vocabulary.KnownField::name)
                .collectList();
        Mono<List<Vocabulary.KnownChannel>> channels = backends.all(caller, EntityKind.CHANNEL)
                .map(all -> all.stream()
                        .map(channel -> Binder.bindStored(channel, Vocabulary.KnownChannel.class))
                        .toList());
        return Mono.zip(
                        fields,
                        backends.names(caller, EntityKind.CATEGORY),
                        backends.names(caller, EntityKind.OFFER),
                        channels,
                        backends.names(caller, EntityKind.SEGMENT))
                .map(found ->
                        new Vocabulary(found.getT1(), found.getT2(), found.getT3(), found.getT4(), found.getT5()));
    }
}
