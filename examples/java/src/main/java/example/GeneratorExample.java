package example;

import dev.satstream.core.Instance;
import dev.satstream.core.io.InstanceFolder;
import dev.satstream.producer.benchmark.Benchmark;
import dev.satstream.producer.generate.FormulaStream;
import dev.satstream.producer.generate.GeneratorSettings;
import dev.satstream.producer.profile.Profile;
import java.nio.file.Path;
import java.util.List;

/** Profiles a benchmark and makes certified formulas like it, with no broker. */
public final class GeneratorExample {
    private GeneratorExample() {}

    /** Takes the benchmark's folder and a folder for the formulas. */
    public static void main(String[] args) {
        Benchmark benchmark = Benchmark.load(List.of(Path.of(args[0])), Benchmark.SOLVE_LIMIT, System.err::println);
        Profile profile = Profile.of(benchmark, Benchmark.SOLVE_LIMIT, System.err::println);

        // Larger than a solver could label.
        FormulaStream stream = FormulaStream.of(profile.withVariables(2000), GeneratorSettings.DEFAULT, 42);

        InstanceFolder out = new InstanceFolder(Path.of(args[1]), true);
        for (long index = 0; index < 10; index++) {
            Instance instance = stream.get(index);
            System.out.println(instance.formula() + " is " + instance.label() + ": "
                    + instance.flaw().orElse("proved"));
            out.write(InstanceFolder.stem(index), instance);
        }
    }
}
