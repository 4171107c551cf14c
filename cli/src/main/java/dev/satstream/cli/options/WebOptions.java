package dev.satstream.cli.options;

import dev.satstream.cli.console.Heading;
import dev.satstream.core.Ports;
import dev.satstream.core.Setting;
import dev.satstream.web.ListenAddress;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Option;

/** Who can reach a command's HTTP server. */
@Heading("HTTP")
public final class WebOptions {
    private static final int DEFAULT_PORT = 8080;

    @Option(
            names = "--bind",
            paramLabel = "ADDRESS",
            description = "Where HTTP is served. Beyond loopback it needs --token or --no-auth.")
    String bind = Ports.LOOPBACK;

    @Option(
            names = "--token",
            paramLabel = "SECRET",
            showDefaultValue = CommandLine.Help.Visibility.NEVER,
            description = "What HTTP callers must present. Prefer SATSTREAM_TOKEN, which other users cannot see.")
    @Nullable
    String token;

    @Option(names = "--no-auth", description = "Serve HTTP beyond loopback with no token.")
    boolean open;

    public ListenAddress listen(int port, Setting setting) {
        return new ListenAddress(bind, port, token, open, setting);
    }

    /** On the port that was given; else on the usual one, or any if that is taken. */
    public ListenAddress listen(@Nullable Integer given) {
        return listen(given != null ? given : Ports.isFree(DEFAULT_PORT) ? DEFAULT_PORT : 0, Setting.PORT);
    }
}
