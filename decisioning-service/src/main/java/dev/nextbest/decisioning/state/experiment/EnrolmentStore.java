package dev.nextbest.decisioning.state.experiment;

import static java.util.Objects.requireNonNullElse;

import dev.nextbest.common.catalog.Catalog;
import dev.nextbest.common.event.GoalConversion;
import dev.nextbest.common.event.OutcomeRecorded;
import dev.nextbest.common.json.Json;
import dev.nextbest.common.storage.Query;
import dev.nextbest.common.storage.Rows;
import dev.nextbest.common.text.Text;
import dev.nextbest.decisioning.catalog.experiment.Experiment;
import dev.nextbest.decisioning.catalog.experiment.ExperimentGoal;
import dev.nextbest.decisioning.catalog.experiment.ExperimentSplit;
import dev.nextbest.decisioning.catalog.settings.TenantSettings;
import dev.nextbest.decisioning.engine.ArmAssignment;
import io.r2dbc.spi.Readable;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.r2dbc.core.DatabaseClient;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** Keeps one row for each customer of each run, so that results count customers and not events. */
@Component
public class EnrolmentStore {

    /**
     * A customer's first decision in a run.
     *
     * @param score in an uplift flow, what the best offer was predicted to add
     */
    public record Enrolment(
            String experiment,
            int run,
            String customer,
            String arm,
            Instant at,
            @Nullable Double score) {
        public static Enrolment of(
                ArmAssignment.ArmMembership membership, String customerId, Instant at, @Nullable Double score) {
            return new Enrolment(
                    membership.split().experimentId(),
                    membership.split().run(),
                    customerId,
                    membership.arm().name(),
                    at,
                    score);
        }
    }

    /** A customer's arm in an experiment. */
    public record Membership(String experimentId, String key, String arm, Instant enrolledAt) {}

    private record Credit(
            String customer,
            Instant at,
            boolean success,
            boolean conversion,
            boolean goal,
            BigDecimal value,
            int times) {
        /**
         * Empty for an outcome that changes no figure.
         *
         * @param times -1 to take it back
         */
        static Optional<Credit> of(OutcomeRecorded outcome, ExperimentGoal goal, int times) {
            boolean valued = outcome.positive() || outcome.reverses();
            BigDecimal value =
                    valued ? requireNonNullElse(outcome.conversionValue(), BigDecimal.ZERO) : BigDecimal.ZERO;
            return Optional.of(new Credit(
                            outcome.customerId(),
                            outcome.latestCause(),
                            outcome.positive(),
                            outcome.conversion(),
                            goal.counts(outcome),
                            value,
                            times))
                    .filter(credit -> valued || credit.goal());
        }
    }

    private final DatabaseClient database;

    EnrolmentStore(DatabaseClient database) {
        this.database = database;
    }

    /** Call it while holding the customers' locks. */
    public static Query<Boolean> enrolling(UUID tenantId, List<Enrolment> enrolments) {
        if (enrolments.isEmpty()) {
            return Query.NOTHING;
        }
        return Query.of("""
                        insert into enrolment (tenant_id, experiment_id, run, customer_id, arm, enrolled_at, score)
                select :tenant, * from json_to_recordset(:rows::json) as e(experiment text, run integer, customer text, arm text, at timestamptz, score float8)
                        on conflict do nothing""").bind("tenant", tenantId).bind("rows", Json.write(enrolments));
    }

    /** Every outcome after a customer's enrolment counts for their arm, whichever offer it is about. */
    public Mono<Void> credit(UUID tenantId, List<ExperimentSplit> splits, List<OutcomeRecorded> outcomes) {
        return credit(
                tenantId, splits, goal -> outcomes.stream().flatMap(outcome -> Credit.of(outcome, goal, 1).stream()));
    }

    /** Lift counts a conversion whether or not an offer is credited with it. */
    public Mono<Void> creditOrganic(UUID tenantId, List<ExperimentSplit> splits, List<GoalConversion> conversions) {
        return credit(
                tenantId,
                splits,
                goal -> conversions.stream()
                        .filter(conversion -> conversion.organic() != 0)
                        .flatMap(conversion -> Credit.of(conversion.asOutcome(), goal, conversion.organic()).stream()));
    }

    private Mono<Void> credit(
            UUID tenantId, List<ExperimentSplit> splits, Function<ExperimentGoal, Stream<Credit>> credits) {
        return Flux.fromIterable(splits)
                .sort(Comparator.comparing(ExperimentSplit::experimentId))
                .concatMap(split ->
                        credit(tenantId, split, credits.apply(split.goal()).toList()))
                .then();
    }

    /** In the order of the customers, so that two consumers cannot deadlock. */
    private Mono<Void> lock(UUID tenantId, ExperimentSplit split, List<Credit> credits) {
        return database.sql(
                        "select from enrolment where tenant_id = :tenant and experiment_id = :experiment and run = :run and customer_id = any(:customers) order by customer_id for update")
                .bindValues(keyOf(tenantId, split))
                .bind(
                        "customers",
                        credits.stream().map(Credit::customer).distinct().toArray(String[]::new))
                .then();
    }

