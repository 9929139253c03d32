package dev.nextbest.interaction.report.summary;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import dev.nextbest.common.catalog.AdminCatalogController;
import dev.nextbest.common.catalog.Catalog;
import dev.nextbest.common.catalog.CatalogEdit;
import dev.nextbest.common.catalog.CatalogStore;
import dev.nextbest.common.catalog.DefaultEntities;
import dev.nextbest.common.catalog.Entity;
import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.identity.Access;
import dev.nextbest.common.identity.Caller;
import dev.nextbest.common.identity.Requires;
import dev.nextbest.common.json.Binder;
import dev.nextbest.common.json.Json;
import dev.nextbest.common.web.TimeRange;
import dev.nextbest.interaction.calendar.CalendarStore;
import dev.nextbest.interaction.rollup.DailyRollup;
import io.swagger.v3.oas.annotations.Operation;
import io.swagger.v3.oas.annotations.tags.Tag;
import java.util.Comparator;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.RestController;
import reactor.core.publisher.Mono;
import tools.jackson.databind.node.ObjectNode;

@RestController
@RequestMapping("/api/v1/summary-definitions")
@Tag(name = "Summary definitions")
class SummaryDefinitionsController
        extends AdminCatalogController<SummaryDefinition, SummaryDefinitionsController.DefinitionView> {
    record DefinitionView(@JsonUnwrapped Entity<SummaryDefinition> entity) {}

    /** @param stopped true when the figures are those of the moment when the definition was deleted or made inactive */
    record SummaryData(SummaryWindow window, boolean stopped, List<SummaryReader.SummaryRow> data) {}

    private record WindowParameter(@Nullable SummaryWindow window) {}

    private final SummaryReader summaries;
    private final DailyRollup rollup;
    private final CalendarStore calendars;

    SummaryDefinitionsController(
            CatalogStore store, SummaryReader summaries, DailyRollup rollup, CalendarStore calendars) {
        super(store, SummaryDefinition.class, DefinitionView.class);
        this.summaries = summaries;
        this.rollup = rollup;
        this.calendars = calendars;
    }

    @GetMapping
    @Requires(Access.VIEWER)
    @Operation(summary = "List all: the system definition, then by name")
    Mono<List<DefinitionView>> list(Caller caller, @RequestParam(defaultValue = "false") boolean includeDeleted) {
        Comparator<SummaryDefinition> order = Comparator.comparing(SummaryDefinition::isSystem)
                .reversed()
                .thenComparing(SummaryDefinition::name, String.CASE_INSENSITIVE_ORDER);
        return seeded(caller)
                .map(catalog -> catalog.all(SummaryDefinition.class)
                        .filter(definition -> includeDeleted || definition.live())
                        .sorted(Comparator.comparing(Entity::spec, order))
                        .map(DefinitionView::new)
                        .toList());
    }

    @GetMapping("/{id}/data")
    @Requires(Access.VIEWER)
    @Operation(
            summary = "Read a summary, oldest period first",
            description = "`window` is one of the definition's, by default its first.")
    Mono<SummaryData> data(
            Caller caller,
            @PathVariable String id,
            @RequestParam(required = false) @Nullable String window,
            TimeRange range) {
        return store.fresh(caller.tenantId())
                .map(catalog -> catalog.require(SummaryDefinition.class, id, true))
                .flatMap(definition -> {
                    SummaryWindow chosen = choose(window, definition.spec());
                    return calendars
                            .current(caller.tenantId())
                            .flatMap(calendar -> summaries.read(definition, chosen, range, calendar.zone()))
                            .map(rows -> new SummaryData(chosen, !SummaryDefinition.isRunning(definition), rows));
                });
    }

    @Override
    protected Mono<Function<CatalogEdit, Entity<SummaryDefinition>>> creation(Caller caller, ObjectNode fields) {
        return seeded(caller).then(super.creation(caller, fields));
    }

    @Override
    protected Mono<Function<CatalogEdit, Entity<SummaryDefinition>>> revision(
            Caller caller, String id, ObjectNode fields) {
        boolean stops = fields.path("status")
                .stringValueOpt()
                .filter("inactive"::equalsIgnoreCase)
                .isPresent();
        return (stops ? freeze(caller, id) : Mono.<Void>empty()).then(super.revision(caller, id, fields));
    }

    @Override
    protected Mono<Void> beforeDelete(Caller caller, String id) {
        return freeze(caller, id);
    }

    @Override
    protected DefinitionView view(Entity<SummaryDefinition> definition, Catalog catalog) {
        return new DefinitionView(definition);
    }

    @Override
    protected ApiException unknownOnDelete(String message) {
        return ApiException.notFound(message);
    }

    /** Before the edit, so that no stopped definition is ever without its copy. If the edit fails, the copy goes unread. */
    private Mono<Void> freeze(Caller caller, String id) {
        return store.fresh(caller.tenantId())
                .filter(catalog -> catalog.find(SummaryDefinition.class, id)
                        .filter(SummaryDefinition::isRunning)
                        .isPresent())
                .flatMap(running -> rollup.freeze(caller.tenantId(), id));
    }

    private Mono<Catalog> seeded(Caller caller) {
        return DefaultEntities.ensure(
                store, caller, SummaryDefinition.class, edit -> edit.create(SummaryDefinition.SYSTEM));
    }

    private static SummaryWindow choose(@Nullable String window, SummaryDefinition definition) {
        SummaryWindow chosen = requireNonNullElse(
                Binder.bindInput(Json.object().put("window", window), WindowParameter.class)
                        .window(),
                definition.windows().get(0));
        if (!definition.windows().contains(chosen)) {
            throw ApiException.badRequest(
                    "window must be one of this definition's: " + Json.write(definition.windows()) + ".");
        }
        return chosen;
    }
}
