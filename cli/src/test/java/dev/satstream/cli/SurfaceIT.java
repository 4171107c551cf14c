package dev.satstream.cli;

import static dev.satstream.cli.Waits.await;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.satstream.core.Assignment;
import dev.satstream.core.BadInputException;
import dev.satstream.core.Certificate;
import dev.satstream.core.Formula;
import dev.satstream.core.Instance;
import dev.satstream.core.Label;
import dev.satstream.core.LinearEncoding;
import dev.satstream.core.Split;
import dev.satstream.core.StopSignal;
import dev.satstream.core.io.AtomicFiles;
import dev.satstream.core.io.Dimacs;
import dev.satstream.core.io.InstanceFolder;
import dev.satstream.core.io.TextFiles;
import dev.satstream.evaluator.Evaluator;
import dev.satstream.pipeline.EngineChoice;
import dev.satstream.producer.benchmark.Benchmark;
import dev.satstream.producer.generate.FormulaStream;
import dev.satstream.producer.generate.GeneratorSettings;
import dev.satstream.producer.generate.SlackPreset;
import dev.satstream.producer.generate.UnsatMethod;
import dev.satstream.producer.profile.Profile;
import dev.satstream.producer.profile.Shape;
import dev.satstream.trainer.serve.AnswerService;
import dev.satstream.trainer.serve.ServeSettings;
import dev.satstream.web.ListenAddress;
import dev.satstream.web.Monitor;
import dev.satstream.web.WebServer;
import java.io.IOException;
import java.lang.reflect.Executable;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/**
 * Everything that a release offered is still there: the documented Java classes, the options, the routes, the JSON keys and
 * the Prometheus metrics. Each release has its list among the fixtures, and {@code target/surface.txt} is today's.
 */
class SurfaceIT {
    static final List<Class<?>> JAVA_API = List.of(
            Formula.class,
            Assignment.class,
            Label.class,
            Split.class,
            Instance.class,
            Certificate.class,
            LinearEncoding.class,
            BadInputException.class,
            Dimacs.class,
            InstanceFolder.class,
            Benchmark.class,
            Profile.class,
            Shape.class,
            FormulaStream.class,
            GeneratorSettings.class,
            UnsatMethod.class,
            SlackPreset.class);

    private final Set<String> surface = new TreeSet<>();

    @TempDir
    Path home;

    @Test
    void nothingThatWasReleasedIsGone() throws IOException {
        JAVA_API.forEach(this::addClass);
        Main.parser(Map.of()).getSubcommands().forEach((name, command) -> addOptions(name, command.getCommandSpec()));
        addFileCommands();
        addServices();
        AtomicFiles.write(Path.of("target/surface.txt"), String.join("\n", surface) + "\n");
        try (Stream<Path> fixtures = Files.walk(Path.of("src/test/resources/fixtures"))) {
            assertThat(fixtures.filter(file -> file.endsWith("surface.txt"))
                            .flatMap(file -> TextFiles.read(file).lines()))
                    .hasSizeGreaterThan(500)
                    // No manual has shown this interface, which a method of the API took.
                    .filteredOn(line -> !surface.contains(line) && !line.contains("generate.Labeller"))
                    .isEmpty();
        }
    }

    private void addClass(Class<?> type) {
        surface.add("java " + type.toGenericString());
        Stream.<Executable>concat(
                        Stream.of(type.getConstructors()),
                        Stream.of(type.getMethods())
                                .filter(method ->
                                        !method.getDeclaringClass().getName().startsWith("java.")))
                .forEach(
                        member -> surface.add("java " + member.toGenericString().replace(" final ", " ")));
        Stream.of(type.getFields()).forEach(field -> surface.add("java " + field.toGenericString()));
        Stream.of(type.getClasses())
                .filter(nested -> nested.getDeclaringClass() == type)
                .forEach(this::addClass);
    }

    private void addOptions(String name, CommandSpec command) {
        for (ArgSpec arg : command.args()) {
            String line =
                    "option " + name + " " + (arg instanceof OptionSpec option ? option.longestName() : "(positional)");
            // An option that may be left out must stay so, and so must one that may be repeated.
            Stream.of(
                            "",
                            " takes " + arg.arity(),
                            arg.arity().min() == 0 ? " takes " + arg.arity().max() : "",
                            arg.required() ? "" : " is optional",
                            arg.isMultiValue() ? " repeats" : "")
                    .forEach(fact -> surface.add(line + fact));
            if (arg.completionCandidates() != null) {
                arg.completionCandidates().forEach(value -> surface.add(line + " " + value.toLowerCase(Locale.ROOT)));
            }
        }
    }

