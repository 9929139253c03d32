package dev.nextbest.decisioning.catalog.flow;

import dev.nextbest.common.Ids;
import dev.nextbest.common.ServiceSettings;
import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.identity.Caller;
import dev.nextbest.common.text.Text;
import dev.nextbest.common.web.ServiceClient;
import java.net.URI;
import org.springframework.http.HttpMethod;
import org.springframework.http.HttpStatus;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Mono;

/** Asks the interaction service, which owns the goals, about the one that a flow aims at. */
@Component
class GoalChecker {
    private final ServiceClient interaction;

    GoalChecker(ServiceClient.Factory clients, ServiceSettings settings) {
        this.interaction = clients.to("interaction", settings.interactionUrl());
    }

    /** Empty if the config names no goal, or one that exists. */
    Mono<String> problemWith(Caller caller, FlowConfig config) {
        String goalId = config.oneOrDefault(NodeConfigs.Score.class).goalId();
        if (goalId == null) {
            return Mono.empty();
        }
        Mono<String> missing = Mono.just(
                "score: there is no goal with the id %s. GET /goals lists them.".formatted(Text.quote(goalId)));
        return Ids.parse(goalId).isEmpty()
                ? missing
                : interaction
                        .sendAs(caller, HttpMethod.GET, URI.create("/api/v1/goals/" + goalId), null)
                        .flatMap(goal -> goal.path("id").asString().equals(goalId) ? Mono.empty() : missing)
                        .onErrorResume(
                                ApiException.class,
                                refusal -> refusal.status() == HttpStatus.NOT_FOUND.value()
                                        ? missing
                                        : Mono.error(refusal));
    }

    /** Fails with a 400 for a goal that does not exist. */
    Mono<Void> require(Caller caller, FlowConfig config) {
        return problemWith(caller, config)
                .flatMap(problem -> Mono.error(ApiException.badRequest("The flow cannot be published. " + problem)));
    }
}
