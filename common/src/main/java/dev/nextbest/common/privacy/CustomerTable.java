package dev.nextbest.common.privacy;

import dev.nextbest.common.json.Json;
import dev.nextbest.common.storage.Rows;
import java.util.function.UnaryOperator;
import org.springframework.r2dbc.core.DatabaseClient;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import tools.jackson.databind.JsonNode;

/**
 * Records that plain SQL can show and remove.
 *
 * @param rows a table and a condition on {@code :tenant} and {@code :customer}
 * @param columns under the names that an export gives them
 * @param spelling makes {@code :customer} from the id
 */
public record CustomerTable(
        DatabaseClient database, String name, String rows, String columns, String order, UnaryOperator<String> spelling)
        implements CustomerData {

    public CustomerTable(DatabaseClient database, String name, String rows, String columns, String order) {
        this(database, name, rows, columns, order, UnaryOperator.identity());
    }

    /** The rows of a table that has both ids as columns. */
    public static String rowsOf(String table) {
        return table + " where tenant_id = :tenant and customer_id = :customer";
    }

    @Override
    public Flux<JsonNode> read(Customer customer, long offset, int limit) {
        return about(
                        customer,
                        "select row_to_json(found)::text as json from (select %s from %s order by %s offset :offset limit :limit) found"
                                .formatted(columns, rows, order))
                .bind("offset", offset)
                .bind("limit", limit)
                .map(row -> Json.parse(Rows.text(row, "json")))
                .all();
    }

    @Override
    public Mono<Long> erase(Customer customer) {
        return about(customer, "delete from " + rows).fetch().rowsUpdated();
    }

    /** Binds {@code :tenant} and {@code :customer}. */
    public static DatabaseClient.GenericExecuteSpec about(DatabaseClient database, Customer customer, String sql) {
        return database.sql(sql).bind("tenant", customer.tenantId()).bind("customer", customer.id());
    }

    private DatabaseClient.GenericExecuteSpec about(Customer customer, String sql) {
        return about(database, new Customer(customer.tenantId(), spelling.apply(customer.id())), sql);
    }
}