    private void addFileCommands() {
        Path formula = Samples.BENCHMARK.resolve("test/sat/00000.cnf");
        addKeys("inspect", Outcome.of("inspect --json", formula).json());
        addKeys(
                "predict",
                Outcome.of("predict --json --model src/test/resources/fixtures/v1/gin.safetensors", formula)
                        .json());
        addKeys(
                "audit",
                Outcome.of(
                                "audit --json --count 60 --unsat cube --profile",
                                Samples.PROFILE,
                                "--benchmark",
                                Samples.BENCHMARK,
                                "--out",
                                home.resolve("audit"))
                        .json());
    }

    private void addServices() {
        Broker broker = Broker.shared();
        Outcome.of("benchmark sr --train 0 --valid 0 --test 1 --out", home.resolve("other"))
                .ok();
        addKeys(
                "run",
                broker.run(
                                "run --json --name surface --port 0 --max-instances 32 --benchmark",
                                Samples.BENCHMARK,
                                "--score-on",
                                home.resolve("other"),
                                "--home",
                                home,
                                Samples.TINY_MODEL)
                        .json());
        broker.produce("surface", "--count 32").ok();
        addKeys(
                "train",
                broker.run(
                                "train --json --name surfaced --topic surface --dataset sample --max-instances 32 --home",
                                home,
                                Samples.TINY_MODEL)
                        .json());
        Monitor monitor = new Monitor("server", new StopSignal());
        try (Evaluator evaluator = broker.evaluator(home, 0);
                AnswerService service = new AnswerService(
                        broker.cluster(), EngineChoice.AUTO.load("cpu", 1), ServeSettings.of("surfaced"), monitor);
                WebServer server = new WebServer(ListenAddress.local(0), monitor, service::routes)) {
            monitor.readyWhen(service::isReady);
            String run = evaluator.url() + "api/runs/surfaced";
            String served = server.url();
            Broker.awaitPoint(evaluator, "surfaced", "sample", 32);
            await().until(() -> Http.get(served + "health/ready").status() == 200
                    && Http.get(run).json().path("streams").size() > 0
                    && Http.get(run).json().path("latest").size() == 3);
            for (String url : List.of(
                    evaluator.url() + "api/runs", run, run + "/curves", run + "/points.json", served + "api/model")) {
                addKeys("GET " + route(url), Http.get(url).json());
            }
            for (String url : List.of(served + "api/answer", run + "/answer")) {
                await().untilAsserted(() ->
                        addKeys("POST " + route(url), Http.post(url, "1 0").json()));
            }
            for (String url : List.of(
                    run + "/points.csv",
                    run + "/report.html",
                    served + "health/live",
                    served + "health/ready",
                    served + "metrics")) {
                surface.add("route GET " + route(url) + " " + Http.get(url).status());
            }
            addKeys(
                    "metrics",
                    broker.run("metrics --name surfaced --format json").json());
            String[] columns = broker.run("metrics --name surfaced")
                    .out()
                    .lines()
                    .findFirst()
                    .orElseThrow()
                    .split(",");
            IntStream.range(0, columns.length).forEach(i -> surface.add("csv " + columns[i] + " is column " + i));
            Stream.of(evaluator.url(), served)
                    .flatMap(url -> Http.get(url + "metrics").body().lines())
                    .filter(line -> line.startsWith("satstream_"))
                    .forEach(line -> surface.add("prometheus " + line.replaceAll("=\"[^\"]*\"| .*", "")));
        }
    }

    private static String route(String url) {
        return URI.create(url).getPath().replace("surfaced", "NAME");
    }

    /** Every path to a value, with a star for the keys that are data. */
    private void addKeys(String path, JsonNode node) {
        surface.add("json " + path);
        if (node.isArray()) {
            node.forEach(item -> addKeys(path + " []", item));
        }
        node.propertyStream()
                .forEach(entry -> addKeys(
                        path + " "
                                + (entry.getKey().matches("-?\\d+") || path.endsWith("scored_on")
                                        ? "*"
                                        : entry.getKey()),
                        entry.getValue()));
    }
}
