package dev.nextbest.decisioning.catalog.offering;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import dev.nextbest.common.catalog.Catalog;
import dev.nextbest.common.catalog.CatalogController;
import dev.nextbest.common.catalog.CatalogStore;
import dev.nextbest.common.catalog.Entity;
import dev.nextbest.common.catalog.ListQuery;
import dev.nextbest.common.catalog.Ref;
import dev.nextbest.common.catalog.WithWarnings;
import dev.nextbest.common.identity.Access;
import dev.nextbest.common.identity.Caller;
import dev.nextbest.common.identity.Requires;
import dev.nextbest.common.web.Page;
import dev.nextbest.decisioning.catalog.offering.channel.Placement;
import dev.nextbest.decisioning.catalog.schema.KnownFields;
import io.swagger.v3.oas.annotations.Operation;
import io.swagger.v3.oas.annotations.tags.Tag;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.RestController;
import reactor.core.publisher.Mono;

@RestController
@RequestMapping("/api/v1/placements")
@Tag(name = "Placements")
class PlacementsController extends CatalogController<Placement, PlacementsController.PlacementView> {
    record PlacementView(
            @JsonUnwrapped Entity<Placement> entity,
            @Nullable Ref channel,
            List<String> warnings) implements WithWarnings {}

    PlacementsController(CatalogStore store) {
        super(store, Placement.class, PlacementView.class);
    }

    @GetMapping
    @Requires(Access.VIEWER)
    @Operation(summary = "List, by name")
    Mono<Page<PlacementView>> list(
            Caller caller, ListQuery query, @RequestParam(required = false) @Nullable String channelId) {
        Comparator<Placement> byName = Comparator.comparing(Placement::name, String.CASE_INSENSITIVE_ORDER);
        return page(caller, query, placement -> matches(channelId, placement.channelId()), byName);
    }

    @Override
    protected PlacementView view(Entity<Placement> placement, Catalog catalog) {
        return new PlacementView(
                placement,
                catalog.ref(placement.spec().channelId()),
                new ArrayList<>(
                        KnownFields.in(catalog).warnings(placement.spec().fieldsRead())));
    }
}
