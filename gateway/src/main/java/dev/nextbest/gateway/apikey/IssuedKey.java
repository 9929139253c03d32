package dev.nextbest.gateway.apikey;

import com.fasterxml.jackson.annotation.JsonUnwrapped;

/** The only reply that ever holds the key. */
public record IssuedKey(@JsonUnwrapped ApiKey details, String key, String warning) {
    @Override
    public String toString() {
        return "IssuedKey[" + details + "]";
    }
}
