package dev.nextbest.common.catalog;

import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.identity.Access;
import dev.nextbest.common.identity.Caller;
import dev.nextbest.common.identity.Requires;
import dev.nextbest.common.text.Text;
import io.swagger.v3.oas.annotations.Operation;
import io.swagger.v3.oas.annotations.tags.Tag;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.RestController;
import reactor.core.publisher.Mono;

/** Brings back a deleted entity. The gateway picks the service by {@code entityType}. */
@RestController
@Tag(name = "Restore")
class RestoreController {
    record Restored(boolean restored, String entityType, String id, int version) {}

    private final CatalogStore store;
    private final CatalogKinds kinds;

    RestoreController(CatalogStore store, CatalogKinds kinds) {
        this.store = store;
        this.kinds = kinds;
    }

    @PostMapping("/api/v1/restore")
    @Requires(Access.ADMIN)
    @Operation(
            summary = "Restore a deleted entity",
            description = "`entityType` is the entity's name in the singular, such as offer, subCategory or"
                    + " contactPolicy. What was deleted along with it stays deleted.")
    Mono<Restored> post(Caller caller, @RequestParam String entityType, @RequestParam String id) {
        Class<? extends Spec> type = kinds.named(entityType)
                .orElseThrow(() -> ApiException.badRequest(
                        "entityType %s is not known. Use the entity's name in the singular, such as offer or subCategory."
                                .formatted(Text.quote(entityType))));
        return store.edit(caller, edit -> {
            Entity<?> entity = edit.catalog()
                    .find(type, id)
                    .orElseThrow(() -> ApiException.badRequest(Catalog.notFound(type, id)));
            return new Restored(true, entityType, id, edit.restore(entity).version());
        });
    }
}
