package dev.nextbest.decisioning;

import dev.nextbest.common.AllowedHosts;
import dev.nextbest.common.ServiceLauncher;
import dev.nextbest.common.catalog.CatalogKinds;
import dev.nextbest.common.catalog.CatalogSetup;
import dev.nextbest.common.job.JobSetup;
import dev.nextbest.common.privacy.CustomerDataController;
import dev.nextbest.common.web.SignedIdentityFilter;
import dev.nextbest.common.web.WebSetup;
import dev.nextbest.common.web.openapi.OpenApiSetup;
import dev.nextbest.decisioning.catalog.constraint.contactpolicy.ContactPolicy;
import dev.nextbest.decisioning.catalog.constraint.qualification.QualificationRule;
import dev.nextbest.decisioning.catalog.experiment.Experiment;
import dev.nextbest.decisioning.catalog.flow.DecisionFlow;
import dev.nextbest.decisioning.catalog.flow.FlowRoute;
import dev.nextbest.decisioning.catalog.flow.FlowVersion;
import dev.nextbest.decisioning.catalog.metric.BehavioralMetric;
import dev.nextbest.decisioning.catalog.model.AlgorithmModel;
import dev.nextbest.decisioning.catalog.offering.category.Category;
import dev.nextbest.decisioning.catalog.offering.category.SubCategory;
import dev.nextbest.decisioning.catalog.offering.channel.Channel;
import dev.nextbest.decisioning.catalog.offering.channel.Placement;
import dev.nextbest.decisioning.catalog.offering.creative.Creative;
import dev.nextbest.decisioning.catalog.offering.offer.Offer;
import dev.nextbest.decisioning.catalog.schema.DataSchema;
import dev.nextbest.decisioning.catalog.segment.Segment;
import dev.nextbest.decisioning.catalog.settings.TenantSettings;
import dev.nextbest.decisioning.ingest.connector.Connector;
import dev.nextbest.decisioning.ingest.pipeline.DataPipeline;
import java.util.List;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Import;
import org.springframework.core.env.Environment;

/** Holds the catalog and the customers, and decides what to offer. */
@SpringBootApplication(proxyBeanMethods = false)
@Import({
    WebSetup.class,
    OpenApiSetup.class,
    SignedIdentityFilter.class,
    CatalogSetup.class,
    JobSetup.class,
    CustomerDataController.class
})
public final class DecisioningApplication {
    private DecisioningApplication() {}

    public static SpringApplication create() {
        return ServiceLauncher.application(DecisioningApplication.class, "decisioning");
    }

    public static void main(String[] arguments) {
        create().run(arguments);
    }

    @Bean
    static CatalogKinds catalogKinds() {
        return new CatalogKinds(
                List.of(
                        Offer.class,
                        Creative.class,
                        Channel.class,
                        Placement.class,
                        Category.class,
                        SubCategory.class,
                        DataSchema.class,
                        TenantSettings.class,
                        Segment.class,
                        BehavioralMetric.class,
                        QualificationRule.class,
                        ContactPolicy.class,
                        DecisionFlow.class,
                        FlowVersion.class,
                        FlowRoute.class,
                        AlgorithmModel.class,
                        Experiment.class,
                        Connector.class,
                        DataPipeline.class),
                true);
    }

    /** Where a tenant's connectors and model endpoints may point. */
    @Bean
    static AllowedHosts allowedHosts(Environment environment) {
        return new AllowedHosts(
                "NEXTBEST_CONNECTOR_ALLOWED_HOSTS", environment.getProperty("nextbest.connector-allowed-hosts", ""));
    }
}
