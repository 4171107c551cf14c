package dev.satstream.generators.rewire;

import static org.assertj.core.api.Assertions.assertThat;

import dev.satstream.core.Formula;
import dev.satstream.core.Label;
import dev.satstream.core.Rng;
import dev.satstream.core.Split;
import dev.satstream.generators.family.Family;
import dev.satstream.generators.parents.Original;
import dev.satstream.generators.parents.Parents;
import dev.satstream.generators.solve.Judge;
import dev.satstream.generators.solve.Solver;
import dev.satstream.producer.benchmark.Benchmark;
import dev.satstream.producer.profile.GeneratorChoice;
import dev.satstream.producer.profile.Profiler;
import dev.satstream.producer.profile.TrainSplit;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Assertions;

class ChildPropertyTest {
    /** Over a few variables, with unit clauses, repeated literals, tautologies and repeated clauses. */
    private static Stream<int[]> clauses(Rng rng, int variables, int count) {
        return Stream.generate(
                        () -> IntStream.generate(() -> (1 + rng.nextInt(variables)) * (rng.nextBoolean() ? 1 : -1))
                                .limit(rng.nextInt(10) == 0 ? 1 : 2 + rng.nextInt(3))
                                .toArray())
                .limit(count);
    }

    /** Formulas that share some clauses, and have some of their own. */
    private static List<Benchmark.Entry> family(Rng rng) {
        int variables = 3 + rng.nextInt(12);
        List<int[]> shared = clauses(rng, variables, 2 * variables).toList();
        return Stream.generate(
                        () -> Stream.concat(shared.stream(), clauses(rng, variables, rng.nextInt(3 * variables))))
                .limit(6)
                .map(clauses -> Solver.solveIfEasy(Formula.of(variables, clauses.toList()))
                        .orElseThrow())
                .map(solved -> new Benchmark.Entry("f", solved))
                .toList();
    }

    @Property(tries = 60, seed = "5")
    void anyParentsChildIsCertified(@ForAll long seed) {
        Rng rng = new Rng(seed);
        List<Benchmark.Entry> entries = family(rng);
        TrainSplit split = new TrainSplit(
                new Profiler(GeneratorChoice.AUTO, Benchmark.SOLVE_LIMIT, Assertions::fail, () -> {}),
                new Benchmark(Map.of(Split.TRAIN, entries)));
        Family parents = Parents.solve(
                "any",
                split,
                entries.stream()
                        .map(entry -> new Original(entry, () -> Rewired.of(TrainSplit.compact(entry))))
                        .toList());
        for (Label label : Label.values()) {
            assertThat(parents.templates(label))
                    .hasSizeGreaterThanOrEqualTo(split.with(label).size());
            parents.templates(label).stream()
                    .limit(10)
                    .map(parent -> parent.construct(label, rng))
                    .forEach(child -> {
                        assertThat(child.flaw()).isEmpty();
                        assertThat(Judge.label(child.formula())).isEqualTo(label);
                    });
        }
    }
}
