package dev.nextbest.gateway.routing;

import static java.util.Objects.requireNonNullElse;

import dev.nextbest.common.ServiceSettings;
import dev.nextbest.common.text.Text;
import dev.nextbest.gateway.ApiPath;
import java.net.URI;
import org.springframework.http.server.reactive.ServerHttpRequest;

/** The services behind the gateway, and which routes each one owns. */
public enum RoutedService {
    DECISIONING,
    INTERACTION,
    AI,
    AUDIT;

    public URI url(ServiceSettings settings) {
        return switch (this) {
            case DECISIONING -> settings.decisioningUrl();
            case INTERACTION -> settings.interactionUrl();
            case AI -> settings.aiUrl();
            case AUDIT -> settings.auditUrl();
        };
    }

    static RoutedService owning(ApiPath path, ServerHttpRequest request) {
        if (path.isSegment()) {
            return INTERACTION;
        }
        return switch (path.resource()) {
            case "respond",
                    "outcome-types",
                    "interaction-history",
                    "dead-letters",
                    "summary-definitions",
                    "reports",
                    "attribution",
                    "events",
                    "event-types",
                    "goals" -> INTERACTION;
            case "audit-logs", "audit-export" -> AUDIT;
            case "governance" -> request.getPath().value().endsWith("/audit_retention") ? AUDIT : AI;
            case "ai", "agents", "chat", "mcp" -> AI;
            // Only the list is OpenAI's. What lies below it is left to the models that score offers.
            case "models" -> path.detail().isEmpty() ? AI : DECISIONING;
            case "offers" -> path.detail().equals("budget-forecast") ? INTERACTION : DECISIONING;
            case "restore" ->
                owningEntity(requireNonNullElse(request.getQueryParams().getFirst("entityType"), ""));
            default -> DECISIONING;
        };
    }

    private static RoutedService owningEntity(String entityType) {
        return switch (Text.fold(entityType)) {
            case "outcometype", "summarydefinition", "goal" -> INTERACTION;
            case "agent" -> AI;
            default -> DECISIONING;
        };
    }
}
