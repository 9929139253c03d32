package dev.nextbest.ai.chat.webhook;

import dev.nextbest.ai.chat.conversation.ThreadChoice;
import dev.nextbest.common.identity.ActorType;
import dev.nextbest.common.identity.Identity;
import dev.nextbest.common.identity.Role;
import java.time.Instant;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * A URL at which an agent answers. Its token is not here: only the hash is stored.
 *
 * @param role what the agent's tools may read and propose
 * @param createdBy its threads and its usage are this user's
 */
record Webhook(
        UUID id,
        UUID tenantId,
        String agentId,
        Role role,
        boolean active,
        String createdBy,
        String createdByName,
        Instant createdAt) {
    Identity identity(String agentName) {
        return Identity.of(ActorType.WEBHOOK, id.toString(), agentName, tenantId, role, List.of())
                .withUserId(createdBy);
    }

    ThreadChoice thread(@Nullable String threadId, @Nullable String userHash) {
        return new ThreadChoice(
                tenantId, id.toString(), createdBy, createdByName, agentId, id, threadId, userHash, null);
    }
}
