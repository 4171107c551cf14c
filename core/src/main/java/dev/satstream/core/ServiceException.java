package dev.satstream.core;

import static java.util.Objects.requireNonNullElse;

import java.util.List;

/** A failure that is not the input's fault, such as an unreachable broker. The message is meant for the user. */
public class ServiceException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    private final transient List<Setting> settings;

    /** The settings are those that may correct it. */
    public ServiceException(String message, Setting... settings) {
        super(message);
        this.settings = List.of(settings);
    }

    public ServiceException(String message, Throwable cause, Setting... settings) {
        super(message, cause);
        this.settings = List.of(settings);
    }

    public List<Setting> settings() {
        return settings;
    }

    /** The innermost message of a chain of causes, which is usually the most specific. */
    public static String rootMessage(Throwable failure) {
        String message = failure.getClass().getSimpleName();
        for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
            message = requireNonNullElse(cause.getMessage(), message);
        }
        return message;
    }
}
