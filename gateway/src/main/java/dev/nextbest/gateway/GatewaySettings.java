package dev.nextbest.gateway;

import dev.nextbest.common.SettingException;
import java.util.Set;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;

/** The settings that only the gateway has. */
@ConfigurationProperties("nextbest")
public record GatewaySettings(
        @DefaultValue("") String operatorKey,
        @DefaultValue("on") String rateLimits) {
    private static final int MIN_KEY_LENGTH = 32;

    public GatewaySettings {
        if (operatorKey.length() < MIN_KEY_LENGTH) {
            throw new SettingException("Set NEXTBEST_OPERATOR_KEY to 32 or more random characters.");
        }
        if (!Set.of("on", "off").contains(rateLimits)) {
            throw new SettingException("NEXTBEST_RATE_LIMITS must be on or off.");
        }
    }

    public boolean limitsRates() {
        return rateLimits.equals("on");
    }

    @Override
    public String toString() {
        return "GatewaySettings[rateLimits=" + rateLimits + "]";
    }
}
