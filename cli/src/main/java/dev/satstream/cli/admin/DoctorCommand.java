package dev.satstream.cli.admin;

import dev.satstream.cli.console.Terminal;
import dev.satstream.cli.options.KafkaCommand;
import dev.satstream.core.Assignment;
import dev.satstream.core.BadInputException;
import dev.satstream.core.Formula;
import dev.satstream.core.Instance;
import dev.satstream.core.ServiceException;
import dev.satstream.engine.cuda.driver.Gpu;
import dev.satstream.engine.torch.Cuda;
import dev.satstream.kafka.ClientSettings;
import dev.satstream.kafka.ClusterCheck;
import dev.satstream.kafka.Finding;
import dev.satstream.local.LocalCluster;
import dev.satstream.model.network.Architecture;
import dev.satstream.model.network.Model;
import dev.satstream.model.tensor.Engine;
import dev.satstream.pipeline.EngineChoice;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        name = "doctor",
        description =
                "Checks the cluster, the registry, the topics, the permissions, the GPU and one training step, and says what to change.")
final class DoctorCommand extends KafkaCommand {
    @Option(
            names = "--device",
            paramLabel = "D",
            description = "With cuda or cuda:N, a GPU that cannot be used is an error.")
    String device = "auto";

    @Option(names = "--json", description = "Print a JSON object for each finding.")
    boolean json;

    private int errors;
    private @Nullable Engine onGpu;

    @Override
    protected int execute() {
        Optional<ClientSettings> cluster =
                Optional.ofNullable(kafka.named()).or(() -> LocalCluster.runningIn(home.path));
        cluster.ifPresentOrElse(
                settings -> ClusterCheck.run(settings, this::print),
                () -> print(
                        "kafka",
                        Finding.ok(
                                "none is running in " + home.path
                                        + ", and run starts its own; name another with --bootstrap-servers or --client-config")));
        int before = errors;
        check("gpu", this::gpu);
        if (errors == before) {
            check("training", this::trainingStep);
        }
        return errors == 0 ? 0 : 1;
    }

    private void check(String name, Supplier<List<Finding>> findings) {
        try {
            findings.get().forEach(finding -> print(name, finding));
        } catch (RuntimeException e) {
            print(
                    name,
                    Finding.error(
                            e instanceof BadInputException || e instanceof ServiceException
                                    ? String.valueOf(e.getMessage())
                                    : ServiceException.rootMessage(e)));
        }
    }

    /** Loading shows only that the libraries are there, and not that this processor can run them. */
    private List<Finding> trainingStep() {
        Engine engine = onGpu != null ? onGpu : EngineChoice.AUTO.load("cpu", 1);
        Instance example = Instance.satisfiedBy(Formula.of(2, 1, 2, 0, -1, 2, 0), Assignment.of(true, true));
        double loss = new Model(Architecture.LPGNN_RECURRENT.defaults(), 0)
                .gradient(engine, List.of(example), 0)
                .loss();
        return List.of(
                Double.isFinite(loss)
                        ? Finding.ok("one step ran on " + engine.describe())
                        : Finding.error("a step on " + engine.describe() + " gave no finite loss"));
    }

    private List<Finding> gpu() {
        if (device.equals("cpu") || (device.equals("auto") && !Gpu.isPresent() && !Cuda.isAskedFor())) {
            return List.of(Finding.ok("none is used"));
        }
        try {
            onGpu = EngineChoice.AUTO.load(device.equals("auto") ? "cuda" : device, 1);
            return List.of(Finding.ok(onGpu.describe() + " agrees with the CPU"));
        } catch (ServiceException e) {
            if (!device.equals("auto") || Cuda.isAskedFor()) {
                throw e;
            }
            return List.of(Finding.warning("the CPU will be used: " + e.getMessage()));
        }
    }

    private void print(String check, Finding finding) {
        errors += finding.level() == Finding.Level.ERROR ? 1 : 0;
        String level = finding.level().key();
        terminal.result(
                json
                        ? Terminal.object()
                                .put("check", check)
                                .put("level", level)
                                .put("text", finding.text())
                        : String.format(Locale.ROOT, "%-8s %-13s %s", level, check, finding.text()));
    }
}
