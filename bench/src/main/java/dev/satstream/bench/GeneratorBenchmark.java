package dev.satstream.bench;

import dev.satstream.core.Instance;
import dev.satstream.core.Rng;
import dev.satstream.producer.benchmark.Recipe;
import dev.satstream.producer.generate.FormulaStream;
import dev.satstream.producer.generate.GeneratorSettings;
import dev.satstream.producer.generate.SlackPreset;
import dev.satstream.producer.generate.UnsatMethod;
import dev.satstream.producer.profile.Profile;
import dev.satstream.producer.profile.Shape;
import dev.satstream.producer.profile.Shape.Kind;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;
import org.openjdk.jmh.infra.Blackhole;

/** The generators on 3-SAT at the phase transition, as in the paper's table 1. */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.MICROSECONDS)
@Fork(
        value = 1,
        jvmArgs = {"-Xms512m", "-Xmx512m", "-XX:+UseSerialGC"})
@Warmup(iterations = 3, time = 400, timeUnit = TimeUnit.MILLISECONDS)
@Measurement(iterations = 4, time = 300, timeUnit = TimeUnit.MILLISECONDS)
public class GeneratorBenchmark {
    @Param("100")
    public int n;

    private FormulaStream cube;
    private FormulaStream refutation;
    private long index;

    /** With the slack shares that random 3-SAT has under a solver's model. */
    static Profile threeSat(int... sizes) {
        Profile.Side side = new Profile.Side(
                Arrays.stream(sizes)
                        .mapToObj(n -> {
                            int m = Recipe.threeSatClauses(n);
                            int one = (int) (0.410 * m);
                            int two = (int) (0.134 * m);
                            return new Shape(
                                    n,
                                    List.of(new Kind(3, 0, m - one - two), new Kind(3, 1, one), new Kind(3, 2, two)));
                        })
                        .toList(),
                List.of(1.0));
        return new Profile(0.5, side, side);
    }

    @Setup
    public void setUp() {
        cube = FormulaStream.of(threeSat(n), GeneratorSettings.DEFAULT.withUnsat(UnsatMethod.CUBE), 0);
        refutation = FormulaStream.of(
                threeSat(n).withSatShare(0), new GeneratorSettings(UnsatMethod.REFUTATION, SlackPreset.TARGET, 4), 0);
    }

    @Benchmark
    public void cubePair(Blackhole sink) {
        sink.consume(cube.get(index++));
        sink.consume(cube.get(index++));
    }

    @Benchmark
    public Instance refutation() {
        return refutation.get(index++);
    }

    /** The floor: as many random numbers as a pair takes, stored and nothing more. */
    @Benchmark
    public int[] drawsAlone() {
        Rng rng = new Rng(index++);
        // Two draws for each clause of two formulas, and one to shuffle it.
        int[] drawn = new int[6 * Recipe.threeSatClauses(n)];
        for (int i = 0; i < drawn.length; i++) {
            drawn[i] = rng.nextInt(n);
        }
        return drawn;
    }
}
