package dev.satstream.generators.encoding;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.satstream.core.BadSettingException;
import dev.satstream.core.Formula;
import dev.satstream.core.Instance;
import dev.satstream.core.Label;
import dev.satstream.core.Rng;
import dev.satstream.generators.encoding.encoder.Encoding;
import dev.satstream.generators.encoding.read.Recovery;
import dev.satstream.generators.recipes.UniformClauses;
import dev.satstream.producer.profile.Profile;
import dev.satstream.producer.profile.ProfilePart;
import dev.satstream.producer.profile.Profiler;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.BiPredicate;
import java.util.function.IntUnaryOperator;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Benchmarks that are less tidy than an encoder's plain output. */
class RecoveryTest {
    private static List<Instance> changed(Problem problem, BiConsumer<Cnf, Rng> change) {
        Rng rng = new Rng(3);
        return problem.formulas(20, 0).stream()
                .map(one -> new Cnf(one.formula()))
                .peek(cnf -> change.accept(cnf, rng))
                .map(cnf -> Profiles.solved(cnf.formula()))
                .toList();
    }

    private static Instance shuffled(Instance instance, Rng rng) {
        int[] numbers = IntStream.rangeClosed(1, instance.formula().variables()).toArray();
        rng.shuffle(numbers);
        List<int[]> clauses = new ArrayList<>(new Cnf(instance.formula())
                .clauses.stream()
                        .map(clause -> clause.stream()
                                .mapToInt(l -> Integer.signum(l) * numbers[Math.abs(l) - 1])
                                .toArray())
                        .toList());
        rng.shuffle(clauses);
        return Instance.uncertified(Formula.of(numbers.length, clauses), instance.label());
    }

    /** Its clauses follow from two graphs, and would be read as one relation of free data. */
    @Test
    void graphIsomorphismIsNotTakenForData() {
        Rng rng = new Rng(1);
        List<Formula> formulas = Stream.generate(() -> {
                    int n = 5 + rng.nextInt(2);
                    BiPredicate<Integer, Integer> first = Graphs.graph(n, 0.5, rng);
                    BiPredicate<Integer, Integer> second = Graphs.graph(n, 0.5, rng);
                    Cnf cnf = new Cnf(n * n);
                    Cnf.each(
                            n,
                            u -> Stream.<IntUnaryOperator>of(i -> u * n + i + 1, i -> i * n + u + 1)
                                    .forEach(line -> {
                                        cnf.atLeastOne(n, line);
                                        cnf.atMostOne(n, line);
                                    }));
                    Cnf.pairs(
                            n,
                            (u, v) -> Graphs.eachEdge(n, (i, j) -> first.test(u, v) != second.test(i, j), (i, j) -> {
                                cnf.add(-u * n - i - 1, -v * n - j - 1);
                                cnf.add(-u * n - j - 1, -v * n - i - 1);
                            }));
                    return cnf.formula();
                })
                .limit(20)
                .toList();

        assertThatThrownBy(() -> Recovery.of(formulas)).isInstanceOf(Recovery.NotFound.class);
    }

    @Test
    void aSequentialCounterIsPrintedAsItsAuthorWouldWriteIt() {
        assertThat(String.join(
                                "\n",
                                Profiles.of(Problem.SET_COVER.formulas(20, 0))
                                        .first()
                                        .family()
                                        .details())
                        .replaceAll(" +", " "))
                .contains(
                        "variables a[n], b[n-1][k]",
                        "k = 3 to 5",
                        "-a[u] | b[u][i] for each u, i = 1",
                        "-b[u][i] for u = 1, i >= 2",
                        "-a[v] | -b[u][i] | b[v][j] for v = u+1, j = i+1",
                        "-a[v] | -b[u][i] for v = u+1, i = k",
                        "a[S] for each set S of R1");
    }

    @ParameterizedTest
    @EnumSource(names = {"CLIQUE", "QUEENS"})
    void chanceInTheDataMisleadsNoDrawOfTwentyFormulas(Problem problem) throws Recovery.NotFound {
        for (int draw = 0; draw < 8; draw++) {
            int seed = draw;
            Encoding encoding = Recovery.of(IntStream.range(0, 20)
                            .mapToObj(i -> problem.draw(new Rng(seed, i)).formula())
                            .toList())
                    .encoding();
            assertThat(encoding.relations()).hasSize(1);
            assertThat(encoding.rules()).hasSize(problem == Problem.CLIQUE ? 4 : 5);
        }
    }

