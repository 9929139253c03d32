package dev.nextbest.e2e.compatibility;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nextbest.e2e.support.Api;
import dev.nextbest.e2e.support.ChildProcess;
import dev.nextbest.e2e.support.Launcher;
import dev.nextbest.e2e.support.OwnStack;
import dev.nextbest.e2e.support.Platform;
import dev.nextbest.e2e.support.ReleaseFixture;
import dev.nextbest.standalone.folder.Credentials;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** What a release stored opens whole, with its trained models, its waiting training examples and its unsent events. */
@OwnStack
class ReleasedDataIT {
    private final Launcher launcher =
            new Launcher(Platform.HOME.resolve("nextbest"), Map.of("NEXTBEST_ENCRYPTION_KEY", ReleaseFixture.KEY));

    @TempDir
    Path data;

    @ParameterizedTest
    @MethodSource("dev.nextbest.e2e.support.ReleaseFixture#ofReleases")
    void itsDataFolderOpens(ReleaseFixture release) throws IOException {
        DataFolderArchive.unpack(release.dataFolderArchive(), data);

        assertOpensWhole(release);
    }

    @ParameterizedTest
    @MethodSource("dev.nextbest.e2e.support.ReleaseFixture#ofReleases")
    void itsBackupOpens(ReleaseFixture release) throws IOException {
        launcher.run(0, "Restored", "restore", release.backup().toString(), "--data", data.toString());

        assertOpensWhole(release);
    }

    private void assertOpensWhole(ReleaseFixture release) throws IOException {
        try (ChildProcess unused = launcher.up(data)) {
            Credentials stack = Credentials.read(data);
            for (ReleaseFixture tenant : List.of(release, release.busyTenant())) {
                Api admin = tenant.tenantOn(stack);
                admin.assertChainAndSealsVerify();
                tenant.assertAnsweredBy(admin);
            }
            Api busy = release.busyTenant().tenantOn(stack);
            ModelAnswers.assertGivenBy(busy, release.busyTenant().recorded().path("models"));
            busy.get("/audit-logs?entityType=offer").hasAt("/logs/0", "{'entityName': 'Unsent'}");
            assertThat(busy.post("/recommend", "{'customerId': 'new', 'attributes': {'age': 25}}")
                            .has("{'degradedScoring': false}")
                            .each("/decisions", "offerName"))
                    .contains("Bike");
        }
        assertThat(data.resolve("logs/nextbest.log"))
                .content()
                .doesNotContainPattern("(WARN|ERROR) .*(?i:checkpoint of|Learning for|cannot be read)");
    }
}
