package dev.nextbest.common.storage;

import dev.nextbest.common.ServiceSettings;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.r2dbc.pool.ConnectionPool;
import io.r2dbc.pool.ConnectionPoolConfiguration;
import io.r2dbc.pool.PoolMetrics;
import io.r2dbc.postgresql.PostgresqlConnectionFactoryProvider;
import io.r2dbc.spi.ConnectionFactories;
import io.r2dbc.spi.ConnectionFactory;
import io.r2dbc.spi.ConnectionFactoryOptions;
import io.r2dbc.spi.Option;
import java.time.Duration;
import java.util.Map;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.r2dbc.core.DatabaseClient;
import org.springframework.transaction.reactive.TransactionalOperator;
import reactor.netty.resources.LoopResources;

/** Migrates the service's own PostgreSQL schema, then opens a pool whose connections see only that schema. */
@Configuration(proxyBeanMethods = false)
public class StorageSetup {
    /** The server drops a replica whose machine has vanished within half a minute, and with it the locks that it held. */
    static final Map<String, String> KEEPALIVE =
            Map.of("tcp_keepalives_idle", "10", "tcp_keepalives_interval", "5", "tcp_keepalives_count", "3");

    private static final Duration MAX_WAIT = Duration.ofSeconds(10);

    @Bean(destroyMethod = "dispose")
    LoopResources databaseLoops() {
        // Not colocated: otherwise every connection lands on the event loop that first asked for one.
        return LoopResources.create(
                "postgres",
                LoopResources.DEFAULT_IO_SELECT_COUNT,
                Runtime.getRuntime().availableProcessors(),
                true,
                false);
    }

    @Bean(destroyMethod = "dispose")
    ConnectionPool connectionPool(ServiceSettings settings, LoopResources loops, MeterRegistry meters) {
        DatabaseUrl url = DatabaseUrl.parse(settings.databaseUrl());
        Migrations.apply(url, settings.service(), Migrations.LATEST);
        ConnectionPool pool =
                new ConnectionPool(ConnectionPoolConfiguration.builder(connections(url, settings.service(), loops))
                        .initialSize(1)
                        .maxSize(settings.databasePoolSize())
                        .maxAcquireTime(MAX_WAIT)
                        .maxCreateConnectionTime(MAX_WAIT)
                        .build());
        PoolMetrics usage = pool.getMetrics().orElseThrow();
        Gauge.builder("r2dbc.pool.acquired", usage::acquiredSize).register(meters);
        Gauge.builder("r2dbc.pool.pending", usage::pendingAcquireSize).register(meters);
        return pool;
    }

    @Bean
    Sessions sessions(ServiceSettings settings, MeterRegistry meters) {
        Sessions sessions = new Sessions(
                DatabaseUrl.parse(settings.databaseUrl()), settings.service(), settings.databasePoolSize(), MAX_WAIT);
        Gauge.builder("nextbest.sessions.active", sessions::connectionsInUse).register(meters);
        return sessions;
    }

    @Bean
    DatabaseClient databaseClient(ConnectionPool pool) {
        return DatabaseClient.create(pool);
    }

    @Bean
    TransactionalOperator transactions(ConnectionPool pool) {
        return new Transactions(pool);
    }

    private static ConnectionFactory connections(DatabaseUrl url, String service, LoopResources loops) {
        ConnectionFactoryOptions.Builder options = ConnectionFactoryOptions.builder()
                .option(ConnectionFactoryOptions.DRIVER, "postgresql")
                .option(ConnectionFactoryOptions.HOST, url.host())
                .option(ConnectionFactoryOptions.PORT, url.port())
                .option(ConnectionFactoryOptions.DATABASE, url.database())
                .option(ConnectionFactoryOptions.USER, url.user())
                .option(ConnectionFactoryOptions.PASSWORD, url.password())
                .option(PostgresqlConnectionFactoryProvider.SCHEMA, service)
                .option(PostgresqlConnectionFactoryProvider.APPLICATION_NAME, "nextbest-" + service)
                .option(PostgresqlConnectionFactoryProvider.OPTIONS, KEEPALIVE)
                .option(PostgresqlConnectionFactoryProvider.TCP_KEEPALIVE, true)
                // In text, the driver reads a bytea with a regular expression.
                .option(PostgresqlConnectionFactoryProvider.FORCE_BINARY, true)
                .option(PostgresqlConnectionFactoryProvider.LOOP_RESOURCES, loops);
        url.options().forEach((name, value) -> options.option(Option.valueOf(driverOption(name)), value));
        return ConnectionFactories.get(options.build());
    }

    private static String driverOption(String libpqName) {
        return switch (libpqName) {
            case "sslmode" -> "sslMode";
            case "sslrootcert" -> "sslRootCert";
            case "sslcert" -> "sslCert";
            case "sslkey" -> "sslKey";
            case "sslpassword" -> "sslPassword";
            default -> libpqName;
        };
    }
}
