package dev.satstream.cli.console;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.LoggerContext;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.classic.spi.ThrowableProxyUtil;
import ch.qos.logback.core.AppenderBase;
import org.slf4j.LoggerFactory;

/** Shows satstream's own log lines as plain notes. The libraries' stay off until {@code --verbose}. */
public final class Logging {
    private static final String OURS = "dev.satstream";

    private Logging() {}

    public static void sendTo(Terminal terminal) {
        AppenderBase<ILoggingEvent> appender = new AppenderBase<>() {
            @Override
            protected void append(ILoggingEvent event) {
                if (!event.getLoggerName().startsWith(OURS)) {
                    terminal.note(event.getInstant() + " " + event.getLevel() + " " + event.getLoggerName() + ": "
                            + event.getFormattedMessage()
                            + (event.getThrowableProxy() == null
                                    ? ""
                                    : "\n" + ThrowableProxyUtil.asString(event.getThrowableProxy())));
                } else if (event.getLevel().isGreaterOrEqual(Level.ERROR)) {
                    terminal.error(event.getFormattedMessage());
                } else if (event.getLevel().isGreaterOrEqual(Level.WARN)) {
                    terminal.warn(event.getFormattedMessage());
                } else {
                    terminal.note(event.getFormattedMessage());
                }
            }
        };
        // Resetting the context would let other threads log at DEBUG for a moment.
        Logger root = context().getLogger(Logger.ROOT_LOGGER_NAME);
        root.setLevel(Level.OFF);
        root.detachAndStopAllAppenders();
        appender.setContext(context());
        appender.start();
        root.addAppender(appender);
        context().getLogger(OURS).setLevel(Level.INFO);
    }

    static void beVerbose() {
        context().getLogger(Logger.ROOT_LOGGER_NAME).setLevel(Level.INFO);
    }

    private static LoggerContext context() {
        return (LoggerContext) LoggerFactory.getILoggerFactory();
    }
}