    private Mono<Void> credit(UUID tenantId, ExperimentSplit split, List<Credit> credits) {
        return credits.isEmpty()
                ? Mono.empty()
                : lock(tenantId, split, credits)
                        .then(database.sql("""
                                update enrolment e set successes = e.successes + earned.successes,
                                    conversions = e.conversions + earned.conversions, value = e.value + earned.value, goal_outcomes = e.goal_outcomes + earned.goal_outcomes
                                from (select customer, sum(times * success::int) as successes, sum(times * goal::int) as goal_outcomes,
                                sum(times * conversion::int) as conversions, sum(times * value) as value
                                    from json_to_recordset(:rows::json) as c(customer text, at timestamptz, success boolean, conversion boolean, goal boolean, value numeric, times integer)
                                    where at >= (select enrolled_at from enrolment where tenant_id = :tenant and experiment_id = :experiment
                                        and run = :run and customer_id = customer)
                                    group by customer) earned
                                where e.tenant_id = :tenant and e.experiment_id = :experiment and e.run = :run and e.customer_id = earned.customer""")
                                .bindValues(keyOf(tenantId, split))
                                .bind("rows", Json.write(credits))
                                .then());
    }

    /** Of each experiment's present run, and of the tenant's holdout. */
    public Mono<List<Membership>> of(UUID tenantId, String customerId, Catalog catalog) {
        List<ExperimentSplit> splits = Stream.concat(
                        Stream.of(ExperimentSplit.ofTenant(TenantSettings.in(catalog))),
                        catalog.live(Experiment.class).map(experiment -> ExperimentSplit.of(experiment, catalog)))
                .toList();
        return Flux.fromIterable(splits)
                .concatMap(split -> database.sql(
                                "select arm, enrolled_at from enrolment where tenant_id = :tenant and experiment_id = :experiment and run = :run and customer_id = :customer")
                        .bindValues(keyOf(tenantId, split))
                        .bind("customer", customerId)
                        .map(row -> new Membership(
                                split.experimentId(),
                                split.key(),
                                Rows.text(row, "arm"),
                                Rows.instant(row, "enrolled_at")))
                        .one())
                .collectList();
    }

    /** By arm. */
    Mono<Map<String, ArmTotals>> totals(UUID tenantId, ExperimentSplit split) {
        return database.sql("""
                        select arm, count(*) as customers, sum(successes) as successes, sum(conversions) as conversions,
                            count(*) filter (where case :goal when 'positive' then successes when 'conversion' then conversions else goal_outcomes end > 0) as responders,
                            sum(value) as value, sum(value * value) as squares
                        from enrolment where tenant_id = :tenant and experiment_id = :experiment and run = :run group by arm""")
                .bindValues(keyOf(tenantId, split))
                .bind("goal", Text.lower(split.goal().kind()))
                .map(row -> Map.entry(
                        Rows.text(row, "arm"),
                        new ArmTotals(
                                Rows.number(row, "customers"),
                                Rows.number(row, "responders"),
                                Rows.number(row, "successes"),
                                Rows.number(row, "conversions"),
                                Rows.get(row, "value", BigDecimal.class),
                                Rows.get(row, "squares", BigDecimal.class).doubleValue())))
                .all()
                .collectMap(Map.Entry::getKey, Map.Entry::getValue);
    }

    /** The customers in equal parts, from the highest score down. Ties are spread by a hash, which says nothing of the arm. */
    Mono<List<QiniPoint.Quantile>> byScore(UUID tenantId, ExperimentSplit split, int parts) {
        return database.sql("""
                select count(*) filter (where treated) as treated, count(*) filter (where not treated) as control,
                       count(*) filter (where treated and successes > 0) as treated_responders,
                       count(*) filter (where not treated and successes > 0) as control_responders,
                       coalesce(sum(value) filter (where treated), 0) as treated_value,
                       coalesce(sum(value) filter (where not treated), 0) as control_value
                from (select arm <> :holdout as treated, successes, value,
                             ntile(:parts) over (order by score desc nulls last, hashtext(customer_id)) as part
                      from enrolment where tenant_id = :tenant and experiment_id = :experiment and run = :run) ranked
                group by part order by part""")
                .bindValues(keyOf(tenantId, split))
                .bind("holdout", ExperimentSplit.HOLDOUT)
                .bind("parts", parts)
                .map(row -> new QiniPoint.Quantile(part(row, "treated"), part(row, "control")))
                .all()
                .collectList();
    }

    private static QiniPoint.Part part(Readable row, String group) {
        return new QiniPoint.Part(
                Rows.number(row, group),
                Rows.number(row, group + "_responders"),
                Rows.get(row, group + "_value", BigDecimal.class).doubleValue());
    }

    private static Map<String, Object> keyOf(UUID tenantId, ExperimentSplit split) {
        return Map.of("tenant", tenantId, "experiment", split.experimentId(), "run", split.run());
    }
}
