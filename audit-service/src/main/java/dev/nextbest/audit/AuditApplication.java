package dev.nextbest.audit;

import dev.nextbest.common.ServiceLauncher;
import dev.nextbest.common.event.EventSetup;
import dev.nextbest.common.web.SignedIdentityFilter;
import dev.nextbest.common.web.WebSetup;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.context.annotation.Import;

/** Chains every audited change, and lists and verifies the chain. */
@SpringBootApplication(proxyBeanMethods = false)
@Import({WebSetup.class, SignedIdentityFilter.class, EventSetup.class})
public final class AuditApplication {
    private AuditApplication() {}

    public static SpringApplication create() {
        return ServiceLauncher.application(AuditApplication.class, "audit");
    }

    public static void main(String[] arguments) {
        create().run(arguments);
    }
}
