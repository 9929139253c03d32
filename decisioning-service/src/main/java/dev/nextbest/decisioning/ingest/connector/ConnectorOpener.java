package dev.nextbest.decisioning.ingest.connector;

import dev.nextbest.common.AllowedHosts;
import dev.nextbest.common.SecretCipher;
import dev.nextbest.common.ServiceSettings;
import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.json.Binder;
import dev.nextbest.common.json.Json;
import dev.nextbest.common.text.Text;
import java.io.IOException;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;
import tools.jackson.databind.node.ObjectNode;

/** Opens connectors, with their credentials and within the operator's allow-list. */
@Component
public class ConnectorOpener {
    private static final Set<String> LOGIN_FIELDS = Set.of("username", "user", "password", "token", "apiKey");

    /** The source, and not the platform, is at fault. */
    public static ApiException unreadable(Connector connector, ConnectorCredentials login, IOException failure) {
        return ApiException.badRequest("The connector %s could not be read: %s"
                .formatted(
                        Text.quote(connector.name()),
                        Text.storable(Text.shorten(login.hideIn(String.valueOf(failure.getMessage())), 300))));
    }

    private final SecretCipher cipher;
    private final AllowedHosts allowed;

    ConnectorOpener(ServiceSettings settings, AllowedHosts allowed) {
        this.cipher = new SecretCipher(settings.encryptionKey());
        this.allowed = allowed;
    }

    /** The allow-list is checked again, since the operator may have shortened it. */
    public ConnectorSource.Reading open(Connector connector, ConnectorCredentials login, ObjectNode positions)
            throws IOException, InterruptedException {
        return allowedSource(connector).open(login, allowed, positions);
    }

    public ConnectorCredentials loginOf(UUID tenantId, Connector connector) {
        if (connector.encryptedCredentials() == null) {
            return ConnectorCredentials.NONE;
        }
        return cipher.open(tenantId, connector.encryptedCredentials())
                .map(json -> Binder.bindStored(json, ConnectorCredentials.class))
                .orElseThrow(() -> ApiException.badRequest(
                        "The connector's credentials were encrypted with a key that is gone. Enter them again."));
    }

    /**
     * Binds a request's fields, whose credentials may be in {@code authConfig} or among the config. Stored ones stay
     * only while the address does, or an editor could send them to a server of their own.
     */
    Connector prepare(
            UUID tenantId, ObjectNode given, @Nullable Connector before, Function<ObjectNode, Connector> bind) {
        ObjectNode fields = given.deepCopy().without(List.of("authConfig", "authMethod", "connectionConfig"));
        ObjectNode credentials = given.hasNonNull("authConfig")
                ? Json.tree(Binder.bindInput(given.get("authConfig"), ConnectorCredentials.class, "authConfig"))
                : Json.object();
        if (given.has("connectionConfig")) {
            fields.set("config", given.get("connectionConfig").deepCopy());
        }
        if (fields.get("config") instanceof ObjectNode config) {
            LOGIN_FIELDS.stream()
                    .filter(config::has)
                    .forEach(name -> credentials.set(
                            name.equals("user") ? "username" : name.replace("apiKey", "token"), config.remove(name)));
        }
        Connector connector = bind.apply(fields);
        ConnectorSource source = allowedSource(connector);
        if (credentials.isEmpty() && !given.has("authConfig")) {
            boolean samePlace = before != null
                    && before.type() == connector.type()
                    && before.source().addresses().equals(source.addresses());
            return samePlace ? connector : connector.withCredentials(null);
        }
        ConnectorCredentials login = Binder.bindInput(credentials, ConnectorCredentials.class, "authConfig");
        source.check(login);
        return connector.withCredentials(
                login.equals(ConnectorCredentials.NONE) ? null : cipher.seal(tenantId, Json.write(login)));
    }

    private ConnectorSource allowedSource(Connector connector) {
        ConnectorSource source = connector.source();
        source.addresses().forEach(address -> allowed.require("config", address.host(), address.port()));
        return source;
    }
}
