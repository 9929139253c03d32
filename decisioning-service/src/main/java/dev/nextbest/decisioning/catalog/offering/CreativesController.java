package dev.nextbest.decisioning.catalog.offering;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import dev.nextbest.common.catalog.Catalog;
import dev.nextbest.common.catalog.CatalogController;
import dev.nextbest.common.catalog.CatalogStore;
import dev.nextbest.common.catalog.Entity;
import dev.nextbest.common.catalog.ListQuery;
import dev.nextbest.common.catalog.Ref;
import dev.nextbest.common.identity.Access;
import dev.nextbest.common.identity.Caller;
import dev.nextbest.common.identity.Requires;
import dev.nextbest.common.web.Page;
import dev.nextbest.decisioning.catalog.offering.creative.Creative;
import io.swagger.v3.oas.annotations.Operation;
import io.swagger.v3.oas.annotations.tags.Tag;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.RestController;
import reactor.core.publisher.Mono;

@RestController
@RequestMapping("/api/v1/creatives")
@Tag(name = "Creatives")
class CreativesController extends CatalogController<Creative, CreativesController.CreativeView> {
    record CreativeView(
            @JsonUnwrapped Entity<Creative> entity,
            @Nullable Ref offer,
            @Nullable Ref channel,
            @Nullable Ref placement,
            List<String> warnings) {}

    CreativesController(CatalogStore store) {
        super(store, Creative.class, CreativeView.class);
    }

    @GetMapping
    @Requires(Access.VIEWER)
    @Operation(summary = "List, newest first")
    Mono<Page<CreativeView>> list(
            Caller caller,
            ListQuery query,
            @RequestParam(required = false) @Nullable String offerId,
            @RequestParam(required = false) @Nullable String channelId) {
        return pageNewestFirst(
                caller,
                query,
                creative -> matches(offerId, creative.offerId()) && matches(channelId, creative.channelId()));
    }

    @Override
    protected CreativeView view(Entity<Creative> creative, Catalog catalog) {
        Creative spec = creative.spec();
        return new CreativeView(
                creative,
                catalog.ref(spec.offerId()),
                catalog.ref(spec.channelId()),
                catalog.ref(spec.placementId()),
                CreativeWarnings.of(spec, catalog));
    }
}
