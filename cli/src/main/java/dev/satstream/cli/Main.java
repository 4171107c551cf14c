package dev.satstream.cli;

import static java.util.Objects.requireNonNullElse;

import dev.satstream.cli.files.AuditCommand;
import dev.satstream.cli.files.BenchmarkCommand;
import dev.satstream.cli.files.GenerateCommand;
import dev.satstream.cli.files.InspectCommand;
import dev.satstream.cli.files.PredictCommand;
import dev.satstream.cli.files.ProfileCommand;
import dev.satstream.cli.files.VerifyCommand;
import dev.satstream.cli.options.Defaults;
import dev.satstream.cli.options.Durations;
import dev.satstream.cli.services.ClusterCommand;
import dev.satstream.cli.services.DashboardCommand;
import dev.satstream.cli.services.EvaluateCommand;
import dev.satstream.cli.services.ExportCommand;
import dev.satstream.cli.services.MetricsCommand;
import dev.satstream.cli.services.ProduceCommand;
import dev.satstream.cli.services.PublishCommand;
import dev.satstream.cli.services.ReproduceCommand;
import dev.satstream.cli.services.RunCommand;
import dev.satstream.cli.services.ServeCommand;
import dev.satstream.cli.services.TrainCommand;
import dev.satstream.core.BadInputException;
import dev.satstream.core.io.UserPaths;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Locale;
import java.util.Map;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.ParameterException;

/** Parses the command line, and runs the command. */
@Command(
        name = "satstream",
        mixinStandardHelpOptions = true,
        scope = CommandLine.ScopeType.INHERIT,
        versionProvider = Main.Version.class,
        showDefaultValues = true,
        sortOptions = false,
        abbreviateSynopsis = true,
        usageHelpWidth = 110,
        description = "Trains neural networks on a stream of provably labelled SAT formulas.",
        subcommands = {
            RunCommand.class,
            BenchmarkCommand.class,
            InspectCommand.class,
            ProfileCommand.class,
            GenerateCommand.class,
            VerifyCommand.class,
            AuditCommand.class,
            PredictCommand.class,
            ClusterCommand.class,
            ProduceCommand.class,
            PublishCommand.class,
            ExportCommand.class,
            TrainCommand.class,
            EvaluateCommand.class,
            MetricsCommand.class,
            DashboardCommand.class,
            ServeCommand.class,
            ReproduceCommand.class,
            CompletionCommand.class
        })
public final class Main {

    private Main() {}

    static final class Version implements CommandLine.IVersionProvider {
        @Override
        public String[] getVersion() {
            return new String[] {
                "satstream " + requireNonNullElse(Main.class.getPackage().getImplementationVersion(), "(unpackaged)")
            };
        }
    }

    public static void main(String[] args) {
        // Some libraries fold case by the default locale, and in Turkish the capital of i is not I.
        Locale.setDefault(Locale.ROOT);
        Terminal terminal = new Terminal(System.out, System.err, Boolean.getBoolean("satstream.terminal"));
        Logging.sendTo(terminal);
        System.exit(execute(terminal, Shutdown.onSignals(terminal), System.getenv(), args));
    }

    static CommandLine parser(Map<String, String> environment) {
        return new CommandLine(new Main())
                .setCaseInsensitiveEnumValuesAllowed(true)
                .setExpandAtFiles(false)
                .setOverwrittenOptionsAllowed(true)
                .registerConverter(Path.class, UserPaths::of)
                .registerConverter(Duration.class, Durations::parse)
                .setDefaultValueProvider(new Defaults(environment));
    }

    static int execute(Terminal terminal, Shutdown shutdown, Map<String, String> environment, String... args) {
        BaseCommand command = null;
        CommandLine parser = parser(environment).setOut(terminal.writer());
        CommandSpec spec = parser.getCommandSpec();
        try {
            CommandLine.ParseResult parsed = parser.parseArgs(args);
            if (CommandLine.printHelpIfRequested(parsed)) {
                return 0;
            }
            if (!parsed.hasSubcommand()) {
                terminal.note(parser.getUsageMessage().strip());
                return 2;
            }
            spec = parsed.subcommand().commandSpec();
            command = (BaseCommand) spec.userObject();
            return command.start(terminal, shutdown);
        } catch (ParameterException e) {
            terminal.error(
                    e.getCause() instanceof BadInputException cause
                            ? "" + cause.getMessage()
                            : (e instanceof CommandLine.UnmatchedArgumentException unknown
                                            ? Suggestions.explain(unknown)
                                            : e.getMessage())
                                    + "\nSee '"
                                    + e.getCommandLine().getCommandSpec().qualifiedName() + " --help'.");
            return 2;
        } catch (RuntimeException | OutOfMemoryError | LinkageError e) {
            if (command != null && command.verbose) {
                terminal.trace(e);
            }
            return Failures.report(terminal, spec, e);
        }
    }
}
