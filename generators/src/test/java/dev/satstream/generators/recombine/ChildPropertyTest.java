package dev.satstream.generators.recombine;

import static org.assertj.core.api.Assertions.assertThat;

import dev.satstream.core.Formula;
import dev.satstream.core.Instance;
import dev.satstream.core.Label;
import dev.satstream.core.Rng;
import dev.satstream.generators.family.Family;
import dev.satstream.generators.parents.Original;
import dev.satstream.generators.parents.Parents;
import dev.satstream.generators.rewire.RewireGenerator;
import dev.satstream.generators.solve.Judge;
import dev.satstream.generators.solve.Solver;
import dev.satstream.producer.benchmark.Benchmark;
import dev.satstream.producer.profile.GeneratorChoice;
import dev.satstream.producer.profile.Profiler;
import dev.satstream.producer.profile.TrainSplit;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.statistics.Statistics;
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

    @Property(tries = 400, seed = "5")
    void anyParentsChildIsCertified(@ForAll long seed, @ForAll boolean recombines, @ForAll boolean randomSigns) {
        Rng rng = new Rng(seed);
        List<Benchmark.Entry> entries = family(rng);
        List<Optional<Recombined>> groups = EncoderGroups.of(entries.stream()
                .map(entry -> entry.instance().formula().normalized())
                .toList());
        List<Original> originals = IntStream.range(0, entries.size())
                .mapToObj(f -> groups.get(f)
                        .filter(variant -> recombines)
                        .map(variant -> new Original(entries.get(f), () -> variant))
                        .orElseGet(() -> RewireGenerator.original(entries.get(f), randomSigns)))
                .toList();
        TrainSplit split = new TrainSplit(
                new Profiler(GeneratorChoice.AUTO, Benchmark.SOLVE_LIMIT, Assertions::fail, () -> {}), entries);
        Family parents = Parents.solve("any", "", split, originals, false, Parents.MAX_BYTES)
                .family();

        Statistics.label("recombined")
                .collect(recombines && groups.stream().anyMatch(Optional::isPresent))
                .coverage(coverage -> coverage.check(true).percentage(share -> share > 10));
        for (Label label : Label.values()) {
            assertThat(parents.templates(label))
                    .hasSameSizeAs(split.with(label))
                    .allSatisfy(parent -> {
                        Instance child = parent.construct(label, rng);
                        assertThat(child.flaw()).isEmpty();
                        assertThat(Judge.label(child.formula())).isEqualTo(label);
                    });
        }
    }
}
