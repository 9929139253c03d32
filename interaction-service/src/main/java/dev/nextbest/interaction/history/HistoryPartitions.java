package dev.nextbest.interaction.history;

import dev.nextbest.common.storage.BackgroundLoop;
import java.time.Duration;
import org.springframework.r2dbc.core.DatabaseClient;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** Keeps the history's partitions ahead of the clock. */
@Component
class HistoryPartitions extends BackgroundLoop {

    private final DatabaseClient database;

    HistoryPartitions(DatabaseClient database) {
        this.database = database;
    }

    @Override
    protected Flux<?> work() {
        return Mono.delay(Duration.ofHours(1))
                .then(database.sql("select add_history_partitions()").then())
                .repeat();
    }
}
