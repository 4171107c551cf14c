package dev.satstream.cli.files;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.satstream.cli.console.BaseCommand;
import dev.satstream.cli.console.Terminal;
import dev.satstream.cli.options.ProfileOptions;
import dev.satstream.cli.options.SolveOption;
import dev.satstream.core.io.AtomicFiles;
import dev.satstream.core.io.FormulaTree;
import dev.satstream.generators.audit.Audit;
import dev.satstream.generators.audit.Authenticity;
import dev.satstream.generators.audit.Likeness;
import dev.satstream.generators.audit.Novelty;
import dev.satstream.generators.audit.Verdict;
import dev.satstream.producer.benchmark.Benchmark;
import dev.satstream.producer.generate.FormulaStream;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "audit",
        description = "Shows how far synthetic formulas are from real ones, and what gives their label away.")
final class AuditCommand extends BaseCommand {
    @Mixin
    ProfileOptions profile;

    @Option(
            names = "--benchmark",
            required = true,
            arity = "1..*",
            split = "\n",
            splitSynopsisLabel = "",
            paramLabel = "DIR",
            description = "The real formulas.")
    List<Path> benchmark;

    @Option(
            names = "--count",
            paramLabel = "N",
            description = "Synthetic formulas to measure, and as many again to train on.")
    int count = 1000;

    @Option(names = "--out", paramLabel = "FILE", description = "The page with the charts.")
    Path out = Path.of("audit.html");

    @Option(names = "--json", description = "One JSON object in place of the tables.")
    boolean json;

    @Mixin
    SolveOption solve;

    @Override
    protected int execute() {
        FormulaStream stream = profile.stream(terminal);
        Benchmark real = solve.load(benchmark, terminal);
        Audit audit = terminal.during("auditing", () -> Audit.of(stream, real, count));
        profile.report(terminal);
        AtomicFiles.write(out, audit.html(FormulaTree.folderName(benchmark.get(0))));
        if (json) {
            terminal.result(json(audit));
        } else {
            print(audit);
        }
        return 0;
    }

    private ObjectNode json(Audit audit) {
        ObjectNode root = Terminal.object()
                .put("generator", audit.generator())
                .put("makes", audit.nature().words());
        ObjectNode distances = root.putObject("distances");
        audit.comparisons().forEach(comparison -> distances.put(comparison.key(), comparison.distance()));
        Audit.Classifier classifier = audit.classifier();
        root.put("synthetic_accuracy", classifier == null ? null : classifier.syntheticAccuracy());
        root.put("real_accuracy", classifier == null ? null : classifier.realAccuracy());
        audit.giveaways().stream().map(Audit.Signal::feature).forEach(root.putArray("giveaways")::add);
        ObjectNode features = root.putObject("features");
        audit.signals()
                .forEach(signal -> features.putObject(signal.feature())
                        .put("synthetic_auc", signal.syntheticAuc())
                        .put("real_auc", signal.realAuc()));
        addLikeness(root, audit.likeness());
        Verdict verdict = audit.verdict();
        verdict.faults().forEach(root.put("verdict", verdict.grade().key()).putArray("faults")::add);
        return root.put("report", out.toString());
    }

    private static void addLikeness(ObjectNode root, Likeness likeness) {
        ObjectNode structure = root.putObject("structure");
        likeness.gaps()
                .forEach((label, gaps) -> gaps.forEach(gap -> structure
                        .withObjectProperty(label.key())
                        .putObject(gap.statistic().key())
                        .put("real", gap.real())
                        .put("synthetic", gap.synthetic())
                        .put("distance", gap.distance())));
        ObjectNode conflicts = root.putObject("conflicts");
        likeness.hardness()
                .forEach(one -> conflicts
                        .putObject(one.label().key())
                        .put("real", one.real())
                        .put("synthetic", one.synthetic()));
        for (Authenticity one : likeness.authenticity()) {
            root.withObjectProperty("valid")
                    .putObject(one.label().key())
                    .put("real", one.realValid())
                    .put("synthetic", one.valid());
            root.withObjectProperty("overlap")
                    .putObject(one.label().key())
                    .put("real", one.realOverlap())
                    .put("synthetic", one.overlap());
        }
        Novelty novelty = likeness.novelty();
        root.putObject("novelty")
                .put("whole", novelty.whole())
                .put("real", novelty.real())
                .put("synthetic", novelty.synthetic());
        root.put("real_or_synthetic_accuracy", likeness.discrimination());
    }

    private void print(Audit audit) {
        terminal.table(Stream.concat(
                        Stream.of(List.of("distribution", "total variation")),
                        audit.comparisons().stream()
                                .map(comparison -> List.of(
                                        comparison.title(), String.format(Locale.ROOT, "%.3f", comparison.distance()))))
                .toList());
        terminal.result("");
        terminal.table(audit.likeness().table());
        terminal.result("\n" + String.join("\n", audit.likeness().remarks()));
        Audit.Classifier classifier = audit.classifier();
        if (classifier != null) {
            terminal.result("\nCheap features get " + Terminal.percent(classifier.syntheticAccuracy())
                    + " of synthetic labels right, and " + Terminal.percent(classifier.realAccuracy())
                    + " of real ones.");
            terminal.result(
                    audit.giveaways().isEmpty()
                            ? "No single feature gives the label away."
                            : "These give the label away:");
            audit.giveaways()
                    .forEach(signal -> terminal.result(String.format(
                            Locale.ROOT,
                            "  %s (AUC %.2f, real %.2f): %s",
                            signal.feature(),
                            signal.syntheticAuc(),
                            signal.realAuc(),
                            signal.meaning())));
        }
        terminal.result("\ncharts: " + out);
        terminal.result("generator: " + audit.generatorName() + ", which makes "
                + audit.nature().words());
        terminal.result("verdict: " + audit.verdict().describe());
    }
}
