package dev.nextbest.interaction.event.segment;

import dev.nextbest.common.Ids;
import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.event.Topic;
import dev.nextbest.common.identity.Caller;
import dev.nextbest.common.identity.Identity;
import dev.nextbest.common.json.JsonInput;
import dev.nextbest.common.privacy.Customer;
import dev.nextbest.common.storage.BackgroundLoop;
import dev.nextbest.common.storage.Where;
import dev.nextbest.interaction.replica.DecisioningClient;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import org.springframework.http.HttpStatus;
import org.springframework.r2dbc.core.DatabaseClient;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** Carries out Segment's identify and alias, through decisioning. */
@Component
class IdentifyCalls extends BackgroundLoop {
    private final DecisioningClient decisioning;
    private final DatabaseClient database;

    IdentifyCalls(DecisioningClient decisioning, DatabaseClient database) {
        this.decisioning = decisioning;
        this.database = database;
    }

    /** False for a message that was carried out before. */
    Mono<Boolean> apply(Caller caller, SegmentCall call) {
        JsonInput.checkStorable(call.message(), "");
        if (call.type().equals("alias")) {
            return decisioning
                    .merge(
                            caller,
                            Customer.idOf(required(call.text("userId"), "userId")),
                            required(call.visitor(), "previousId"))
                    .thenReturn(true);
        }
        Optional<String> customerId = call.text("userId").map(Customer::idOf);
        if (customerId.isEmpty()) {
            // A visitor has no profile. Segment's clients send the traits again with the userId.
            required(call.visitor(), "userId or anonymousId");
            return Mono.just(true);
        }
        UUID once = Ids.derivedFrom(
                caller.tenantId().toString(),
                call.text("messageId").orElseGet(() -> Ids.next().toString()));
        return Where.all()
                .and("once = ?", once)
                .count(database, "identify_call")
                .flatMap(seen -> seen > 0
                        ? Mono.just(false)
                        : identify(caller, customerId.get(), call)
                                .then(remember(once))
                                .thenReturn(true));
    }

    @Override
    protected Flux<?> work() {
        return Mono.delay(Duration.ofHours(1))
                .then(Where.all()
                        .and("received_at < now() - make_interval(days => ?)", (int) Topic.RETENTION.toDays())
                        .query(database, "delete from identify_call", "")
                        .then())
                .repeat();
    }

    /** On a shared computer the visitor is someone else's already. That joins nobody, and is no fault of the call. */
    private Mono<JsonNode> identify(Caller caller, String customerId, SegmentCall call) {
        Identity key = caller.identity();
        // The scope runtime includes identify, though not the route that changes a profile.
        Caller unscoped = caller.as(
                Identity.of(key.actorType(), key.actorId(), key.actorName(), key.tenantId(), key.role(), List.of()));
        ObjectNode traits = call.traits();
        return Mono.justOrEmpty(call.visitor())
                .flatMap(visitor -> decisioning.merge(caller, customerId, visitor))
                .onErrorComplete(failure ->
                        failure instanceof ApiException refusal && refusal.status() == HttpStatus.CONFLICT.value())
                .then(decisioning.changeProfile(unscoped, customerId, traits));
    }

    private Mono<Void> remember(UUID once) {
        return database.sql("insert into identify_call values (:once, now()) on conflict do nothing")
                .bind("once", once)
                .then();
    }

    private static String required(Optional<String> value, String name) {
        return value.orElseThrow(() -> ApiException.badRequest(name + " is required."));
    }
}
