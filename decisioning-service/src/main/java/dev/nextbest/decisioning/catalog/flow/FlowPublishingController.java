package dev.nextbest.decisioning.catalog.flow;

import static java.util.Objects.requireNonNullElse;

import dev.nextbest.common.catalog.Catalog;
import dev.nextbest.common.catalog.CatalogStore;
import dev.nextbest.common.catalog.Entity;
import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.identity.Access;
import dev.nextbest.common.identity.Caller;
import dev.nextbest.common.identity.Requires;
import dev.nextbest.common.json.Default;
import dev.nextbest.common.web.TimeRange;
import io.swagger.v3.oas.annotations.Operation;
import io.swagger.v3.oas.annotations.responses.ApiResponse;
import io.swagger.v3.oas.annotations.tags.Tag;
import jakarta.validation.constraints.Min;
import jakarta.validation.constraints.Size;
import java.util.List;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpStatus;
import org.springframework.http.ResponseEntity;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.RestController;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

@RestController
@RequestMapping("/api/v1/decision-flows")
@Tag(name = "Decision flows")
class FlowPublishingController {
    record FlowId(String id) {}

    record Publication(
            String id, @Default("") @Size(max = 2000) String notes) {}

    record Rollback(
            String id,
            @Min(1) int version,
            @Nullable @Size(max = 2000) String notes) {}

    record FlowValidation(boolean valid, List<String> errors, List<String> warnings) {}

    record FlowVersions(String flowId, List<FlowView.PublishedVersion> versions) {}

    record BaseFlow(String flowId, boolean created) {}

    private final GoalChecker goals;
    private final CatalogStore store;

    FlowPublishingController(GoalChecker goals, CatalogStore store) {
        this.goals = goals;
        this.store = store;
    }

    @PostMapping("/validate")
    @Requires(Access.VIEWER)
    @Operation(summary = "Say whether a flow's draft could be published")
    Mono<FlowValidation> validate(Caller caller, @RequestBody FlowId request) {
        return view(caller, request.id()).flatMap(flow -> {
            FlowConfig draft = flow.entity().spec().draftConfig();
            return Flux.fromIterable(draft.problems())
                    .switchIfEmpty(Mono.defer(() -> goals.problemWith(caller, draft)))
                    .collectList()
                    .map(problems -> new FlowValidation(problems.isEmpty(), problems, flow.warnings()));
        });
    }

    @PostMapping("/publish")
    @Requires(Access.EDITOR)
    @Operation(summary = "Publish a flow's draft as its next version")
    Mono<FlowView> publish(Caller caller, @RequestBody Publication request) {
        return publish(caller, request.id(), (flow, catalog) -> flow.spec().draftConfig(), request.notes());
    }

    @PostMapping("/rollback")
    @Requires(Access.ADMIN)
    @Operation(
            summary = "Publish an earlier version again",
            description = "It becomes the next version, and replaces the draft.")
    Mono<FlowView> rollBack(Caller caller, @RequestBody Rollback request) {
        String notes = requireNonNullElse(request.notes(), "Rolled back to version " + request.version());
        return publish(
                caller,
                request.id(),
                (flow, catalog) -> configOf(FlowVersion.of(flow.id(), catalog), request.version()),
                notes);
    }

    @GetMapping("/versions")
    @Requires(Access.VIEWER)
    @Operation(summary = "List a flow's published versions, oldest first")
    Mono<FlowVersions> versions(Caller caller, @RequestParam String id, TimeRange range) {
        return view(caller, id)
                .map(flow -> new FlowVersions(
                        id, range.select(flow.publishedVersions(), FlowView.PublishedVersion::publishedAt)));
    }

    @PostMapping("/ensure-base")
    @Requires(Access.EDITOR)
    @Operation(summary = "Create the flow with the key `default`, unless it exists")
    @ApiResponse(responseCode = "200", description = "It existed", useReturnTypeSchema = true)
    @ApiResponse(responseCode = "201", description = "Created", useReturnTypeSchema = true)
    Mono<ResponseEntity<BaseFlow>> ensureBase(Caller caller) {
        return store.edit(
                caller,
                edit -> FlowPublisher.standardFlow(edit.catalog())
                        .map(flow -> ResponseEntity.ok(new BaseFlow(flow.id(), false)))
                        .orElseGet(() -> ResponseEntity.status(HttpStatus.CREATED)
                                .body(new BaseFlow(
                                        FlowPublisher.createStandardFlow(edit).id(), true))));
    }

    private Mono<FlowView> view(Caller caller, String id) {
        return store.fresh(caller.tenantId())
                .map(catalog -> FlowView.of(catalog.require(DecisionFlow.class, id, false), catalog));
    }

    /** The goal is looked up before the edit, which holds the catalog's lock. */
    private Mono<FlowView> publish(
            Caller caller, String id, BiFunction<Entity<DecisionFlow>, Catalog, FlowConfig> config, String notes) {
        return store.fresh(caller.tenantId())
                .flatMap(catalog ->
                        goals.require(caller, config.apply(catalog.require(DecisionFlow.class, id, false), catalog)))
                .then(store.edit(caller, edit -> {
                    Entity<DecisionFlow> flow = edit.catalog().require(DecisionFlow.class, id, false);
                    return FlowView.of(
                            FlowPublisher.publish(edit, flow, config.apply(flow, edit.catalog()), notes),
                            edit.catalog());
                }));
    }

    private static FlowConfig configOf(List<Entity<FlowVersion>> versions, int number) {
        return versions.stream()
                .map(Entity::spec)
                .filter(version -> version.number() == number)
                .findFirst()
                .orElseThrow(() -> ApiException.notFound(
                        "The flow has no version %d; it has %d.".formatted(number, versions.size())))
                .config();
    }
}
