package dev.nextbest.audit.checkpoint;

import dev.nextbest.common.SettingException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.PublicKey;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The signing keys, as PEM files. The private key whose name sorts last signs; every key there, private or public,
 * verifies. The folder is read on each use, so that a rotation needs no restart. Its methods block.
 */
public final class KeyFolder {

    private static final String SUFFIX = ".pem";

    /** The folder's keys at one moment. */
    public record Keys(SigningKey signer, PublicKeys trusted) {}

    private final Path folder;
    private List<String> lastFiles = List.of();
    private @Nullable Keys lastKeys;

    public KeyFolder(Path folder) {
        this.folder = folder;
    }

    public synchronized Keys read() {
        try {
            List<String> contents = new ArrayList<>();
            for (Path file : files()) {
                contents.add(Files.readString(file));
            }
            if (lastKeys == null || !contents.equals(lastFiles)) {
                lastKeys = parse(contents);
                lastFiles = contents;
            }
            return lastKeys;
        } catch (IOException | GeneralSecurityException | IllegalArgumentException unusable) {
            throw new SettingException(
                    "NEXTBEST_AUDIT_KEYS must be a folder of Ed25519 keys, named *.pem, with at least one private key. "
                            + "Make one with: openssl genpkey -algorithm ed25519 -out FOLDER/0001.pem");
        }
    }

    /** In the order of their names. */
    public List<Path> files() throws IOException {
        try (Stream<Path> all = Files.list(folder)) {
            return all.filter(file -> file.toString().endsWith(SUFFIX)).sorted().toList();
        }
    }

    private static Keys parse(List<String> files) throws GeneralSecurityException {
        SigningKey signer = null;
        List<PublicKey> trusted = new ArrayList<>();
        for (String text : files) {
            int before = trusted.size();
            trusted.addAll(PublicKeys.parse(text));
            for (byte[] key : Pem.read(Pem.PRIVATE, text)) {
                signer = SigningKey.read(key);
                trusted.add(signer.publicKey());
            }
            if (trusted.size() == before) {
                throw new GeneralSecurityException("A file holds no key");
            }
        }
        if (signer == null) {
            throw new GeneralSecurityException("There is no private key");
        }
        return new Keys(signer, PublicKeys.of(trusted));
    }
}
