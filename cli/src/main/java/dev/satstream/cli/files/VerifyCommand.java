package dev.satstream.cli.files;

import dev.satstream.cli.console.ProgressLine;
import dev.satstream.cli.console.Terminal;
import dev.satstream.cli.options.KafkaCommand;
import dev.satstream.core.BadInputException;
import dev.satstream.core.Formula;
import dev.satstream.core.Label;
import dev.satstream.core.io.CertificateFiles;
import dev.satstream.core.io.FileLabels;
import dev.satstream.core.io.FormulaTree;
import dev.satstream.kafka.Cluster;
import dev.satstream.producer.TopicInstances;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(name = "verify", description = "Checks every certificate in a folder or a topic.")
final class VerifyCommand extends KafkaCommand {
    private static final int MAX_LISTED = 100;

    @Parameters(arity = "0..1", paramLabel = "DIR", description = "Formulas with their .model and .drat files.")
    @Nullable
    Path folder;

    @Option(names = "--topic", paramLabel = "T", description = "A topic of formulas, in place of a folder.")
    @Nullable
    String topic;

    @Spec
    CommandSpec spec;

    private long failed;

    @Override
    protected int execute() {
        // A topic from the environment or a config file gives way to a folder on the command line.
        BadInputException.require(
                folder == null || !spec.commandLine().getParseResult().hasMatchedOption("--topic"),
                "give a folder or --topic, not both");
        long total = folder != null ? verifyFolder(folder) : verifyTopic();
        if (failed > MAX_LISTED) {
            terminal.note("and " + Terminal.count(failed - MAX_LISTED) + " more");
        }
        terminal.result(Terminal.count(total - failed) + " of " + Terminal.count(total) + " formulas verified");
        return failed == 0 ? 0 : 1;
    }

    private long verifyTopic() {
        String name = topic;
        if (name == null) {
            throw new BadInputException("give a folder or --topic");
        }
        try (Cluster cluster = connect();
                ProgressLine unused = terminal.progress("verifying")) {
            long total = TopicInstances.verify(cluster, name, this::fail);
            BadInputException.require(total > 0, "topic '" + name + "' holds no records");
            return total;
        }
    }

    private long verifyFolder(Path root) {
        try (ProgressLine progress = terminal.progress("verifying");
                FormulaTree tree = FormulaTree.open(root, terminal::warn)) {
            Runnable counter = progress.counter(tree.files().size(), "formulas");
            FileLabels labels = new FileLabels(tree, terminal::warn);
            for (Path file : tree.files()) {
                try {
                    verifyFile(tree, file, labels);
                } catch (BadInputException e) {
                    fail("" + e.getMessage());
                }
                counter.run();
            }
            return tree.files().size();
        }
    }

    private void verifyFile(FormulaTree tree, Path file, FileLabels labels) {
        Formula formula = tree.read(file, terminal::warn);
        Label label = labels.of(file)
                .map(FileLabels.Found::label)
                .orElseGet(() -> CertificateFiles.find(file, Label.UNSAT).isPresent() ? Label.UNSAT : Label.SAT);
        Path certificate = CertificateFiles.find(file, label)
                .orElseThrow(() -> new BadInputException(tree.name(file) + ": no certificate "
                        + CertificateFiles.beside(file, label).getFileName()
                        + " beside it; generate with --certificates"));
        CertificateFiles.flaw(certificate, tree.name(certificate), label, formula)
                .ifPresent(flaw -> fail(tree.name(file) + ": " + flaw));
    }

    private void fail(String problem) {
        if (++failed <= MAX_LISTED) {
            terminal.error(problem);
        }
    }
}
