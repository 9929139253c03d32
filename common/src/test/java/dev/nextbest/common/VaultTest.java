package dev.nextbest.common;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.UUID;
import org.junit.jupiter.api.Test;

class VaultTest {
    private static final String OLD = "o".repeat(32);
    private static final String NEW = "n".repeat(32);

    @Test
    void aSecretOpensOnlyForItsTenantAndWithAKeyThatSealedIt() {
        UUID tenant = Ids.next();
        String stored = new Vault(OLD).seal(tenant, "sk-ü");

        assertThat(new Vault(NEW + ", " + OLD).open(tenant, stored)).hasValue("sk-ü");
        assertThat(new Vault(OLD).open(Ids.next(), stored)).isEmpty();
        assertThat(new Vault(NEW).open(tenant, stored)).isEmpty();
        assertThat(new Vault(OLD).seal(tenant, "sk-ü")).isNotEqualTo(stored);
        assertThatThrownBy(() -> new Vault("short")).hasMessageContaining("NEXTBEST_ENCRYPTION_KEY");
    }
}
