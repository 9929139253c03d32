package dev.nextbest.interaction;

import dev.nextbest.common.ServiceLauncher;
import dev.nextbest.common.catalog.CatalogKinds;
import dev.nextbest.common.catalog.CatalogSetup;
import dev.nextbest.common.privacy.CustomerDataController;
import dev.nextbest.common.web.SignedIdentityFilter;
import dev.nextbest.common.web.WebSetup;
import dev.nextbest.common.web.openapi.OpenApiSetup;
import dev.nextbest.interaction.goal.Goal;
import dev.nextbest.interaction.outcometype.OutcomeType;
import dev.nextbest.interaction.report.summary.SummaryDefinition;
import java.util.List;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Import;

/** Records what happened to each recommendation. */
@SpringBootApplication(proxyBeanMethods = false)
@Import({
    WebSetup.class,
    OpenApiSetup.class,
    SignedIdentityFilter.class,
    CustomerDataController.class,
    CatalogSetup.class
})
public final class InteractionApplication {
    private InteractionApplication() {}

    public static SpringApplication create() {
        return ServiceLauncher.application(InteractionApplication.class, "interaction");
    }

    public static void main(String[] arguments) {
        create().run(arguments);
    }

    @Bean
    static CatalogKinds catalogKinds() {
        return new CatalogKinds(List.of(OutcomeType.class, SummaryDefinition.class, Goal.class), false);
    }
}
