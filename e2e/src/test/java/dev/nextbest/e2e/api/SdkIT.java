package dev.nextbest.e2e.api;

import dev.nextbest.e2e.support.NodeTests;
import dev.nextbest.e2e.support.Programs;
import dev.nextbest.e2e.support.SecondLane;
import org.junit.jupiter.api.Test;

/** The browser SDK in real Chromium, on a page of another origin. */
@SecondLane
class SdkIT {
    @Test
    void worksInABrowser() {
        Programs.require("chromium", "chromium-browser", "google-chrome");
        NodeTests.run("sdk");
    }
}
