package dev.nextbest.common;

/** A setting is missing or unusable. The message names its environment variable and never its value. */
public final class SettingException extends RuntimeException {
    public SettingException(String message) {
        super(message);
    }
}
