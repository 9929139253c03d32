package dev.nextbest.common;

import java.net.URI;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;

/**
 * The settings that all services share. Each has an environment variable: {@code database-url} is {@code
 * NEXTBEST_DATABASE_URL}.
 *
 * @param service the short name, which is also the service's PostgreSQL schema
 * @param kafkaInstanceId a stable name for this replica, so that it gets its partitions back at once after a crash
 */
@ConfigurationProperties("nextbest")
public record ServiceSettings(
        String service,
        @DefaultValue("") String identitySecret,
        @DefaultValue("") String encryptionKey,
        @DefaultValue("") String databaseUrl,
        @DefaultValue("10") int databasePoolSize,
        @DefaultValue("") String kafkaBootstrap,
        @DefaultValue("3") int kafkaPartitions,
        @DefaultValue("") String kafkaInstanceId,
        @DefaultValue("http://127.0.0.1:8081") URI decisioningUrl,
        @DefaultValue("http://127.0.0.1:8082") URI interactionUrl,
        @DefaultValue("http://127.0.0.1:8083") URI aiUrl,
        @DefaultValue("http://127.0.0.1:8084") URI auditUrl) {

    @Override
    public String toString() {
        return "ServiceSettings[" + service + "]"; // The other fields hold secrets.
    }
}
