package dev.nextbest.interaction.goal.matching;

import dev.nextbest.common.event.BacklogController;
import dev.nextbest.common.identity.Access;
import dev.nextbest.common.identity.Requires;
import dev.nextbest.common.storage.Where;
import dev.nextbest.interaction.goal.GoalChecks;
import io.swagger.v3.oas.annotations.Hidden;
import org.springframework.r2dbc.core.DatabaseClient;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.RestController;
import reactor.core.publisher.Mono;

/** Tells {@code GET /status} how far goal matching is. */
@Hidden
@RestController
class GoalBacklogController {
    /** For the time between a batch's last statement and its commit, and for the way here. */
    private static final long MARGIN_MILLIS = 2000;

    private final GoalChecks checks;
    private final DatabaseClient database;

    GoalBacklogController(GoalChecks checks, DatabaseClient database) {
        this.checks = checks;
        this.database = database;
    }

    /** @param sinceMillis how long ago the caller began to ask about the other stages */
    @GetMapping(BacklogController.GOALS_PATH)
    @Requires(Access.SERVICE)
    Mono<BacklogController.GoalBacklog> get(@RequestParam long sinceMillis) {
        return BacklogController.lag(checks)
                .elapsed()
                .flatMap(waited -> Where.all()
                        .and(
                                "recorded_at > now() - ? * interval '1 millisecond'",
                                sinceMillis + waited.getT1() + MARGIN_MILLIS)
                        .count(database, "goal_matching")
                        .map(tenants -> new BacklogController.GoalBacklog(waited.getT2(), tenants > 0)));
    }
}
