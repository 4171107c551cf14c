package dev.satstream.cli.options;

import static java.util.Objects.requireNonNullElse;

import dev.satstream.core.BadInputException;
import dev.satstream.core.io.AtomicFiles;
import dev.satstream.core.io.UserPaths;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.IDefaultValueProvider;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/**
 * Supplies an option that the command line leaves out: from its {@code SATSTREAM_*} variable, else from the
 * {@code --config} file, else, for {@code run}, from what a run of that name was last given.
 */
public final class Defaults implements IDefaultValueProvider {
    private static final String REMEMBERED = "options.conf";
    private static final Set<String> FORGOTTEN = Set.of(
            "--home",
            "--name",
            "--port",
            "--json",
            "--save-model",
            "--config",
            "--verbose",
            "--device",
            "--bind",
            "--token",
            "--no-auth");

    private static final Set<String> PROGRAMS = Set.of("--sampler", "--solver");

    private final Map<String, String> environment;
    private final Supplier<CommandSpec> root;
    private final Map<Path, Map<String, String>> files = new HashMap<>();

    /** The root of all commands is asked for only to check a config file, which may hold the options of any. */
    public Defaults(Map<String, String> environment, Supplier<CommandSpec> root) {
        this.environment = environment;
        this.root = root;
    }

    @Override
    public @Nullable String defaultValue(ArgSpec arg) {
        if (!(arg instanceof OptionSpec option) || option.usageHelp() || option.versionHelp()) {
            return null;
        }
        String value = value(option);
        // Picocli expands ${...} in a default, and a user's value is meant as it stands.
        return value == null ? null : value.replace("${", "$${");
    }

    private @Nullable String value(OptionSpec option) {
        List<String> given = option.originalStringValues();
        if (!given.isEmpty()) {
            return option.isMultiValue() ? String.join("\n", given) : given.get(given.size() - 1);
        }
        CommandSpec command = option.command();
        String key = option.longestName().substring(2);
        String variable =
                environment.get("SATSTREAM_" + key.toUpperCase(Locale.ROOT).replace('-', '_'));
        if (variable != null && !variable.isEmpty()) {
            return variable;
        }
        String config = key.equals("config") ? null : value(command.findOption("--config"));
        String value = config == null ? null : lookUp(UserPaths.of(config), option, key);
        if (value != null || !command.name().equals("run") || FORGOTTEN.contains(option.longestName())) {
            return value;
        }
        String name = value(command.findOption("--name"));
        String home = value(command.findOption("--home"));
        Path remembered = name == null
                ? null
                : HomeOption.runFolder(home == null ? HomeOption.DEFAULT : UserPaths.of(home), name)
                        .resolve(REMEMBERED);
        String last = remembered != null && Files.exists(remembered) ? lookUp(remembered, option, key) : null;
        BadInputException.require(
                last == null || !PROGRAMS.contains(option.longestName()),
                "run '" + name + "' was given " + option.longestName() + " '" + last
                        + "'; a stored file never starts a program, so give that option again");
        return last;
    }

    private @Nullable String lookUp(Path file, OptionSpec option, String key) {
        Map<String, String> values = files.computeIfAbsent(file, path -> {
            CommandSpec all = root.get();
            return ConfigFile.read(path, name -> isOption(all, name));
        });
        String value = values.getOrDefault(option.command().name() + "." + key, values.get(key));
        BadInputException.require(
                value == null || option.isMultiValue() || !value.contains("\n"),
                file + ": '" + key + "' is given twice");
        return value == null || value.isEmpty() ? null : value;
    }

    private static boolean isOption(CommandSpec root, String key) {
        String[] parts = key.split("\\.", 2);
        return root.subcommands().values().stream()
                .map(CommandLine::getCommandSpec)
                .anyMatch(command -> (parts.length == 1 || command.name().equals(parts[0]))
                        && command.findOption("--" + parts[parts.length - 1]) != null);
    }

    private static String absolute(String path) {
        return path.equals("-") ? path : UserPaths.of(path).toAbsolutePath().toString();
    }

    private static List<Path> paths(@Nullable String lines) {
        return requireNonNullElse(lines, "")
                .lines()
                .map(line -> Path.of(absolute(line)).normalize())
                .toList();
    }

    /** Whether a run was last given the same paths for an option as now, or none both times. */
    public static boolean hasSamePaths(CommandSpec command, String name, Path runFolder) {
        Defaults defaults = (Defaults) command.defaultValueProvider();
        OptionSpec option = command.findOption(name);
        Path remembered = runFolder.resolve(REMEMBERED);
        return Files.exists(remembered)
                && paths(defaults.value(option)).equals(paths(defaults.lookUp(remembered, option, name.substring(2))));
    }

    /** Writes down the options of a run, so that its name alone resumes it. */
    public static void remember(CommandSpec command, Path runFolder) {
        Defaults defaults = (Defaults) command.defaultValueProvider();
        StringBuilder text = new StringBuilder();
        for (OptionSpec option : command.options()) {
            String given = option.usageHelp() || option.versionHelp() || FORGOTTEN.contains(option.longestName())
                    ? null
                    : defaults.value(option);
            // An address with "@" holds a password.
            if (given != null && !(option.longestName().equals("--schema-registry") && given.contains("@"))) {
                boolean path = option.auxiliaryTypes()[0] == Path.class;
                given.lines()
                        .forEach(value -> text.append(option.longestName().substring(2))
                                .append(" = \"")
                                .append(path ? absolute(value) : value)
                                .append("\"\n"));
            }
        }
        AtomicFiles.write(runFolder.resolve(REMEMBERED), text.toString());
    }
}
