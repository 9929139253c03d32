package dev.nextbest.common.event;

import java.util.Map;

/** A Kafka client's settings for SASL with a user name and a password. */
public final class KafkaLogin {
    private KafkaLogin() {}

    /** The login module is never the caller's to choose: some of them run code. */
    public static Map<String, Object> of(String mechanism, String username, String password) {
        String module = mechanism.equals("PLAIN") ? "plain.PlainLoginModule" : "scram.ScramLoginModule";
        return Map.of(
                "sasl.mechanism",
                mechanism,
                "sasl.jaas.config",
                "org.apache.kafka.common.security.%s required username=%s password=%s;"
                        .formatted(module, quoted(username), quoted(password)));
    }

    private static String quoted(String text) {
        return '"'
                + text.replace("\\", "\\\\")
                        .replace("\"", "\\\"")
                        .replace("\n", "\\n")
                        .replace("\r", "\\r")
                + '"';
    }
}
