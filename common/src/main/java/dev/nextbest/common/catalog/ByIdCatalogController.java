package dev.nextbest.common.catalog;

import dev.nextbest.common.identity.Access;
import dev.nextbest.common.identity.Caller;
import dev.nextbest.common.identity.Requires;
import dev.nextbest.common.web.Draft;
import dev.nextbest.common.web.Patch;
import io.swagger.v3.oas.annotations.Operation;
import org.springframework.http.HttpStatus;
import org.springframework.web.bind.annotation.DeleteMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PutMapping;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.ResponseStatus;
import reactor.core.publisher.Mono;

/** A catalog collection whose entities can also be changed and deleted at their own path. */
public abstract class ByIdCatalogController<T extends Spec, V> extends CatalogController<T, V> {
    private final Class<T> type;

    protected ByIdCatalogController(CatalogStore store, Class<T> type, Class<?> viewType) {
        super(store, type, viewType);
        this.type = type;
    }

    @PutMapping("/{id}")
    @Requires(Access.EDITOR)
    @Operation(summary = "Change the given fields")
    public Mono<V> updateById(Caller caller, @PathVariable String id, @RequestBody Draft<T> body) {
        return update(caller, new Patch<>(body.fields().put("id", id)));
    }

    @DeleteMapping("/{id}")
    @ResponseStatus(HttpStatus.NO_CONTENT)
    @Requires(Access.EDITOR)
    @Operation(summary = "Delete", description = "`POST /restore` undoes it.")
    public Mono<Void> deleteById(Caller caller, @PathVariable String id) {
        return store.edit(caller, edit -> edit.delete(edit.catalog().require(type, id, false)))
                .then();
    }
}
