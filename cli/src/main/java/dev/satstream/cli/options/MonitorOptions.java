package dev.satstream.cli.options;

import dev.satstream.cli.console.Heading;
import dev.satstream.cli.console.Terminal;
import dev.satstream.core.Setting;
import dev.satstream.web.Monitor;
import dev.satstream.web.WebServer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Health and metrics for a service that has no other HTTP routes. */
@Heading("HTTP")
public final class MonitorOptions {
    @Option(
            names = "--metrics-port",
            paramLabel = "P",
            description = "Serve /metrics, /health/live and /health/ready here; 0 takes a free port.")
    @Nullable
    Integer port;

    @Mixin
    WebOptions web;

    /** Null if no port was asked for. */
    public @Nullable WebServer start(Monitor monitor, Terminal terminal) {
        if (port == null) {
            return null;
        }
        WebServer server = new WebServer(web.listen(port, Setting.METRICS_PORT), monitor, config -> {});
        terminal.note("metrics: " + server.url() + "metrics");
        return server;
    }
}
