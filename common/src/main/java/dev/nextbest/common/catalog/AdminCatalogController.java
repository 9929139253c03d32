package dev.nextbest.common.catalog;

import dev.nextbest.common.identity.Access;
import dev.nextbest.common.identity.Caller;
import dev.nextbest.common.identity.Requires;
import dev.nextbest.common.web.Draft;
import dev.nextbest.common.web.Patch;
import reactor.core.publisher.Mono;

/** A catalog collection that everyone may read and only admins may change. */
public abstract class AdminCatalogController<T extends Spec, V> extends CatalogController<T, V> {
    protected AdminCatalogController(CatalogStore store, Class<T> type, Class<?> viewType) {
        super(store, type, viewType);
    }

    @Override
    @Requires(Access.ADMIN)
    public Mono<V> create(Caller caller, Draft<T> body) {
        return super.create(caller, body);
    }

    @Override
    @Requires(Access.ADMIN)
    public Mono<V> update(Caller caller, Patch<T> body) {
        return super.update(caller, body);
    }

    @Override
    @Requires(Access.ADMIN)
    public Mono<Deleted> delete(Caller caller, String id) {
        return super.delete(caller, id);
    }
}
