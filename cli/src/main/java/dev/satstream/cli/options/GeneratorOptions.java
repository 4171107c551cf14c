package dev.satstream.cli.options;

import static java.util.Objects.requireNonNullElse;

import dev.satstream.cli.console.Heading;
import dev.satstream.cli.console.Terminal;
import dev.satstream.core.BadInputException;
import dev.satstream.core.Label;
import dev.satstream.generators.label.Labelling;
import dev.satstream.generators.label.Labelling.Labels;
import dev.satstream.producer.generate.FormulaStream;
import dev.satstream.producer.generate.GeneratorSettings;
import dev.satstream.producer.generate.SlackPreset;
import dev.satstream.producer.generate.StreamOptions;
import dev.satstream.producer.generate.UnsatMethod;
import dev.satstream.producer.profile.GeneratorChoice;
import dev.satstream.producer.profile.Profile;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** What shapes a stream, beside its profile. */
@Heading("The stream")
public class GeneratorOptions {
    static final String PREPARING = "preparing the stream";

    @Option(names = "--seed", paramLabel = "S", description = "The seed of every random choice.")
    public long seed;

    @Mixin
    GeneratorOption generator = new GeneratorOption();

    @Option(
            names = "--labels",
            paramLabel = "L",
            description =
                    "planted, or solver to plant nothing and have the solver label what is drawn (default: the solver, if planted formulas are much easier and it keeps up with training).")
    @Nullable
    Labels labels;

    @Mixin
    public LabelOptions solver = new LabelOptions();

    @Option(
            names = "--unsat",
            paramLabel = "U",
            description = "How the shapes generator makes UNSAT formulas: refutation (default), cube or resolution.")
    @Nullable
    UnsatMethod unsat;

    @Option(
            names = "--slack",
            paramLabel = "P",
            description = "How its planted clauses get their slack: target (default), plain or quiet.")
    @Nullable
    SlackPreset slack;

    @Option(
            names = "--refutation-depth",
            paramLabel = "D",
            description = "The depth of its refutation's tree, from 1 to 16 (default: "
                    + GeneratorSettings.DEFAULT_DEPTH + ").")
    @Nullable
    Integer depth;

    @Option(
            names = "--variables",
            paramLabel = "N",
            converter = Sizes.Converter.class,
            description =
                    "Make formulas of this many variables, or as near as the generator can. A range such as 50-200 mixes sizes.")
    @Nullable
    Sizes variables;

    @Option(
            names = "--sat-share",
            paramLabel = "X",
            description = "The share of SAT formulas, from 0 to 1 (default: the profile's).")
    public @Nullable Double satShare;

    private final List<FormulaStream> streams = new CopyOnWriteArrayList<>();

    public Labelling labelling() {
        return solver.labelling().with(labels);
    }

    private StreamOptions options() {
        return options(null);
    }

    private StreamOptions options(@Nullable Integer size) {
        GeneratorSettings usual = GeneratorSettings.DEFAULT;
        GeneratorSettings settings = unsat == null && slack == null && depth == null
                ? null
                : new GeneratorSettings(
                        requireNonNullElse(unsat, usual.unsat()),
                        requireNonNullElse(slack, usual.slack()),
                        requireNonNullElse(depth, usual.depth()));
        BadInputException.require(
                settings == null || labels != Labels.SOLVER,
                "--labels solver plants nothing, so it takes no --unsat, --slack or --refutation-depth");
        return new StreamOptions(generator.choice, settings, size, satShare);
    }

    public GeneratorChoice choice() {
        return options().choice();
    }

    /** Whether the formulas are meant to have the benchmark's sizes. */
    public boolean keepsSizes() {
        return variables == null;
    }

    public FormulaStream stream(Profile profile, Terminal terminal) {
        return stream(profile, seed, terminal);
    }

    public FormulaStream stream(Profile profile, long ownSeed, Terminal terminal) {
        return terminal.during(
                PREPARING, () -> mix(sources(profile, 1, terminal::note, terminal::warn), ownSeed, terminal::note));
    }

    public FormulaStream quietStream(Profile profile) {
        return mix(sources(profile, 1, note -> {}, warning -> {}), seed, note -> {});
    }

    /** The settings of a stream that was made of this profile, by the names of their options. */
    public Map<String, String> shown(FormulaStream stream, Profile profile) {
        return new TreeMap<>(Map.of(
                "generator", stream.describe(),
                "sat-share", String.format(Locale.ROOT, "%.3g", requireNonNullElse(satShare, profile.satShare())),
                "variables", variables == null ? "as profiled" : variables.toString()));
    }

    /** Says what the solver has given up on. */
    public void report(Terminal terminal) {
        streams.forEach(stream -> stream.labeller().report().ifPresent(terminal::warn));
    }

    final FormulaStream mix(List<FormulaStream.Source> sources, long ownSeed, Consumer<String> notes) {
        FormulaStream stream = FormulaStream.mix(
                sources,
                requireNonNullElse(options().settings(), GeneratorSettings.DEFAULT),
                ownSeed,
                labels == null && options().settings() != null ? labelling().with(Labels.PLANTED) : labelling());
        if (stream.solves() && labelling().labels() == null) {
            notes.accept(
                    sources.get(0).profile().first().prefersSolver()
                            ? "labels: from the solver, since planted formulas of this family are much easier, and solving keeps up with training"
                            : "labels: from the solver, where a formula comes with no witness");
        } else if (!stream.solves()
                && stream.family().name().equals(GeneratorChoice.SHAPES.name())
                && !stream.expectedClauses(Label.UNSAT).isEmpty()) {
            notes.accept(
                    "labels: planted, so UNSAT formulas have short proofs, and large ones are far easier for a solver than real ones; audit measures that, and --labels solver makes hard ones");
        }
        streams.add(stream);
        return stream;
    }

    /** The profile as the options change it, once for each size. What all sizes have to say is said once. */
    final List<FormulaStream.Source> sources(
            Profile profile, double weight, Consumer<String> notes, Consumer<String> warnings) {
        List<StreamOptions> each = variables == null
                ? List.of(options())
                : variables.each().stream().map(this::options).toList();
        Set<String> said = new HashSet<>();
        UnaryOperator<Consumer<String>> once = out -> text -> {
            if (said.add(text)) {
                out.accept(text);
            }
        };
        return each.stream()
                .map(options -> options.adjust(profile, once.apply(notes), once.apply(warnings)))
                .map(adjusted -> {
                    if (!adjusted.warning().isEmpty()) {
                        once.apply(warnings).accept(adjusted.warning());
                    }
                    return new FormulaStream.Source(adjusted, weight / each.size());
                })
                .toList();
    }
}
