package dev.nextbest.standalone.backup;

import dev.nextbest.common.storage.DatabaseUrl;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.postgresql.PGConnection;
import org.postgresql.copy.CopyManager;

/** The five services' schemas as a whole, without knowing what their tables mean. It needs no superuser. */
final class Database implements AutoCloseable {
    static final List<String> SCHEMAS = List.of("gateway", "decisioning", "interaction", "ai", "audit");

    private static final String OURS = SCHEMAS.stream().collect(Collectors.joining("', '", "in ('", "')"));

    /** Each after those that it refers to. What is left out describes the installation's own tables, or may be lost. */
    private static final String TABLES = """
            with recursive depth(relation, n) as (
                select oid, 0 from pg_class
                where relnamespace::regnamespace::text %s and relkind in ('r', 'p') and not relispartition and relpersistence = 'p'
                    and relname not in ('flyway_schema_history', 'history_horizon')
                union all
                select conrelid, n + 1 from depth join pg_constraint on confrelid = relation and conrelid <> confrelid)
            select format('%%I.%%I', relnamespace::regnamespace::text, relname) from depth join pg_class on oid = relation
            group by 1 order by max(n), 1""".formatted(OURS);

    private final Connection connection;
    private final CopyManager copy;

    Database(DatabaseUrl url) throws SQLException {
        this.connection = url.connect();
        this.copy = connection.unwrap(PGConnection.class).getCopyAPI();
    }

    /** All that is read afterwards is as of the moment that this returns. */
    Instant beginSnapshot() throws SQLException {
        connection.setTransactionIsolation(Connection.TRANSACTION_REPEATABLE_READ);
        connection.setReadOnly(true);
        begin();
        return Instant.ofEpochMilli(Long.parseLong(
                column("select (extract(epoch from now()) * 1000)::bigint").get(0)));
    }

    void begin() throws SQLException {
        connection.setAutoCommit(false);
    }

    /** With statistics, without which the first queries would be planned for empty tables. */
    void commit() throws SQLException {
        execute("analyze " + String.join(", ", tables()));
        connection.commit();
    }

    boolean hasSchemas() throws SQLException {
        return !column("select nspname from pg_namespace where nspname " + OURS).isEmpty();
    }

    void dropSchemas() throws SQLException {
        if (!connection.getAutoCommit()) {
            connection.rollback();
            connection.setAutoCommit(true);
        }
        execute("drop schema if exists " + String.join(", ", SCHEMAS) + " cascade");
    }

    Map<String, String> migrations() throws SQLException {
        Map<String, String> last = new TreeMap<>();
        for (String schema : SCHEMAS) {
            last.put(
                    schema,
                    column("select max(version::integer) from " + schema + ".flyway_schema_history where success")
                            .get(0));
        }
        return last;
    }

    List<String> tables() throws SQLException {
        return column(TABLES);
    }

    Map<String, Long> sequences() throws SQLException {
        Map<String, Long> values = new TreeMap<>();
        for (String sequence :
                column("select format('%I.%I', schemaname, sequencename) from pg_sequences where schemaname " + OURS)) {
            values.put(
                    sequence,
                    Long.valueOf(column("select last_value from " + sequence).get(0)));
        }
        return values;
    }

    void setSequences(Map<String, Long> values) throws SQLException {
        for (String sequence : sequences().keySet()) {
            execute("select setval('" + sequence + "', " + values.getOrDefault(sequence, 1L) + ")");
        }
    }

    long copyOut(String table, OutputStream rows) throws SQLException, IOException {
        return copy.copyOut("copy (table " + table + ") to stdout", rows);
    }

    void copyIn(String table, InputStream rows) throws SQLException, IOException {
        copy.copyIn("copy " + table + " from stdin", rows);
    }

    @Override
    public void close() throws SQLException {
        connection.close();
    }

    private void execute(String sql) throws SQLException {
        try (Statement statement = connection.createStatement()) {
            statement.execute(sql);
        }
    }

    private List<String> column(String sql) throws SQLException {
        try (Statement statement = connection.createStatement();
                ResultSet rows = statement.executeQuery(sql)) {
            List<String> values = new ArrayList<>();
            while (rows.next()) {
                values.add(rows.getString(1));
            }
            return values;
        }
    }
}
