package dev.satstream.core;

import static java.util.Objects.requireNonNullElse;

/** A failure that is not the input's fault, such as an unreachable broker. The message is meant for the user. */
public class ServiceException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    public ServiceException(String message) {
        super(message);
    }

    public ServiceException(String message, Throwable cause) {
        super(message, cause);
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
