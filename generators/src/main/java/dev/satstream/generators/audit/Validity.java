package dev.satstream.generators.audit;

import dev.satstream.core.CompactFormula;
import dev.satstream.core.Formula;
import dev.satstream.core.Instance;
import dev.satstream.generators.family.Family;
import dev.satstream.generators.family.InstanceTest;
import dev.satstream.generators.family.Nature;
import dev.satstream.generators.structure.ClausePatterns;
import dev.satstream.generators.structure.Randomness;
import dev.satstream.producer.benchmark.Benchmark;
import dev.satstream.producer.profile.Profiler;
import java.util.List;
import java.util.Optional;

/** The audit's test of whether a formula is one of the benchmark's problem. The generator's own reading is at most a part of it. */
record Validity(Optional<InstanceTest> reading, ClausePatterns patterns) implements InstanceTest {
    private static final int MAX_FORMULAS = 60;
    private static final long MAX_LITERALS = 600_000;

    /** Empty where there is nothing to be valid: random formulas have no structure, and a part of a formula is meant to be no instance. */
    static Optional<InstanceTest> of(Benchmark benchmark, Family family) {
        if (family.nature() == Nature.PARTS) {
            return Optional.empty();
        }
        Optional<InstanceTest> reading = family.instanceTest().or(() -> Profiler.instanceTest(benchmark));
        List<Formula> real = Sample.choose(benchmark.training(), MAX_FORMULAS, MAX_LITERALS).stream()
                .map(Instance::formula)
                .map(CompactFormula::cleaned)
                .toList();
        // A new circuit may join its gates in new ways, and is judged by whether they are whole.
        return family.nature() == Nature.CIRCUITS || Randomness.of(real).hasRandomSigns()
                ? reading
                : Optional.of(new Validity(reading, new ClausePatterns(real)));
    }

    @Override
    public boolean test(Formula formula) {
        return patterns.test(formula) && reading.stream().allMatch(test -> test.test(formula));
    }

    @Override
    public String instances() {
        return reading.map(InstanceTest::instances).orElse("made of real patterns of clauses");
    }

    @Override
    public boolean hasFixedNumbering() {
        return reading.stream().anyMatch(InstanceTest::hasFixedNumbering);
    }
}
