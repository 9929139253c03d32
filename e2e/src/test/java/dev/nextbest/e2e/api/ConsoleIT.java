package dev.nextbest.e2e.api;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nextbest.e2e.support.NodeTests;
import dev.nextbest.e2e.support.Platform;
import dev.nextbest.e2e.support.PlatformTest;
import dev.nextbest.e2e.support.Programs;
import dev.nextbest.e2e.support.Reply;
import dev.nextbest.e2e.support.SecondLane;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The console in real Chromium. */
@SecondLane
class ConsoleIT extends PlatformTest {
    /** A process for each file, so that the time limit of a process does not bound all of them together. */
    @ParameterizedTest
    @MethodSource("files")
    void worksInABrowser(String file) {
        Programs.require("chromium", "chromium-browser", "google-chrome");
        NodeTests.run(file);
    }

    static List<String> files() throws IOException {
        return NodeTests.filesIn("console");
    }

    @Test
    void eachPageHasItsOwnNonceAndNoOtherPathIsAPage() {
        Reply page = Platform.anonymous().get("^/studio/offers/1").expect(200);
        assertThat(page.header("Content-Security-Policy"))
                .contains("default-src 'none'", "frame-ancestors 'none'")
                .doesNotContain("unsafe")
                .isNotEqualTo(Platform.anonymous().get("^/").header("Content-Security-Policy"));
        Platform.anonymous().get("^/assets/..%2Findex.html").refused(404);
        Platform.anonymous().get("^/v1/offers").refused(404);
        tenant.get("/decisions/daily?days=0").refused(400, "days");
    }
}
