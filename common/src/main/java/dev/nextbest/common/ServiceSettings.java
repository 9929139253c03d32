package dev.nextbest.common;

import java.net.URI;
import java.util.Set;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;

/**
 * The settings that all services share. Each has an environment variable: {@code database-url} is {@code
 * NEXTBEST_DATABASE_URL}.
 *
 * @param service the short name, which is also the service's PostgreSQL schema
 * @param logFormat "json" or "text"
 * @param drainSeconds the web server reads it by itself; it is here to be checked
 */
@ConfigurationProperties("nextbest")
public record ServiceSettings(
        String service,
        @DefaultValue("") String identitySecret,
        @DefaultValue("") String encryptionKey,
        @DefaultValue("") String databaseUrl,
        @DefaultValue("10") int databasePoolSize,
        @DefaultValue("json") String logFormat,
        @DefaultValue("65") int drainSeconds,
        @DefaultValue("http://127.0.0.1:8081") URI decisioningUrl,
        @DefaultValue("http://127.0.0.1:8082") URI interactionUrl,
        @DefaultValue("http://127.0.0.1:8083") URI aiUrl,
        @DefaultValue("http://127.0.0.1:8084") URI auditUrl) {

    public ServiceSettings {
        checkLogFormat(logFormat);
        if (databasePoolSize < 1) {
            throw new SettingException("NEXTBEST_DATABASE_POOL_SIZE must be 1 or more.");
        }
        if (drainSeconds < 0) {
            throw new SettingException("NEXTBEST_DRAIN_SECONDS must be 0 or more.");
        }
    }

    public static void checkLogFormat(String format) {
        if (!Set.of("json", "text").contains(format)) {
            throw new SettingException("NEXTBEST_LOG_FORMAT must be json or text.");
        }
    }

    @Override
    public String toString() {
        return "ServiceSettings[" + service + "]"; // The other fields hold secrets.
    }
}
