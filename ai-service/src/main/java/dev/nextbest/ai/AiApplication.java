package dev.nextbest.ai;

import dev.nextbest.common.ServiceLauncher;
import dev.nextbest.common.web.SignedIdentityFilter;
import dev.nextbest.common.web.WebSetup;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.context.annotation.Import;

/** Dispatches the intelligence tools, and reports how the AI provider is configured. */
@SpringBootApplication(proxyBeanMethods = false)
@Import({WebSetup.class, SignedIdentityFilter.class})
public final class AiApplication {
    private AiApplication() {}

    public static SpringApplication create() {
        return ServiceLauncher.application(AiApplication.class, "ai");
    }

    public static void main(String[] arguments) {
        create().run(arguments);
    }
}
