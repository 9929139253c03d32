package dev.nextbest.interaction.goal;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import dev.nextbest.common.catalog.Catalog;
import dev.nextbest.common.catalog.CatalogController;
import dev.nextbest.common.catalog.CatalogEdit;
import dev.nextbest.common.catalog.CatalogStore;
import dev.nextbest.common.catalog.Entity;
import dev.nextbest.common.catalog.ListQuery;
import dev.nextbest.common.catalog.WithWarnings;
import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.identity.Access;
import dev.nextbest.common.identity.Caller;
import dev.nextbest.common.identity.Requires;
import dev.nextbest.common.text.Text;
import dev.nextbest.common.web.Page;
import dev.nextbest.interaction.replica.CatalogReplica;
import dev.nextbest.interaction.replica.KnownEntity;
import io.swagger.v3.oas.annotations.Operation;
import io.swagger.v3.oas.annotations.tags.Tag;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.RestController;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

@RestController
@RequestMapping("/api/v1/goals")
@Tag(
        name = "Goals",
        description = "A goal counts the events that arrive while it is active. `GET /reports/goals` has the results.")
class GoalsController extends CatalogController<Goal, GoalsController.GoalView> {
    record GoalView(@JsonUnwrapped Entity<Goal> entity, List<String> warnings) implements WithWarnings {}

    private final CatalogReplica offers;

    GoalsController(CatalogStore store, CatalogReplica offers) {
        super(store, Goal.class, GoalView.class);
        this.offers = offers;
    }

    @GetMapping
    @Requires(Access.VIEWER)
    @Operation(summary = "List, newest first")
    Mono<Page<GoalView>> list(Caller caller, ListQuery query) {
        return pageNewestFirst(caller, query, goal -> true);
    }

    @Override
    protected Mono<Function<CatalogEdit, Entity<Goal>>> creation(Caller caller, ObjectNode fields) {
        return requireOffers(caller, fields).then(super.creation(caller, fields));
    }

    @Override
    protected Mono<Function<CatalogEdit, Entity<Goal>>> revision(Caller caller, String id, ObjectNode fields) {
        return requireOffers(caller, fields).then(super.revision(caller, id, fields));
    }

    @Override
    protected GoalView view(Entity<Goal> goal, Catalog catalog) {
        List<String> warnings = new ArrayList<>();
        if (goal.spec().acceptBrowserEvents() && goal.spec().valueProperty() != null) {
            warnings.add("An event from a browser converts without a value. Send purchases from your own server.");
        }
        return new GoalView(goal, warnings);
    }

    /** A list of another shape is left to the binding, which says what is wrong with it. */
    private Mono<Void> requireOffers(Caller caller, ObjectNode fields) {
        return Flux.fromIterable(fields.path("offerIds").values())
                .take(Page.MAX_LIMIT)
                .filter(JsonNode::isString)
                .map(JsonNode::asString)
                .concatMap(id -> offers.find(caller.tenantId(), KnownEntity.Kind.OFFER, id)
                        .switchIfEmpty(Mono.error(() -> ApiException.badRequest(
                                "offerIds: there is no offer with the id %s.".formatted(Text.quote(id))))))
                .then();
    }
}
