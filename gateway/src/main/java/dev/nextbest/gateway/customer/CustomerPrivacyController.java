package dev.nextbest.gateway.customer;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.identity.Access;
import dev.nextbest.common.identity.Caller;
import dev.nextbest.common.identity.Requires;
import dev.nextbest.common.json.Json;
import dev.nextbest.common.privacy.Customer;
import dev.nextbest.common.privacy.CustomerDataController;
import dev.nextbest.common.privacy.Visitor;
import dev.nextbest.common.text.Text;
import dev.nextbest.common.text.Timestamps;
import dev.nextbest.common.web.Downloads;
import dev.nextbest.gateway.routing.RoutedService;
import dev.nextbest.gateway.routing.ServiceClients;
import io.swagger.v3.oas.annotations.Operation;
import io.swagger.v3.oas.annotations.media.Content;
import io.swagger.v3.oas.annotations.media.Schema;
import io.swagger.v3.oas.annotations.responses.ApiResponse;
import io.swagger.v3.oas.annotations.tags.Tag;
import java.time.Clock;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.springframework.http.MediaType;
import org.springframework.http.ResponseEntity;
import org.springframework.http.server.reactive.ServerHttpRequest;
import org.springframework.web.bind.annotation.DeleteMapping;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.RestController;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import tools.jackson.databind.JsonNode;

/** Exports or erases one customer in every service that holds something about them. The audit log holds nothing. */
@RestController
@RequestMapping("/api/v1")
@Tag(name = "Customers")
class CustomerPrivacyController {
    /** Decisioning first, since interaction asks it about a recommendation that it does not know. */
    private static final List<RoutedService> HOLDERS =
            List.of(RoutedService.DECISIONING, RoutedService.INTERACTION, RoutedService.AI);

    /** @param erased how many records of each kind went */
    record CustomerErasure(String customerId, Map<String, Long> erased) {}

    /** @param answer the first page of its records, or the count of those that were erased */
    private record Section(RoutedService service, String kind, JsonNode answer) {}

    private final ServiceClients services;
    private final Clock clock;

    CustomerPrivacyController(ServiceClients services, Clock clock) {
        this.services = services;
        this.clock = clock;
    }

    @GetMapping("/customers/{id}/export")
    @Requires(Access.ADMIN)
    @Operation(
            summary = "Download all that is stored about a customer",
            description = "`{customerId, exportedAt}` and a list for each kind of record.")
    @ApiResponse(
            responseCode = "200",
            description = "OK",
            content =
                    @Content(
                            schema =
                                    @Schema(
                                            type = "object",
                                            additionalProperties = Schema.AdditionalPropertiesValue.TRUE)))
    Mono<ResponseEntity<Flux<byte[]>>> export(Caller caller, @PathVariable("id") String given) {
        String id = Customer.idOf(given);
        return wanted(caller, id, false).flatMap(wanted -> download(caller, wanted));
    }

    @GetMapping("/visitors/{id}/export")
    @Requires(Access.ADMIN)
    @Operation(
            summary = "Download all that is stored about a visitor",
            description =
                    "As for a customer, with `anonymousId`. What a merge has given to a customer is in that customer's export.")
    @ApiResponse(
            responseCode = "200",
            description = "OK",
            content =
                    @Content(
                            schema =
                                    @Schema(
                                            type = "object",
                                            additionalProperties = Schema.AdditionalPropertiesValue.TRUE)))
    Mono<ResponseEntity<Flux<byte[]>>> exportVisitor(Caller caller, @PathVariable("id") String anonymousId) {
        return wanted(caller, Visitor.keyOf(anonymousId), false).flatMap(wanted -> download(caller, wanted));
    }

    private Mono<ResponseEntity<Flux<byte[]>>> download(Caller caller, CustomerDataController.Wanted wanted) {
        boolean visitor = Visitor.isKey(wanted.customerId());
        String id = requireNonNullElse(Visitor.anonymousIdIn(wanted.customerId()), wanted.customerId());
        return inEveryService(caller, CustomerDataController.READ_PATH, wanted)
                .collectList()
                .filter(sections ->
                        sections.stream().anyMatch(section -> !section.answer().isEmpty()))
                .switchIfEmpty(Mono.error(() -> ApiException.notFound(
                        "Nothing is known of the %s %s.".formatted(visitor ? "visitor" : "customer", Text.quote(id)))))
                .map(sections -> Downloads.of(
                        "customer.json",
                        MediaType.APPLICATION_JSON,
                        Flux.fromIterable(sections)
                                .concatMap(section -> write(caller, wanted, section), 0)
                                .startWith("{\"%s\":%s,\"exportedAt\":%s"
                                        .formatted(
                                                visitor ? "anonymousId" : "customerId",
                                                Json.write(id),
                                                Json.write(Timestamps.now(clock))))
                                .concatWithValues("}")
                                .map(text -> text.getBytes(UTF_8))));
    }

