package dev.satstream.producer.profile;

import dev.satstream.core.BadInputException;
import dev.satstream.core.BadSettingException;
import dev.satstream.core.Formula;
import dev.satstream.core.FormulaSet;
import dev.satstream.core.Label;
import dev.satstream.core.Rng;
import dev.satstream.core.Setting;
import dev.satstream.core.io.AtomicFiles;
import dev.satstream.core.io.TextFiles;
import dev.satstream.producer.benchmark.Benchmark;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Collectors;

/**
 * What the generators know about a benchmark. Immutable.
 *
 * @param satShare the share of SAT formulas
 * @param parts that of a generator which keeps structure, if one suits, and then the shapes of its formulas, if it has any; internal
 * @param heldOut the benchmark's valid and test formulas, which its stream never gives; internal
 * @param warning why its default stream is a poor likeness of the benchmark, if that was found; else empty
 */
public record Profile(double satShare, List<ProfilePart> parts, FormulaSet heldOut, String warning) {
    /**
     * The formulas of one label.
     *
     * @param shapes the shapes to draw from; empty if the benchmark has none of this label
     * @param skew equally likely weights for a variable's chance to be drawn; one alone means uniform
     */
    public record Side(List<Shape> shapes, List<Double> skew) {
        public Side {
            shapes = List.copyOf(shapes);
            skew = List.copyOf(skew);
            BadInputException.require(
                    !skew.isEmpty() && skew.stream().allMatch(weight -> weight > 0 && weight < 1e12),
                    "the skew must be a list of positive weights");
        }
    }

    // No solver keeps up with training on larger formulas that are worth planting, so the trials are spared.
    private static final int MAX_SOLVED_VARIABLES = 5000;

    public Profile {
        BadInputException.require(satShare >= 0 && satShare <= 1, "the share of SAT formulas must be from 0 to 1");
        parts = List.copyOf(parts);
        BadInputException.require(
                !parts.isEmpty() && canGenerate(parts.get(0), satShare),
                "a label with a share above 0 needs at least one shape, or a generator that can make it");
    }

    private static boolean canGenerate(ProfilePart part, double satShare) {
        return (satShare == 0 || part.family().has(Label.SAT))
                && (satShare == 1 || part.family().has(Label.UNSAT));
    }

    public Profile(double satShare, List<ProfilePart> parts) {
        this(satShare, parts, FormulaSet.EMPTY, "");
    }

    /** A profile of the given shapes. */
    public Profile(double satShare, Side sat, Side unsat) {
        this(satShare, List.of(GeneratorChoice.FALLBACK.part(sat, unsat)));
    }

    /** Measures a benchmark's training split. The profile of a structured benchmark holds clauses of its formulas. */
    public static Profile of(Benchmark benchmark, Duration solveLimit, Consumer<String> notices) {
        return new Profiler(GeneratorChoice.AUTO, solveLimit, notices, () -> {}).measure(benchmark);
    }

    public static Profile read(Path file) {
        return ProfileJson.parse(TextFiles.read(file), file.toString());
    }

    public void write(Path file) {
        AtomicFiles.write(file, ProfileJson.format(this));
    }

    /** The part that its stream is made from; internal. */
    public ProfilePart first() {
        return parts.get(0);
    }

    /** It has no shapes if the profile was not measured from formulas. */
    public Side side(Label label) {
        return GeneratorChoice.FALLBACK.side(parts.get(parts.size() - 1).family(), label);
    }

    public Side sat() {
        return side(Label.SAT);
    }

    public Side unsat() {
        return side(Label.UNSAT);
    }

    public double share(Label label) {
        return label == Label.SAT ? satShare : 1 - satShare;
    }

    /** A digest of the content, by which records name their profile. */
    public String id() {
        long hash = Double.doubleToLongBits(satShare);
        for (ProfilePart part : parts) {
            Generator generator = GeneratorChoice.named(part.generator()).orElse(null);
            // A sampler has no stored form, and its description tells it from others.
            hash = generator == null
                    ? part.family().describe().chars().asLongStream().reduce(hash, Rng::combine)
                    : generator.digest(part, hash);
        }
        return HexFormat.of().toHexDigits(heldOut.digest(hash));
    }

    /**
     * The same for formulas of this many variables. An encoding grows its domains to the nearest number that they can give. Shapes
     * keep their clause density, widths and slack at exactly this number. Any other structure is left out.
     */
    public Profile withVariables(int variables) {
        BadInputException.require(
                variables >= 1 && variables <= Formula.MAX_VARIABLES,
                "the number of variables must be from 1 to " + Formula.MAX_VARIABLES);
        List<ProfilePart> scaled = parts.stream()
                .flatMap(part -> part.withVariables(variables).stream())
                .collect(Collectors.toCollection(ArrayList::new));
        BadSettingException.require(
                !scaled.isEmpty(),
                "the " + first().generator() + " generator cannot change its formulas' size",
                Setting.VARIABLES);
        if (satShare > 0 && satShare < 1 && variables <= MAX_SOLVED_VARIABLES) {
            scaled.set(0, scaled.get(0).withLabelRule());
        }
        return with(satShare, scaled);
    }

    /** Another label balance. A label that the benchmark lacks borrows the other one's shapes. */
    public Profile withSatShare(double share) {
        return with(
                share,
                parts.stream()
                        .map(ProfilePart::withBothLabels)
                        .filter(part -> canGenerate(part, share))
                        .toList());
    }

    /** If anything changes, the warning goes, since it was about another stream. */
    Profile with(double share, List<ProfilePart> others) {
        return share == satShare && others.equals(parts) ? this : new Profile(share, others, heldOut, "");
    }

    /** The same with a warning for whoever streams it; internal. */
    public Profile withWarning(String text) {
        return new Profile(satShare, parts, heldOut, text);
    }

    @Override
    public String toString() {
        return "Profile[" + id() + "]";
    }
}
