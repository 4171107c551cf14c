package dev.satstream.cli.services;

import dev.satstream.cli.options.EffortOptions;
import dev.satstream.cli.options.EngineOptions;
import dev.satstream.cli.options.KafkaCommand;
import dev.satstream.cli.options.WebOptions;
import dev.satstream.core.Setting;
import dev.satstream.core.StopSignal;
import dev.satstream.model.network.Architecture;
import dev.satstream.model.tensor.Engine;
import dev.satstream.pipeline.Connection;
import dev.satstream.schemas.ModelKind;
import dev.satstream.trainer.serve.AnswerService;
import dev.satstream.trainer.serve.ServeSettings;
import dev.satstream.web.ListenAddress;
import dev.satstream.web.Monitor;
import dev.satstream.web.WebServer;
import java.time.Duration;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "serve",
        description =
                "Answers formulas over HTTP and from the request topic, with a run's newest model. It uses the cluster that is named, or else that of --home.")
final class ServeCommand extends KafkaCommand {
    @Option(names = "--name", required = true, paramLabel = "N", description = "The run's name.")
    String name;

    @Option(names = "--best", description = "Use the model that is best on valid, and not the newest.")
    boolean best;

    @Option(names = "--port", paramLabel = "P", description = "0 takes a free port.")
    int port = 8090;

    @Option(names = "--max-edges", paramLabel = "N", description = "A formula with more literals is refused.")
    int maxEdges = ServeSettings.MAX_EDGES;

    @Mixin
    EffortOptions effort;

    @Mixin
    EngineOptions engineOptions;

    @Mixin
    WebOptions web;

    @Override
    protected int execute() {
        ServeSettings settings =
                new ServeSettings(name, best ? ModelKind.BEST : ModelKind.LATEST, maxEdges, effort::of);
        // A bad option is refused now, and not with the first request.
        effort.of(Architecture.LPGNN_RECURRENT.defaults());
        ListenAddress listen = web.listen(port, Setting.PORT);
        Engine engine = engineOptions.load();
        StopSignal stop = stopSignal();
        Monitor monitor = new Monitor("server", stop);
        try (Connection connection = connectOrStart();
                AnswerService service = new AnswerService(connection.cluster(), engine, settings, monitor);
                WebServer server = new WebServer(listen, monitor, service::routes)) {
            monitor.readyWhen(service::isReady);
            monitor.liveWhile(service::check);
            terminal.note("serving run '" + name + "' on " + engine.describe());
            terminal.result("answers: " + server.url() + "api/answer");
            for (int seconds = 0; !stop.requested(); seconds++) {
                service.check();
                if (seconds == 5 && !service.isReady()) {
                    terminal.warn("run '" + name + "' has no model yet; waiting for one");
                }
                stop.sleep(Duration.ofSeconds(1));
            }
        }
        return 0;
    }
}
