package dev.nextbest.gateway.routing;

import dev.nextbest.common.identity.IdentityTokens;
import dev.nextbest.gateway.GatewaySettings;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.beans.factory.support.BeanDefinitionRegistry;
import org.springframework.beans.factory.support.BeanDefinitionRegistryPostProcessor;
import org.springframework.cloud.gateway.filter.headers.HttpHeadersFilter;
import org.springframework.context.annotation.Bean;
import org.springframework.stereotype.Component;

/** Takes the place of Spring Cloud's seven header filters, each of which copies all the headers of every request. */
@Component
class Forwarding implements BeanDefinitionRegistryPostProcessor {

    @Override
    public void postProcessBeanDefinitionRegistry(BeanDefinitionRegistry beans) {
        for (String name : ((ListableBeanFactory) beans).getBeanNamesForType(HttpHeadersFilter.class, true, false)) {
            if (String.valueOf(beans.getBeanDefinition(name).getFactoryBeanName())
                    .startsWith("org.springframework.cloud.")) {
                beans.removeBeanDefinition(name);
            }
        }
    }

    @Bean
    static HttpHeadersFilter requestHeaders(IdentityTokens tokens, GatewaySettings settings) {
        return new ForwardedHeaders(tokens, settings);
    }

    @Bean
    static HttpHeadersFilter replyHeaders() {
        return ForwardedHeaders.ofReplies();
    }
}
