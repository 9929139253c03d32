package dev.nextbest.ai.conversation;

import java.time.Instant;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** @param userId its owner: an {@code X-User-Id}, or else a key's id; for a webhook's thread, the webhook's creator */
public record Conversation(
        UUID id,
        UUID tenantId,
        String title,
        String userId,
        ConversationOwner user,
        @Nullable String agentId,
        @Nullable UUID webhookId,
        Instant createdAt,
        Instant updatedAt) {
    public record ConversationOwner(String name, @Nullable String image) {}
}
