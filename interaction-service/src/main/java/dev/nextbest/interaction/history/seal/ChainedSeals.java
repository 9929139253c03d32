package dev.nextbest.interaction.history.seal;

import dev.nextbest.common.ServiceSettings;
import dev.nextbest.common.json.Binder;
import dev.nextbest.common.web.ServiceClient;
import java.time.Duration;
import java.util.Collection;
import java.util.UUID;
import java.util.stream.Collectors;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import tools.jackson.databind.JsonNode;

/** Reads seals back from the audit log. This service's own copies prove nothing, being in the database that is checked. */
@Component
class ChainedSeals {

    private static final String PATH = "/internal/tenants/{tenant}/audit/" + Seal.ENTITY_TYPE;
    private static final Duration PAUSE = Duration.ofMillis(100);
    private static final int LOOKS = 30;

    private final ServiceClient audit;

    ChainedSeals(ServiceClient.Factory clients, ServiceSettings settings) {
        this.audit = clients.to("audit", settings.auditUrl());
    }

    /** Waits a moment for the seal with this number, which may be on its way there. */
    Mono<Seal> newest(UUID tenantId, long expected) {
        Mono<Seal> look = read(audit.get(PATH + "/newest", tenantId)).last(Seal.NONE);
        return look.concatWith(Mono.delay(PAUSE).then(look).repeat(LOOKS))
                .takeUntil(seal -> seal.number() >= expected)
                .last();
    }

    /** Without those that the audit log's retention has removed. */
    Flux<Seal> numbered(UUID tenantId, Collection<Long> numbers) {
        return numbers.isEmpty()
                ? Flux.empty()
                : read(audit.get(
                        PATH + "?ids={ids}",
                        tenantId,
                        numbers.stream().map(String::valueOf).collect(Collectors.joining(","))));
    }

    private static Flux<Seal> read(Mono<JsonNode> states) {
        return states.flatMapIterable(JsonNode::values).map(state -> Binder.bindStored(state, Seal.class));
    }
}
