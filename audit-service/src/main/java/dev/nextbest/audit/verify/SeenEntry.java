package dev.nextbest.audit.verify;

import dev.nextbest.audit.chain.CanonicalJson;
import dev.nextbest.audit.chain.Head;
import dev.nextbest.audit.chain.Link;
import dev.nextbest.common.Ids;
import dev.nextbest.common.Sha256;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.node.ObjectNode;

/**
 * What {@link ChainCheck} needs of an entry, be it from the database or from a file.
 *
 * @param fault what is wrong with the entry by itself
 */
record SeenEntry(@Nullable UUID id, String prevHash, Head head, Verification.@Nullable Break fault) {

    static SeenEntry stored(Link link) {
        Verification.Break fault = null;
        if (!link.hashMatches()) {
            fault = Verification.Break.HASH_MISMATCH;
        } else if (!link.columnsMatch()) {
            fault = Verification.Break.COLUMN_MISMATCH;
        }
        return new SeenEntry(link.columns().id(), link.prevHash(), link.head(), fault);
    }

    static SeenEntry exported(ObjectNode entry) {
        String prevHash = entry.path("prevHash").stringValue("?");
        Head head = new Head(
                entry.path("sequence").asLong(0), entry.path("integrityHash").stringValue(""));
        boolean matches = Sha256.hex(prevHash + CanonicalJson.exact(entry.remove(List.of("prevHash", "integrityHash"))))
                .equals(head.hash());
        return new SeenEntry(
                Ids.parse(entry.path("id").stringValue("")).orElse(null),
                prevHash,
                head,
                matches ? null : Verification.Break.HASH_MISMATCH);
    }
}
