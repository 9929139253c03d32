package dev.nextbest.decisioning.state.consent;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.nextbest.common.SecretCipher;
import dev.nextbest.common.privacy.Customer;
import dev.nextbest.common.storage.JdbcTransactions;
import dev.nextbest.common.storage.Query;
import dev.nextbest.e2e.support.Platform;
import java.util.UUID;
import org.junit.jupiter.api.Test;

/** The key of the kept opt-outs, through a change of the installation's key. A temporary table hides the stack's own. */
class IdHasherIT {
    private static final String OLD = "o".repeat(32);
    private static final String NEW = "n".repeat(32);
    private static final Customer CUSTOMER = new Customer(UUID.randomUUID(), "c");

    @Test
    void hashesSurviveANewKeyAndAreNeverLostInSilence() {
        Platform.bean("decisioning", JdbcTransactions.class)
                .transact(transaction -> {
                    transaction.run(
                            Query.of(
                                    "create temporary table id_hash_key (like decisioning.id_hash_key including all) on commit drop"));

                    String stored =
                            transaction.run(new IdHasher(new SecretCipher(OLD), transaction).hashToStore(CUSTOMER));

                    assertThatThrownBy(() -> new IdHasher(new SecretCipher(NEW), transaction))
                            .hasMessageContaining("NEXTBEST_ENCRYPTION_KEY");
                    assertThat(new IdHasher(new SecretCipher(NEW + "," + OLD), transaction).hashesOf(CUSTOMER))
                            .containsExactly(stored);
                    assertThat(new IdHasher(new SecretCipher(NEW), transaction).hashesOf(CUSTOMER))
                            .containsExactly(stored);
                    return stored;
                })
                .block();
    }
}
