package dev.satstream.bench;

import dev.satstream.core.Rng;
import dev.satstream.experiments.GeneratorSpeed;
import dev.satstream.producer.benchmark.UniformClauses;
import dev.satstream.producer.generate.FormulaStream;
import dev.satstream.producer.generate.GeneratorSettings;
import dev.satstream.producer.generate.UnsatMethod;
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

    @Setup
    public void setUp() {
        cube = FormulaStream.of(GeneratorSpeed.threeSat(n), GeneratorSettings.DEFAULT.withUnsat(UnsatMethod.CUBE), 0);
        refutation = FormulaStream.of(GeneratorSpeed.threeSat(n), GeneratorSettings.DEFAULT, 0);
    }

    @Benchmark
    public void cubePair(Blackhole sink) {
        sink.consume(cube.get(index++));
        sink.consume(cube.get(index++));
    }

    @Benchmark
    public void refutationPair(Blackhole sink) {
        sink.consume(refutation.get(index++));
        sink.consume(refutation.get(index++));
    }

    /** The floor: as many random numbers as a pair takes, stored and nothing more. */
    @Benchmark
    public int[] drawsAlone() {
        Rng rng = new Rng(index++);
        // Two draws for each clause of two formulas, and one to shuffle it.
        int[] drawn = new int[6 * UniformClauses.threeSatClauses(n)];
        for (int i = 0; i < drawn.length; i++) {
            drawn[i] = rng.nextInt(n);
        }
        return drawn;
    }
}
