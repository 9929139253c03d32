package dev.nextbest.common;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.URI;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AllowedHostsTest {
    @ParameterizedTest
    @CsvSource({
        "http://127.0.0.1:1, true", "http://LOCALHOST, true", "http://[::1]:80, true",
                "http://127.0.0.1.example.net, false", "http://0.0.0.0, false",
        "https://a.example.com, true", "https://example.com, false", "https://badexample.com, false",
                "https://llm.example.org, true", "http://llm.example.org, false"
    })
    void hostsAndPortsAreComparedAsWritten(String url, boolean allowed) {
        assertThat(new AllowedHosts("X", "loopback, *.example.com,llm.example.org:443").allows(URI.create(url)))
                .isEqualTo(allowed);
        assertThat(new AllowedHosts("X", "").allows(URI.create(url))).isFalse();
    }
}
