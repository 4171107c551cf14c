package dev.satstream.generators.solve;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.satstream.core.BadSettingException;
import dev.satstream.core.Formula;
import dev.satstream.core.Instance;
import dev.satstream.core.Label;
import dev.satstream.core.Rng;
import dev.satstream.core.Split;
import dev.satstream.core.StopSignal;
import dev.satstream.core.io.Dimacs;
import dev.satstream.generators.recipes.UniformClauses;
import dev.satstream.producer.benchmark.Benchmark;
import dev.satstream.producer.profile.GeneratorChoice;
import dev.satstream.producer.profile.Profiler;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Each limit runs out in the middle of a search. */
@Timeout(60)
class SolverLimitsTest {
    private static final Duration MOMENT = Duration.ofMillis(30);
    // Both are far beyond the solver.
    private static final Formula HARD = UniformClauses.threeSat(700, 3000, new Rng(1));
    private static final Formula OTHER = UniformClauses.threeSat(700, 3000, new Rng(2));

    @TempDir
    Path folder;

    private final List<String> notices = new CopyOnWriteArrayList<>();

    @Test
    void slowSearchesShareOneBudget() {
        SolveBudget budget = new SolveBudget(MOMENT);
        List<Duration> granted = Stream.generate(() -> budget.spend(time -> {
                    new StopSignal().sleep(time);
                    return time;
                }))
                .limit(5)
                .toList();

        assertThat(granted).startsWith(MOMENT).endsWith(Duration.ZERO, Duration.ZERO);
    }

    @Test
    void aSearchEndsAtWhicheverLimitComesFirst() {
        CdclSolver timed = new CdclSolver(HARD, true);
        assertThat(timed.solve(Long.MAX_VALUE, Duration.ofMillis(200))).isEqualTo(CdclSolver.Result.UNKNOWN);
        assertThat(timed.conflicts()).isPositive();
        CdclSolver counted = new CdclSolver(HARD, true);
        assertThat(counted.solve(300, Duration.ofHours(1))).isEqualTo(CdclSolver.Result.UNKNOWN);
        assertThat(counted.conflicts()).isEqualTo(300);
    }

    @Test
    void aSearchWithNoConflictsMeetsItsDeadlineToo() {
        assertThat(Solver.prove(
                        UniformClauses.threeSat(20_000, 20_000, new Rng(1)), Long.MAX_VALUE, Duration.ofNanos(1)))
                .isEmpty();
    }

    @Test
    void labelsModelsAndCoresAreGivenUp() {
        Instance filed = Instance.uncertified(HARD, Label.SAT);
        assertThat(Solver.solve(HARD, MOMENT)).isEmpty();
        assertThat(Solver.solveIfEasy(HARD)).isEmpty();
        assertThat(Solver.withModel(filed, "hard.cnf", MOMENT)).isEqualTo(filed);
        assertThat(Solver.withCore(Instance.uncertified(HARD, Label.UNSAT), MOMENT)
                        .core())
                .isNull();
        assertThat(Solver.backbone(HARD, 100)).isEmpty();
    }

    @Test
    void profilingSaysWhatWasTooHard() {
        Benchmark benchmark = new Benchmark(Map.of(
                Split.TRAIN,
                List.of(
                        new Benchmark.Entry("a.cnf", Instance.uncertified(HARD, Label.SAT)),
                        new Benchmark.Entry("b.cnf", Instance.uncertified(OTHER, Label.UNSAT)))));

        assertThatThrownBy(() ->
                        new Profiler(new GeneratorChoice("rewire"), MOMENT, notices::add, () -> {}).measure(benchmark))
                .isInstanceOf(BadSettingException.class)
                .hasMessageContaining("found none within its limits");
        assertThat(notices).anyMatch(notice -> notice.startsWith("1 of 1 UNSAT formulas"));

        assertThat(new Profiler(GeneratorChoice.SHAPES, MOMENT, notices::add, () -> {})
                        .measure(benchmark)
                        .satShare())
                .isEqualTo(0.5);
        assertThat(notices).anyMatch(notice -> notice.startsWith("a.cnf: the solver found no model in time"));
    }

    @Test
    void anUnlabelledFormulaThatIsTooHardIsNamed() {
        Dimacs.write(HARD, folder.resolve("hard.cnf"));
        Dimacs.write(Formula.of(1, 1, 0), folder.resolve("easy.cnf"));

        assertThat(Benchmark.load(List.of(folder), MOMENT, notices::add).training())
                .hasSize(1);
        assertThat(notices).anyMatch(notice -> notice.contains("hard.cnf: has no label"));
    }
}