    @Test
    void strayClausesAreLeftOutAndCounted() {
        List<String> notices = new ArrayList<>();
        int[] file = {0};
        Profile profile = Profiles.of(
                changed(Problem.CLIQUE, (cnf, rng) -> {
                    if (file[0]++ % 7 == 0) {
                        cnf.add(1, -5, cnf.variables);
                    }
                }),
                "auto",
                notices::add);

        assertThat(notices).singleElement().asString().startsWith("3 clauses of the train formulas fit no rule");
        assertThat(Profiles.certified(profile, 20)).allMatch(one -> Problem.CLIQUE.isInstance(new Cnf(one.formula())));
    }

    @Test
    void aForeignFormulaIsLeftOutAndCounted() {
        List<Instance> real = new ArrayList<>(Problem.VERTEX_COVER.formulas(20, 0));
        real.add(Profiles.solved(UniformClauses.threeSat(60, 200, new Rng(0))));
        List<String> notices = new ArrayList<>();

        assertThat(Profiles.certified(Profiles.of(real, "auto", notices::add), 20))
                .allMatch(one -> Problem.VERTEX_COVER.isInstance(new Cnf(one.formula())));
        assertThat(notices).singleElement().asString().startsWith("1 of 21 train formulas are no instances");
    }

    @Test
    void symmetryBreakingOfTheFirstVertexIsARule() {
        Profile profile = Profiles.of(changed(Problem.COLOURING_BY_VERTEX, (cnf, rng) -> cnf.add(1)));
        assertThat(Profiles.certified(profile, 20)).allSatisfy(one -> {
            Cnf cnf = new Cnf(one.formula());
            assertThat(cnf.clauses.remove(List.of(1))).isTrue();
            assertThat(Problem.COLOURING_BY_VERTEX.isInstance(cnf)).isTrue();
        });
    }

    @ParameterizedTest
    @EnumSource(names = {"DOMINATING_SET", "VERTEX_COVER", "COLOURING_BY_COLOUR"})
    void aShuffledTableIsSortedAndItsStreamIsShuffledToo(Problem problem) {
        Rng rng = new Rng(1);
        Profile profile = Profiles.of(
                problem.formulas(20, 0).stream().map(one -> shuffled(one, rng)).toList());
        assertThat(profile.parts().get(0).reason()).endsWith("once their variables are sorted");

        Predicate<Formula> isPlain = Profiler.instanceTest(Profiles.benchmark(problem.formulas(20, 1)))
                .orElseThrow();
        assertThat(Profiles.certified(profile, 20))
                .extracting(Instance::formula)
                .noneMatch(isPlain)
                .allMatch(formula -> isPlain.test(byColumns(Recovery.sorted(formula))));
    }

    /** These encoders number the table column after column, after the rows' heads if there are any. */
    private static Formula byColumns(Formula byRows) {
        int heads = (int) new Cnf(byRows)
                .clauses.stream()
                        .filter(clause -> clause.size() > 2 && clause.get(0) < 0)
                        .count();
        int rows = heads > 0 ? heads : byRows.variables() / 3;
        int columns = (byRows.variables() - heads) / rows;
        IntUnaryOperator moved =
                v -> v <= heads ? v : heads + (v - heads - 1) % columns * rows + (v - heads - 1) / columns + 1;
        return Formula.of(
                byRows.variables(),
                IntStream.of(byRows.terminated())
                        .map(l -> Integer.signum(l) * moved.applyAsInt(Math.abs(l)))
                        .toArray());
    }

    @Test
    void aShuffleThatCannotBeUndoneFallsBackAndSaysWhy() {
        Rng rng = new Rng(1);
        List<Instance> real = Problem.QUEENS.formulas(6, 0).stream()
                .map(one -> shuffled(one, rng))
                .toList();

        ProfilePart part = Profiles.of(real).parts().get(0);
        assertThat(part.generator()).isEqualTo("subformulas");
        assertThat(part.reason()).contains("no encoding was read back, since the variables are not numbered as arrays");
        assertThatThrownBy(() -> Profiles.of(real, "encoding", notice -> {}))
                .isInstanceOf(BadSettingException.class)
                .hasMessageContaining("not numbered as arrays");
    }

    @Test
    void formulasWithoutDataAreRefused() {
        List<Instance> pigeons = IntStream.range(3, 8)
                .mapToObj(holes -> {
                    Cnf cnf = new Cnf(holes * (holes + 1));
                    Cnf.each(holes + 1, pigeon -> cnf.atLeastOne(holes, hole -> pigeon * holes + hole + 1));
                    Cnf.each(holes, hole -> cnf.atMostOne(holes + 1, pigeon -> pigeon * holes + hole + 1));
                    return Instance.uncertified(cnf.formula(), Label.UNSAT);
                })
                .toList();
        assertThatThrownBy(() -> Profiles.of(pigeons, "encoding", notice -> {}))
                .hasMessageContaining("no data to draw anew");
    }

