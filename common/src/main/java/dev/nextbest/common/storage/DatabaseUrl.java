package dev.nextbest.common.storage;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.nextbest.common.SettingException;
import java.net.URI;
import java.net.URISyntaxException;
import java.net.URLDecoder;
import java.net.URLEncoder;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;

/** A PostgreSQL address as {@code psql} takes it: {@code postgresql://user:password@host:port/database?options}. */
public record DatabaseUrl(
        String host, int port, String database, String user, String password, Map<String, String> options) {
    private static final int DEFAULT_PORT = 5432;
    private static final Set<String> TLS_OPTIONS = Set.of("sslmode", "sslrootcert", "sslcert", "sslkey", "sslpassword");

    public static DatabaseUrl parse(String url) {
        URI uri = uri(url);
        Map<String, String> options = new LinkedHashMap<>();
        for (String pair : requireNonNullElse(uri.getRawQuery(), "").split("&", -1)) {
            String[] parts = pair.split("=", 2);
            if (parts.length == 2) {
                options.put(parts[0], decode(parts[1]));
            }
        }
        String[] login = requireNonNullElse(uri.getRawUserInfo(), "postgres").split(":", 2);
        String user = requireNonNullElse(options.remove("user"), decode(login[0]));
        String password = requireNonNullElse(options.remove("password"), login.length == 2 ? decode(login[1]) : "");
        if (!TLS_OPTIONS.containsAll(options.keySet())) {
            throw new SettingException("NEXTBEST_DATABASE_URL takes only these options: " + new TreeSet<>(TLS_OPTIONS));
        }
        int port = uri.getPort() < 0 ? DEFAULT_PORT : uri.getPort();
        return new DatabaseUrl(uri.getHost(), port, uri.getPath().substring(1), user, password, options);
    }

    public String jdbcUrl() {
        String query = options.entrySet().stream()
                .map(option -> option.getKey() + "=" + URLEncoder.encode(option.getValue(), UTF_8))
                .collect(Collectors.joining("&"));
        return "jdbc:postgresql://%s:%s/%s?%s".formatted(host, port, URLEncoder.encode(database, UTF_8), query);
    }

    /** One outside any pool, for work on whole schemas. */
    public Connection connect() throws SQLException {
        return DriverManager.getConnection(jdbcUrl(), user, password);
    }

    @Override
    public String toString() {
        return host + ":" + port + "/" + database; // Safe for logs.
    }

    private static URI uri(String url) {
        try {
            URI uri = new URI(url.replaceFirst("^(jdbc|r2dbc):", ""));
            boolean postgres = "postgresql".equals(uri.getScheme()) || "postgres".equals(uri.getScheme());
            if (postgres && uri.getHost() != null && uri.getPath().length() > 1) {
                return uri;
            }
        } catch (URISyntaxException malformed) {
            // Its message would show the password.
        }
        throw new SettingException("Set NEXTBEST_DATABASE_URL to postgresql://USER:PASSWORD@HOST:PORT/DATABASE.");
    }

    private static String decode(String text) {
        return URLDecoder.decode(text.replace("+", "%2B"), UTF_8);
    }
}
