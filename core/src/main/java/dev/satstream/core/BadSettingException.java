package dev.satstream.core;

import java.util.List;

/** Bad input that a change of settings corrects. */
public final class BadSettingException extends BadInputException {
    private static final long serialVersionUID = 1L;

    private final transient List<Setting> settings;

    public BadSettingException(String message, Setting... settings) {
        super(message);
        this.settings = List.of(settings);
    }

    /** Refuses the input unless the condition holds. */
    public static void require(boolean condition, String message, Setting... settings) {
        if (!condition) {
            throw new BadSettingException(message, settings);
        }
    }

    public List<Setting> settings() {
        return settings;
    }
}
