package dev.satstream.cli;

import dev.satstream.cli.console.BaseCommand;
import dev.satstream.cli.console.Heading;
import java.lang.reflect.AnnotatedElement;
import java.lang.reflect.Field;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import picocli.CommandLine.Help;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** Lists a command's {@linkplain BaseCommand#commonOptions common options} first, and the rest under their {@link Heading}s. */
final class GroupedHelp {
    private static final String OTHERS = "Others";

    private GroupedHelp() {}

    static String render(Help help) {
        CommandSpec command = help.commandSpec();
        List<String> common = command.userObject() instanceof BaseCommand own ? own.commonOptions() : List.of();
        List<OptionSpec> options = command.options().stream()
                .sorted(Comparator.comparing(option -> option.usageHelp() || option.versionHelp()))
                .toList();
        if (common.isEmpty()) {
            return help.optionListExcludingGroups(options);
        }
        Map<String, List<OptionSpec>> sections = new LinkedHashMap<>();
        sections.put("Common options", common.stream().map(command::findOption).toList());
        options.stream()
                .filter(option -> !common.contains(option.longestName()))
                .sorted(Comparator.comparing(option -> heading(option).equals(OTHERS)))
                .forEach(option -> sections.computeIfAbsent(heading(option), first -> new ArrayList<>())
                        .add(option));
        return sections.entrySet().stream()
                .map(section -> help.createHeading("%n%s:%n", section.getKey())
                        + help.optionListExcludingGroups(section.getValue()))
                .collect(Collectors.joining());
    }

    private static String heading(OptionSpec option) {
        Stream<AnnotatedElement> places = option.userObject() instanceof Field field
                ? Stream.of(field, field.getDeclaringClass())
                : Stream.empty();
        return places.flatMap(place -> Stream.ofNullable(place.getAnnotation(Heading.class)))
                .map(Heading::value)
                .findFirst()
                .orElse(OTHERS);
    }
}
