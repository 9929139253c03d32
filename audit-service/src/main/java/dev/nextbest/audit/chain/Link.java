package dev.nextbest.audit.chain;

import dev.nextbest.common.Sha256;
import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.json.Binder;
import dev.nextbest.common.json.Json;
import java.time.Instant;
import java.util.UUID;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.node.ObjectNode;

/**
 * An entry as it is stored.
 *
 * @param content the canonical JSON of the {@link AuditEntry}
 */
public record Link(Columns columns, String content, String prevHash, String integrityHash) {
    /** The copies of an entry's fields that filters run on. */
    public record Columns(
            UUID tenantId,
            long sequence,
            UUID id,
            Instant timestamp,
            String category,
            String action,
            String status,
            String actorId,
            String entityType,
            String entityId) {
        static Columns copiedFrom(String content) {
            return Binder.bindStored(content, Columns.class);
        }
    }

    static Link append(String prevHash, AuditEntry entry) {
        String content = CanonicalJson.of(Json.write(CanonicalJson.withExactNumbers(Json.tree(entry))));
        return new Link(Columns.copiedFrom(content), content, prevHash, Sha256.hex(prevHash + content));
    }

    /** Built from the stored text, not from a record: a field added later must not appear in an entry hashed without it. */
    public ObjectNode export() {
        return ((ObjectNode) Json.parse(content)).put("prevHash", prevHash).put("integrityHash", integrityHash);
    }

    boolean hashMatches() {
        return Sha256.hex(prevHash + content).equals(integrityHash);
    }

    boolean columnsMatch() {
        try {
            return Columns.copiedFrom(content).equals(columns);
        } catch (JacksonException | ApiException unreadable) {
            return false;
        }
    }
}
