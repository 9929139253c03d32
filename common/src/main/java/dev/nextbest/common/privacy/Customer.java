package dev.nextbest.common.privacy;

import dev.nextbest.common.Sha256;
import java.util.UUID;

/** One customer of one tenant. */
public record Customer(UUID tenantId, String id) {

    /** Stands for them where the id must not be kept. Only someone who knows the id can look it up. */
    public String hash() {
        return Sha256.hex(tenantId + ":" + id);
    }
}
