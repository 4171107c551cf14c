package dev.satstream.cli;

import static java.util.Objects.requireNonNullElse;

import dev.satstream.cli.admin.AdminCommands;
import dev.satstream.cli.console.BaseCommand;
import dev.satstream.cli.console.Logging;
import dev.satstream.cli.console.Shutdown;
import dev.satstream.cli.console.Terminal;
import dev.satstream.cli.files.FileCommands;
import dev.satstream.cli.options.Defaults;
import dev.satstream.cli.options.Durations;
import dev.satstream.cli.options.SamplerOption;
import dev.satstream.cli.services.ServiceCommands;
import dev.satstream.core.BadInputException;
import dev.satstream.core.io.UserPaths;
import dev.satstream.producer.profile.GeneratorChoice;
import java.nio.file.Path;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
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
        description = "Trains neural networks on a stream of provably labelled SAT formulas.")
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
        NativeFolder.choose();
        Terminal terminal = new Terminal(System.out, System.err, Boolean.getBoolean("satstream.terminal"));
        Logging.sendTo(terminal);
        Thread.setDefaultUncaughtExceptionHandler(
                (thread, failure) -> Failures.report(terminal, CommandSpec.create(), failure));
        Shutdown shutdown = Shutdown.onSignals(terminal);
        if (args.length > 3 && args[0].equals(PipeServer.COMMAND)) {
            shutdown.endWith(Stream.of(args).skip(3).map(Long::valueOf).toList(), terminal);
            PipeServer.serve(Path.of(args[1]), Path.of(args[2]), shutdown);
            System.exit(0);
        }
        System.exit(execute(terminal, shutdown, System.getenv(), args));
    }

    /** New instances, in the order of the help. */
    static Stream<BaseCommand> commands() {
        return Stream.of(
                        ServiceCommands.create(),
                        FileCommands.create(),
                        AdminCommands.create(),
                        List.<BaseCommand>of(new CompletionCommand()))
                .flatMap(List::stream);
    }

    static CommandLine parser(Map<String, String> environment) {
        return parser(environment, commands());
    }

    static CommandLine parser(Map<String, String> environment, Stream<BaseCommand> commands) {
        CommandLine parser = new CommandLine(new Main());
        commands.forEach(parser::addSubcommand);
        Map<String, CommandLine.IHelpSectionRenderer> sections = new LinkedHashMap<>(parser.getHelpSectionMap());
        sections.put(CommandLine.Model.UsageMessageSpec.SECTION_KEY_OPTION_LIST, GroupedHelp::render);
        return parser.setHelpSectionMap(sections)
                .setCaseInsensitiveEnumValuesAllowed(true)
                .setExpandAtFiles(false)
                .setOverwrittenOptionsAllowed(true)
                .registerConverter(Path.class, UserPaths::of)
                .registerConverter(GeneratorChoice.class, GeneratorChoice::new)
                .registerConverter(Duration.class, Durations::parse)
                .setDefaultValueProvider(
                        new Defaults(environment, () -> parser(Map.of()).getCommandSpec()));
    }

    static int execute(Terminal terminal, Shutdown shutdown, Map<String, String> environment, String... args) {
        return execute(parser(environment), terminal, shutdown, args);
    }

    static int execute(CommandLine parser, Terminal terminal, Shutdown shutdown, String... args) {
        CommandSpec spec = parser.setOut(terminal.writer()).getCommandSpec();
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
            warnOfDroppedValues(parsed.subcommand(), terminal);
            return ((BaseCommand) spec.userObject()).start(terminal, shutdown);
        } catch (ParameterException e) {
            terminal.error(
                    e.getCause() instanceof BadInputException cause
                            ? "" + cause.getMessage()
                            : Suggestions.explain(e)
                                    + "\nSee '"
                                    + e.getCommandLine().getCommandSpec().qualifiedName() + " --help'.");
            return 2;
        } catch (RuntimeException | Error e) {

            return Failures.report(terminal, spec, e);
        } finally {
            endSamplers(spec);
        }
    }

    /** Python's child process goes on to its next command, so they cannot be left to its exit. */
    private static void endSamplers(CommandSpec command) {
        if (command.userObject() instanceof SamplerOption samplers) {
            samplers.close();
        }
        command.mixins().values().forEach(Main::endSamplers);
    }

    /** Scripts override an option by giving it again, so that is no error. */
    private static void warnOfDroppedValues(CommandLine.ParseResult parsed, Terminal terminal) {
        for (OptionSpec option : parsed.matchedOptionsSet()) {
            if (!option.isMultiValue()
                    && option.arity().max() > 0
                    && Set.copyOf(option.originalStringValues()).size() > 1) {
                terminal.warn(option.longestName() + " takes one value, so only the last one counts");
            }
        }
    }
}
