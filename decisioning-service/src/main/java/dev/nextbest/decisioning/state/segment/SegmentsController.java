package dev.nextbest.decisioning.state.segment;

import static java.util.Objects.requireNonNull;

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
import dev.nextbest.common.json.Json;
import dev.nextbest.common.web.Page;
import dev.nextbest.common.web.Patch;
import dev.nextbest.decisioning.catalog.schema.DataSchema;
import dev.nextbest.decisioning.catalog.schema.KnownFields;
import dev.nextbest.decisioning.catalog.segment.Segment;
import io.swagger.v3.oas.annotations.Operation;
import io.swagger.v3.oas.annotations.tags.Tag;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.RestController;
import reactor.core.publisher.Mono;
import tools.jackson.databind.node.ObjectNode;

/** Counting takes long, so it happens before the edit, which holds the tenant's lock. */
@RestController
@RequestMapping("/api/v1/segments")
@Tag(name = "Segments")
class SegmentsController extends CatalogController<Segment, SegmentsController.SegmentView> {
    record SegmentView(@JsonUnwrapped Entity<Segment> entity, String baseSchemaName, List<String> warnings)
            implements WithWarnings {}

    private final SegmentCounter counter;

    SegmentsController(CatalogStore store, SegmentCounter counter) {
        super(store, Segment.class, SegmentView.class);
        this.counter = counter;
    }

    @GetMapping
    @Requires(Access.VIEWER)
    @Operation(summary = "List, newest first")
    Mono<Page<SegmentView>> list(Caller caller, ListQuery query) {
        return pageNewestFirst(caller, query, segment -> true);
    }

    @Override
    protected Mono<Function<CatalogEdit, Entity<Segment>>> creation(Caller caller, ObjectNode fields) {
        return store.fresh(caller.tenantId())
                .flatMap(catalog -> counter.count(input.create(fields), catalog))
                .map(counted -> edit -> edit.create(counted));
    }

    @PostMapping("/{id}")
    @Requires(Access.EDITOR)
    @Operation(summary = "Count the segment again", description = "`action` must be `refresh`.")
    Mono<SegmentView> refresh(
            Caller caller, @PathVariable String id, @RequestParam(defaultValue = "refresh") String action) {
        if (!action.equals("refresh")) {
            throw ApiException.badRequest("action must be refresh.");
        }
        return update(caller, new Patch<>(Json.object().put("id", id)));
    }

    @Override
    protected SegmentView view(Entity<Segment> segment, Catalog catalog) {
        return new SegmentView(
                segment,
                catalog.require(DataSchema.class, segment.spec().baseSchemaId(), true)
                        .spec()
                        .name(),
                new ArrayList<>(KnownFields.in(catalog)
                        .warnings(segment.spec().criterion().fields())));
    }

    @Override
    protected Mono<Function<CatalogEdit, Entity<Segment>>> revision(Caller caller, String id, ObjectNode changes) {
        return store.fresh(caller.tenantId())
                .flatMap(catalog ->
                        counter.count(input.update(catalog.require(Segment.class, id, false), changes), catalog))
                .map(counted -> edit -> {
                    Entity<Segment> before = edit.catalog().require(Segment.class, id, false);
                    Segment changed = input.update(before, changes);
                    if (!changed.filters().equals(counted.filters())
                            || !changed.parents().equals(counted.parents())) {
                        throw ApiException.conflict(
                                "The segment's filters changed while it was being counted. Try again.");
                    }
                    return edit.update(
                            before,
                            changed.counted(counted.customerCount(), requireNonNull(counted.lastRefreshedAt())));
                });
    }
}
