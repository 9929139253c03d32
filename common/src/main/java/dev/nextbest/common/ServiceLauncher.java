package dev.nextbest.common;

import java.nio.file.Path;
import java.security.Security;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import org.springframework.boot.SpringApplication;

/** Starts a service with its own configuration file, since five of them may share one class path. */
public final class ServiceLauncher {
    private static final String DNS_CACHE = "networkaddress.cache.ttl";

    private static final AtomicBoolean FIRST_IN_THIS_JVM = new AtomicBoolean(true);

    private ServiceLauncher() {}

    public static SpringApplication application(Class<?> source, String service) {
        if (FIRST_IN_THIS_JVM.getAndSet(false)) {
            FatalErrors.endProcessWith(Runtime.getRuntime()::halt);
            TempFiles.removeLeftovers(Path.of(System.getProperty("java.io.tmpdir")));
        }
        // The JVM would remember a database's old address for 30 s after a failover has changed its name's record.
        if (Security.getProperty(DNS_CACHE) == null) {
            Security.setProperty(DNS_CACHE, "5");
        }
        SpringApplication application = new SpringApplication(source);
        application.setDefaultProperties(Map.of(
                "spring.config.name",
                "nextbest-common,nextbest-" + service,
                "nextbest.service",
                service,
                // Logging starts before any setting is bound.
                "logging.structured.format.console",
                "text".equals(System.getenv("NEXTBEST_LOG_FORMAT")) ? "" : "ecs"));
        application.addInitializers(
                context -> TrustStore.extendWith(context.getEnvironment().getProperty("nextbest.ca-file", "")));
        return application;
    }
}
