package dev.nextbest.ai.conversation;

import dev.nextbest.common.identity.Role;
import dev.nextbest.common.json.Default;
import java.time.Instant;
import java.util.List;
import java.util.function.UnaryOperator;
import tools.jackson.databind.JsonNode;

/**
 * One message of a conversation.
 *
 * @param id the client's for a user's message, if it gave one
 */
public record Said(
        String id,
        Speaker role,
        String content,
        @Default("[]") List<ToolInvocation> toolInvocations,
        Instant createdAt) {
    public enum Speaker {
        USER,
        ASSISTANT
    }

    /**
     * @param step which of the turn's calls of the model made it, from 0
     * @param result an object with {@code error} if it failed
     * @param role the least that may see the result
     */
    public record ToolInvocation(
            String toolCallId, String toolName, int step, JsonNode args, JsonNode result, boolean failed, Role role) {
        public ToolInvocation withResult(JsonNode other) {
            return new ToolInvocation(toolCallId, toolName, step, args, other, failed, role);
        }
    }

    public boolean byUser() {
        return role == Speaker.USER;
    }

    Said withInvocations(UnaryOperator<ToolInvocation> change) {
        return new Said(id, role, content, toolInvocations.stream().map(change).toList(), createdAt);
    }
}
