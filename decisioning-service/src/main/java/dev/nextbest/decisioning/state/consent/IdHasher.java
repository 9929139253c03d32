package dev.nextbest.decisioning.state.consent;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.nextbest.common.Ids;
import dev.nextbest.common.SecretCipher;
import dev.nextbest.common.Secrets;
import dev.nextbest.common.SettingException;
import dev.nextbest.common.privacy.Customer;
import dev.nextbest.common.storage.AdvisoryLock;
import dev.nextbest.common.storage.JdbcTransaction;
import dev.nextbest.common.storage.Query;
import dev.nextbest.common.storage.Rows;
import java.security.GeneralSecurityException;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.Stream;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;

/**
 * Makes the keyed hashes under which opt-outs outlive an erasure. A hash cannot be made anew without the id, so its key never
 * changes. That key is stored encrypted, and each start encrypts it again with the newest of the installation's keys.
 */
final class IdHasher {
    /** No id begins with a blank, so a hash can stand in its place. */
    static final String PREFIX = " ";

    private static final String ALGORITHM = "HmacSHA256";

    private record StoredKey(UUID id, String sealed, boolean used) {}

    private record OpenKey(UUID id, Mac mac) {}

    private final SecretCipher cipher;
    private final List<OpenKey> keys;

    IdHasher(SecretCipher cipher, JdbcTransaction transaction) {
        this.cipher = cipher;
        this.keys = load(transaction);
    }

    /** One for each key. There is more than one only after a start with the wrong encryption key. */
    Stream<String> hashesOf(Customer customer) {
        return keys.stream().map(key -> hash(key.mac(), customer));
    }

    /** The first of the hashes, once its key is marked as one that must not be lost. */
    Query<String> hashToStore(Customer customer) {
        return Query.of("update id_hash_key set used = true where id = :id and not used")
                .bind("id", keys.get(0).id())
                .map(marked -> hash(keys.get(0).mac(), customer));
    }

    private List<OpenKey> load(JdbcTransaction transaction) {
        transaction.run(AdvisoryLock.ID_HASH_KEY.take());
        List<OpenKey> opened = new ArrayList<>();
        for (StoredKey stored : transaction.run(Query.of("select * from id_hash_key order by id")
                .list(row -> new StoredKey(
                        Rows.uuid(row, "id"), Rows.text(row, "sealed"), Rows.get(row, "used", Boolean.class))))) {
            Optional<String> secret = cipher.open(stored.id(), stored.sealed());
            if (secret.isEmpty() && stored.used()) {
                throw new SettingException(
                        "NEXTBEST_ENCRYPTION_KEY does not open the opt-outs that were kept of erased customers. List the earlier key after the new one, with a comma. If it is lost, empty the table decisioning.id_hash_key, and import those opt-outs again.");
            }
            secret.map(found -> cipher.isCurrent(stored.id(), stored.sealed())
                            ? open(stored.id(), found)
                            : save(transaction, stored.id(), found))
                    .ifPresent(opened::add);
        }
        return opened.isEmpty() ? List.of(save(transaction, Ids.next(), Secrets.generate())) : opened;
    }

    private OpenKey save(JdbcTransaction transaction, UUID id, String secret) {
        transaction.run(Query.of(
                        "insert into id_hash_key values (:id, :sealed) on conflict (id) do update set sealed = excluded.sealed")
                .bind("id", id)
                .bind("sealed", cipher.seal(id, secret)));
        return open(id, secret);
    }

    private static OpenKey open(UUID id, String secret) {
        try {
            Mac mac = Mac.getInstance(ALGORITHM);
            mac.init(new SecretKeySpec(secret.getBytes(UTF_8), ALGORITHM));
            return new OpenKey(id, mac);
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("Every JDK has HMAC with SHA-256", e);
        }
    }

    /** A Mac serves one thread at a time, and copying one is quicker than making one. */
    private static String hash(Mac keyed, Customer customer) {
        try {
            return PREFIX
                    + HexFormat.of()
                            .formatHex(((Mac) keyed.clone())
                                    .doFinal((customer.tenantId() + ":" + customer.id()).getBytes(UTF_8)));
        } catch (CloneNotSupportedException e) {
            throw new IllegalStateException("The JDK's own HMAC can be copied", e);
        }
    }
}