    @Test
    void pairsOfTwoRelationsAreNotTakenForOne() {
        Rng rng = new Rng(0);
        List<Instance> subgraphs = Stream.generate(() -> {
                    int k = 4 + rng.nextInt(2);
                    int n = 8 + rng.nextInt(4);
                    BiPredicate<Integer, Integer> host = Graphs.graph(n, 0.4, rng);
                    Cnf cnf = new Cnf(k * n);
                    Cnf.each(k, i -> cnf.atLeastOne(n, u -> i * n + u + 1));
                    Cnf.each(n, u -> cnf.atMostOne(k, i -> i * n + u + 1));
                    Graphs.eachEdge(
                            k,
                            Graphs.graph(k, 0.6, rng),
                            (i, j) -> Graphs.eachEdge(n, host.negate(), (u, v) -> {
                                cnf.add(-i * n - u - 1, -j * n - v - 1);
                                cnf.add(-i * n - v - 1, -j * n - u - 1);
                            }));
                    return Profiles.solved(cnf.formula());
                })
                .limit(10)
                .toList();
        assertThatThrownBy(() -> Profiles.of(subgraphs, "encoding", notice -> {}))
                .hasMessageContaining("no rules");
    }

    @Test
    void sudokusBlocksAreKeptAtTheirOneSize() {
        Cnf rules = new Cnf(9 * 9 * 9);
        Cnf.each(
                9,
                a -> Cnf.each(
                        9,
                        b -> Stream.<IntUnaryOperator>of(
                                        c -> (a * 9 + b) * 9 + c + 1,
                                        c -> (a * 9 + c) * 9 + b + 1,
                                        c -> (c * 9 + a) * 9 + b + 1,
                                        c -> ((a / 3 * 3 + c / 3) * 9 + a % 3 * 3 + c % 3) * 9 + b + 1)
                                .forEach(line -> {
                                    rules.atLeastOne(9, line);
                                    rules.atMostOne(9, line);
                                })));
        Rng rng = new Rng(0);
        Profile profile = Profiles.of(Stream.generate(() -> {
                    Cnf cnf = new Cnf(rules.formula());
                    int shift = rng.nextInt(9);
                    IntStream.range(0, 81)
                            .filter(cell -> rng.nextDouble() < 0.35)
                            .forEach(cell -> cnf.add(cell * 9 + (cell / 9 * 3 + cell / 27 + cell % 9 + shift) % 9 + 1));
                    return Instance.uncertified(cnf.formula(), Label.SAT);
                })
                .limit(8)
                .toList());

        assertThat(Profiles.certified(profile, 5)).allSatisfy(one -> {
            Cnf cnf = new Cnf(one.formula());
            assertThat(cnf.clauses.removeIf(clause -> clause.size() == 1)).isTrue();
            assertThat(cnf.sameAs(rules)).isTrue();
        });
        assertThat(Profiles.stream(profile.withVariables(2000)).describe()).doesNotContain("encoding");
    }

    @Test
    void regularGraphsStayRegular() {
        Rng rng = new Rng(0);
        Profile profile = Profiles.of(
                Stream.generate(() -> {
                            int n = 20 + 2 * rng.nextInt(6);
                            int[] ring = IntStream.range(0, n).toArray();
                            rng.shuffle(ring);
                            Set<Integer> steps = Set.of(1, 4, n - 1, n - 4);
                            return Profiles.solved(Graphs.colouring(
                                            n, 3, 1, (u, v) -> steps.contains(Math.floorMod(ring[u] - ring[v], n)))
                                    .formula());
                        })
                        .limit(10)
                        .toList(),
                "encoding",
                notice -> {});

        assertThat(Profiles.certified(profile, 20))
                .allSatisfy(one -> assertThat(IntStream.range(0, one.formula().variables())
                                .map(v -> one.formula().occurrences()[2 * v + 1]))
                        .containsOnly(4 + 2));
    }

    @Test
    void verticesThatAreNumberedByTheirColourStaySo() {
        Rng rng = new Rng(0);
        Profile profile = Profiles.of(Stream.generate(() -> {
                    BiPredicate<Integer, Integer> edges = Graphs.graph(60, 0.12, rng);
                    return Instance.uncertified(
                            Graphs.colouring(60, 3, 1, (u, v) -> u / 20 != v / 20 && edges.test(u, v))
                                    .formula(),
                            Label.SAT);
                })
                .limit(10)
                .toList());

        assertThat(Profiles.certified(profile, 10))
                .allSatisfy(one -> assertThat(IntStream.rangeClosed(1, 180)
                                .filter(one.planted()::satisfies)
                                .mapToObj(variable -> (variable - 1) % 3))
                        .isSorted());
    }
}
