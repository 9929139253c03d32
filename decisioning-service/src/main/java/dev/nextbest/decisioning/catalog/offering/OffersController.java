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
import dev.nextbest.common.text.Text;
import dev.nextbest.common.web.Page;
import dev.nextbest.decisioning.catalog.offering.creative.Creative;
import dev.nextbest.decisioning.catalog.offering.offer.Offer;
import dev.nextbest.decisioning.catalog.schema.KnownFields;
import io.swagger.v3.oas.annotations.Operation;
import io.swagger.v3.oas.annotations.tags.Tag;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.RestController;
import reactor.core.publisher.Mono;

@RestController
@RequestMapping("/api/v1/offers")
@Tag(name = "Offers")
class OffersController extends CatalogController<Offer, OffersController.OfferView> {
    record OfferView(
            @JsonUnwrapped Entity<Offer> entity,
            List<Entity<Creative>> creatives,
            @Nullable Ref categoryRef,
            @Nullable Ref subCategoryRef,
            List<String> warnings)
            implements WithWarnings {}

    OffersController(CatalogStore store) {
        super(store, Offer.class, OfferView.class);
    }

    @GetMapping
    @Requires(Access.VIEWER)
    @Operation(summary = "List, newest first")
    Mono<Page<OfferView>> list(
            Caller caller,
            ListQuery query,
            @RequestParam(required = false) @Nullable String categoryId,
            @RequestParam(required = false) @Nullable String status) {
        return pageNewestFirst(
                caller,
                query,
                offer -> matches(categoryId, offer.categoryId()) && matches(status, Text.lower(offer.status())));
    }

    @Override
    protected OfferView view(Entity<Offer> offer, Catalog catalog) {
        return new OfferView(
                offer,
                catalog.children(offer.id(), Creative.class).toList(),
                catalog.ref(offer.spec().categoryId()),
                catalog.ref(offer.spec().subCategoryId()),
                new ArrayList<>(KnownFields.in(catalog).warnings(offer.spec().fieldsRead())));
    }
}
