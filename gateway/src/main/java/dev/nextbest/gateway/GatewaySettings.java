package dev.nextbest.gateway;

import dev.nextbest.common.AllowedHosts;
import dev.nextbest.common.SettingException;
import java.net.URI;
import java.util.Set;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;
import org.springframework.http.server.reactive.ServerHttpRequest;

/** The settings that only the gateway has. */
@ConfigurationProperties("nextbest")
public record GatewaySettings(
        @DefaultValue("") String operatorKey,
        @DefaultValue("on") String rateLimits,
        @DefaultValue("") String publicUrl) {
    private static final int MIN_KEY_LENGTH = 32;

    public GatewaySettings {
        if (operatorKey.length() < MIN_KEY_LENGTH) {
            throw new SettingException("Set NEXTBEST_OPERATOR_KEY to 32 or more random characters.");
        }
        if (!Set.of("on", "off").contains(rateLimits)) {
            throw new SettingException("NEXTBEST_RATE_LIMITS must be on or off.");
        }
        if (!publicUrl.isEmpty() && AllowedHosts.webAddress(publicUrl).isEmpty()) {
            throw new SettingException("NEXTBEST_PUBLIC_URL must be an http or https URL.");
        }
    }

    /** Where callers reach the gateway. Behind a proxy, a request does not show that. */
    public String publicUrl(ServerHttpRequest request) {
        URI asked = request.getURI();
        return publicUrl.isEmpty()
                ? asked.getScheme() + "://" + asked.getRawAuthority()
                : publicUrl.replaceFirst("/+$", "");
    }

    public boolean limitsRates() {
        return rateLimits.equals("on");
    }

    @Override
    public String toString() {
        return "GatewaySettings[rateLimits=" + rateLimits + "]";
    }
}
