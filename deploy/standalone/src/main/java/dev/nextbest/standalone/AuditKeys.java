package dev.nextbest.standalone;

import dev.nextbest.audit.checkpoint.KeyFolder;
import dev.nextbest.audit.checkpoint.PublicKeys;
import dev.nextbest.audit.checkpoint.SigningKey;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;

/** The folder of signing keys that a standalone stack keeps for itself. */
public final class AuditKeys {

    static final String FOLDER = "audit-keys";

    private AuditKeys() {}

    static Path ensureIn(DataFolder data) throws IOException {
        Path folder = data.privateFolder(FOLDER);
        if (new KeyFolder(folder).files().isEmpty()) {
            add(folder, 1);
        }
        return folder;
    }

    /** The old key's private half is overwritten with its public one, so that it cannot be stolen later. */
    public static SigningKey rotate(Path folder) throws IOException {
        KeyFolder keys = new KeyFolder(folder);
        SigningKey old = keys.read().signer();
        List<Path> files = keys.files();
        if (!files.stream().allMatch(file -> String.valueOf(file.getFileName()).matches("\\d{6}\\.pem"))) {
            throw new CommandFailure(folder + " has keys of your own. Add a private key whose name sorts last.");
        }
        Path newest = files.get(files.size() - 1);
        SigningKey fresh = add(
                folder, Integer.parseInt(String.valueOf(newest.getFileName()).substring(0, 6)) + 1);
        if (Files.readString(newest).equals(old.privatePem())) {
            DataFolder.writeSecret(newest, PublicKeys.pem(old.publicKey()));
        }
        return fresh;
    }

    private static SigningKey add(Path folder, int number) throws IOException {
        SigningKey key = SigningKey.generate();
        DataFolder.writeSecret(folder.resolve(String.format(Locale.ROOT, "%06d.pem", number)), key.privatePem());
        return key;
    }
}
