package dev.nextbest.common.catalog;

import dev.nextbest.common.event.EventSetup;
import dev.nextbest.common.web.RequestArgument;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Import;
import org.springframework.web.reactive.config.WebFluxConfigurer;
import org.springframework.web.reactive.result.method.annotation.ArgumentResolverConfigurer;

/** A catalog of the entities that the service's {@link CatalogKinds} bean names. */
@Configuration(proxyBeanMethods = false)
@Import({EventSetup.class, CatalogTable.class, CatalogStore.class, RestoreController.class, BatchesController.class})
public class CatalogSetup implements WebFluxConfigurer {
    @Override
    public void configureArgumentResolvers(ArgumentResolverConfigurer resolvers) {
        resolvers.addCustomResolver(new RequestArgument<>(
                ListQuery.class,
                exchange -> ListQuery.from(exchange.getRequest().getQueryParams())));
    }
}
