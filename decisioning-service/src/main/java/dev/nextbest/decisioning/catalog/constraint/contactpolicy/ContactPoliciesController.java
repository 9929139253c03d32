package dev.nextbest.decisioning.catalog.constraint.contactpolicy;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import dev.nextbest.common.catalog.AdminCatalogController;
import dev.nextbest.common.catalog.Catalog;
import dev.nextbest.common.catalog.CatalogStore;
import dev.nextbest.common.catalog.Entity;
import dev.nextbest.common.catalog.ListQuery;
import dev.nextbest.common.catalog.WithWarnings;
import dev.nextbest.common.identity.Access;
import dev.nextbest.common.identity.Caller;
import dev.nextbest.common.identity.Requires;
import dev.nextbest.common.web.Page;
import io.swagger.v3.oas.annotations.Operation;
import io.swagger.v3.oas.annotations.tags.Tag;
import java.util.List;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.RestController;
import reactor.core.publisher.Mono;

@RestController
@RequestMapping("/api/v1/contact-policies")
@Tag(name = "Contact policies")
class ContactPoliciesController extends AdminCatalogController<ContactPolicy, ContactPoliciesController.PolicyView> {
    record PolicyView(@JsonUnwrapped Entity<ContactPolicy> entity, List<String> warnings) implements WithWarnings {}

    ContactPoliciesController(CatalogStore store) {
        super(store, ContactPolicy.class, PolicyView.class);
    }

    @GetMapping
    @Requires(Access.VIEWER)
    @Operation(summary = "List, newest first")
    Mono<Page<PolicyView>> list(Caller caller, ListQuery query) {
        return pageNewestFirst(caller, query, policy -> true);
    }

    @Override
    protected PolicyView view(Entity<ContactPolicy> policy, Catalog catalog) {
        return new PolicyView(policy, policy.spec().warnings(catalog));
    }
}
