package dev.satstream.producer.profile;

import dev.satstream.core.BadInputException;
import dev.satstream.core.Formula;
import dev.satstream.core.Label;
import dev.satstream.core.Rng;
import dev.satstream.core.io.AtomicFiles;
import dev.satstream.core.io.TextFiles;
import dev.satstream.producer.benchmark.Benchmark;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HexFormat;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;

/**
 * What the generators know about a benchmark. Immutable.
 *
 * @param satShare the share of SAT formulas
 */
public record Profile(double satShare, Side sat, Side unsat) {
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

    public Profile {
        BadInputException.require(satShare >= 0 && satShare <= 1, "the share of SAT formulas must be from 0 to 1");
        BadInputException.require(
                (satShare == 0 || !sat.shapes().isEmpty())
                        && (satShare == 1 || !unsat.shapes().isEmpty()),
                "a label with a share above 0 needs at least one shape");
    }

    /** Measures a benchmark's training split. */
    public static Profile of(Benchmark benchmark, Duration solveLimit, Consumer<String> notices) {
        return new Profiler(solveLimit, notices).profile(benchmark.training());
    }

    public static Profile read(Path file) {
        return ProfileJson.parse(TextFiles.read(file), file.toString());
    }

    public void write(Path file) {
        AtomicFiles.write(file, ProfileJson.format(this));
    }

    public Side side(Label label) {
        return label == Label.SAT ? sat : unsat;
    }

    public double share(Label label) {
        return label == Label.SAT ? satShare : 1 - satShare;
    }

    /** A digest of the content, by which records name their profile. */
    public String id() {
        long hash = Double.doubleToLongBits(satShare);
        for (Side side : List.of(sat, unsat)) {
            for (double weight : side.skew()) {
                hash = Rng.combine(hash, Double.doubleToLongBits(weight));
            }
            for (Shape shape : side.shapes()) {
                hash = Rng.combine(Rng.combine(hash, shape.variables()), Double.doubleToLongBits(shape.skewPower()));
                for (Shape.Kind kind : shape.kinds()) {
                    hash = Rng.combine(Rng.combine(Rng.combine(hash, kind.width()), kind.slack()), kind.count());
                }
            }
        }
        return HexFormat.of().toHexDigits(hash);
    }

    /** The same clause density, widths and slack for formulas of exactly this many variables. */
    public Profile withVariables(int variables) {
        BadInputException.require(
                variables >= 1 && variables <= Formula.MAX_VARIABLES,
                "the number of variables must be from 1 to " + Formula.MAX_VARIABLES);
        UnaryOperator<Side> scale = side -> new Side(
                side.shapes().stream().map(shape -> shape.scaledTo(variables)).toList(), side.skew());
        return new Profile(satShare, scale.apply(sat), scale.apply(unsat));
    }

    /** Another label balance. A label that the benchmark lacks borrows the other one's shapes. */
    public Profile withSatShare(double share) {
        return new Profile(
                share, sat.shapes().isEmpty() ? unsat : sat, unsat.shapes().isEmpty() ? sat : unsat);
    }

    @Override
    public String toString() {
        return "Profile[" + id() + "]";
    }
}
