package dev.satstream.cli;

import dev.satstream.cli.console.BaseCommand;
import picocli.AutoComplete;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

@Command(name = "completion", description = "Prints a completion script for bash and zsh.")
final class CompletionCommand extends BaseCommand {
    @Spec
    CommandSpec spec;

    @Override
    protected int execute() {
        terminal.result(AutoComplete.bash("satstream", spec.root().commandLine()));
        return 0;
    }
}