    @DeleteMapping("/customers/{id}")
    @Requires(Access.ADMIN)
    @Operation(
            summary = "Erase a customer in all services",
            description =
                    "It cannot be undone. With `keepOptOuts`, their opt-outs stay, under a keyed hash of the id. After a 503 some of their data may be left: send it again.")
    Mono<CustomerErasure> erase(
            Caller caller,
            @PathVariable("id") String given,
            @RequestParam(defaultValue = "false") boolean keepOptOuts,
            ServerHttpRequest request) {
        return eraseEverywhere(caller, Customer.idOf(given), keepOptOuts, request);
    }

    @DeleteMapping("/visitors/{id}")
    @Requires(Access.ADMIN)
    @Operation(
            summary = "Erase a visitor in all services",
            description = "As for a customer. What a merge has given to a customer stays theirs.")
    Mono<CustomerErasure> eraseVisitor(
            Caller caller,
            @PathVariable("id") String anonymousId,
            @RequestParam(defaultValue = "false") boolean keepOptOuts,
            ServerHttpRequest request) {
        return eraseEverywhere(caller, Visitor.keyOf(anonymousId), keepOptOuts, request);
    }

    private Mono<CustomerErasure> eraseEverywhere(
            Caller caller, String id, boolean keepOptOuts, ServerHttpRequest request) {
        // Elsewhere an unknown parameter does no harm. Here it may be a dryRun.
        if (!Set.of("keepOptOuts").containsAll(request.getQueryParams().keySet())) {
            throw ApiException.badRequest(
                    "Erasure takes no parameters but keepOptOuts, and has no dry run. The customer's export shows what would go.");
        }
        return wanted(caller, id, keepOptOuts)
                .flatMapMany(wanted -> inEveryService(caller, CustomerDataController.ERASE_PATH, wanted))
                .collectMap(Section::kind, section -> section.answer().asLong(), LinkedHashMap::new)
                .map(counts -> new CustomerErasure(Visitor.customerIdIn(id), counts));
    }

    /** A replica of the release before has no such route, and knows no other spellings. */
    private Mono<CustomerDataController.Wanted> wanted(Caller caller, String id, boolean keepOptOuts) {
        return services.postAs(
                        caller,
                        RoutedService.DECISIONING,
                        CustomerDataController.SPELLINGS_PATH,
                        new CustomerDataController.Wanted(id, null, 0, List.of(), false))
                .map(spellings -> spellings
                        .valueStream()
                        .map(JsonNode::asString)
                        .filter(other -> !other.equals(id))
                        .toList())
                .onErrorReturn(failure -> failure instanceof ApiException refusal && refusal.status() == 404, List.of())
                .map(others -> new CustomerDataController.Wanted(id, null, 0, others, keepOptOuts));
    }

    private Flux<Section> inEveryService(Caller caller, String path, CustomerDataController.Wanted wanted) {
        return Flux.fromIterable(HOLDERS)
                .concatMap(service -> services.postAs(caller, service, path, wanted)
                        .flatMapIterable(JsonNode::properties)
                        .map(kind -> new Section(service, kind.getKey(), kind.getValue())));
    }

    private Flux<String> write(Caller caller, CustomerDataController.Wanted wanted, Section section) {
        return Mono.just(Map.entry(0L, section.answer()))
                .expand(page -> page.getValue().size() < CustomerDataController.PAGE
                        ? Mono.empty()
                        : pageAt(caller, wanted, section, page.getKey() + CustomerDataController.PAGE))
                .concatMapIterable(page -> page.getValue().values(), 1)
                .index((position, record) -> (position == 0 ? "" : ",") + Json.write(record))
                .startWith("," + Json.write(section.kind()) + ":[")
                .concatWithValues("]");
    }

    private Mono<Map.Entry<Long, JsonNode>> pageAt(
            Caller caller, CustomerDataController.Wanted wanted, Section section, long offset) {
        return services.postAs(
                        caller,
                        section.service(),
                        CustomerDataController.READ_PATH,
                        wanted.page(section.kind(), offset))
                .map(reply -> Map.entry(offset, reply.path(section.kind())));
    }
}
