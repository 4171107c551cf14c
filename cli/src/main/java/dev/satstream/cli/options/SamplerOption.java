package dev.satstream.cli.options;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.satstream.cli.console.Heading;
import dev.satstream.cli.console.Terminal;
import dev.satstream.core.BadInputException;
import dev.satstream.core.Weighted;
import dev.satstream.generators.label.Labelling;
import dev.satstream.generators.recipes.Recipe;
import dev.satstream.generators.sampler.ProgramSampler;
import dev.satstream.generators.sampler.Sampler;
import dev.satstream.generators.sampler.SamplerFamily;
import dev.satstream.producer.generate.FormulaStream;
import dev.satstream.producer.profile.Profile;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The user's own generators. Those that it has started end when it is closed. */
@Heading("The stream")
public final class SamplerOption implements AutoCloseable {
    @Option(
            names = "--sampler",
            order = -1,
            split = "\n",
            splitSynopsisLabel = "",
            paramLabel = "S",
            description =
                    "Your own generator: a Python function as FILE.py:NAME, a command with {seed} in it, a command that answers seed after seed, or a recipe such as 3-sat:medium. In a mix, it may end in :WEIGHT.")
    @Nullable
    List<String> given;

    @Option(
            names = "--sampler-time",
            paramLabel = "T",
            defaultValue = "30s",
            description = "Its limit for one formula.")
    Duration limit;

    private final List<ProgramSampler> started = new CopyOnWriteArrayList<>();

    public boolean isGiven() {
        return given != null;
    }

    /** Starts each, and tries it. */
    public List<FormulaStream.Source> sources(Labelling labelling, @Nullable Double satShare, Terminal terminal) {
        return terminal.during(
                "trying the sampler",
                () -> requireNonNullElse(given, List.<String>of()).stream()
                        .map(Weighted::parse)
                        .map(one -> new FormulaStream.Source(
                                SamplerFamily.profile(start(one.name()), labelling, satShare, terminal::warn),
                                one.weight()))
                        .toList());
    }

    /** For a command that takes no mix. */
    public Profile profile(Labelling labelling, @Nullable Double satShare, Terminal terminal) {
        BadInputException.require(requireNonNull(given).size() == 1, "this command takes one --sampler");
        return sources(labelling, satShare, terminal).get(0).profile();
    }

    private Sampler start(String text) {
        return Recipe.named(text).orElseGet(() -> {
            ProgramSampler program = new ProgramSampler(text, limit);
            started.add(program);
            return program.checked();
        });
    }

    @Override
    public void close() {
        started.forEach(ProgramSampler::close);
    }
}
