package dev.nextbest.gateway.apikey;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class AllowedOriginsTest {
    @ParameterizedTest
    @CsvSource(textBlock = """
        https://Shop.Example.com:443/, https://shop.example.com, true
        https://shop.example.com, http://shop.example.com, false
        https://shop.example.com, https://shop.example.com:8443, false
        https://shop.example.com, https://shop.example.com.evil.test, false
        https://shop.example.com, null, false
        https://*.example.com, https://a.b.example.com, true
        https://*.example.com, https://example.com, false
        https://*.example.com, https://evilexample.com, false
        https://*.example.com, https://evil.test/.example.com, false
        https://*.example.com, https://*.example.com, false
        http://[::1]:3000, http://[::1]:3000, true
        capacitor://localhost, capacitor://localhost, true
        """)
    void anOriginMatchesWholeOrAsASubdomain(String allowed, String origin, boolean matches) {
        assertThat(AllowedOrigins.include(List.of(AllowedOrigins.normalized(allowed)), origin))
                .isEqualTo(matches);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "*",
                "null",
                "example.com",
                "https://*",
                "https://*.com",
                "https://a.example/shop",
                "https://u@a.example",
                ""
            })
    void whatIsNoOriginIsRefused(String given) {
        assertThatThrownBy(() -> AllowedOrigins.normalized(given)).hasMessageContaining("is not an origin");
    }
}
