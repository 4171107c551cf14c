package dev.satstream.generators.encoding;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.satstream.core.BadInputException;
import dev.satstream.core.BadSettingException;
import dev.satstream.core.Formula;
import dev.satstream.core.Label;
import dev.satstream.core.Rng;
import dev.satstream.core.io.AtomicFiles;
import dev.satstream.core.io.TextFiles;
import dev.satstream.producer.generate.FormulaStream;
import dev.satstream.producer.profile.Profile;
import java.nio.file.Path;
import java.util.EnumMap;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class EncodingFamilyTest {
    private static Profile colouring;

    @TempDir
    Path folder;

    // Not in the class's initializer, which the profiler's threads would wait for.
    @BeforeAll
    static void profile() {
        colouring = Profiles.of(Problem.COLOURING_BY_VERTEX.formulas(20, 0));
    }

    @Test
    void aFormulaDependsOnItsIndexAloneAndTheFileGivesTheSame() {
        colouring.write(folder.resolve("p.json"));
        Profile read = Profile.read(folder.resolve("p.json"));
        FormulaStream stream = Profiles.stream(read);

        assertThat(read.id()).isEqualTo(colouring.id());
        assertThat(LongStream.range(0, 60).parallel().mapToObj(stream::get).toList())
                .isEqualTo(Profiles.certified(colouring, 60));
    }

    @Test
    void grownFormulasAreNearTheirThresholdAndPastTheLimitOnlySatOnesAreMade() {
        Profile large = colouring.withVariables(30_000);
        assertThatThrownBy(() -> Profiles.stream(large))
                .isInstanceOf(BadSettingException.class)
                .hasMessageMatching(
                        "UNSAT formulas of this encoding can be proved up to about [\\d,]{3,5} variables.*SAT share of 1");

        Formula formula = Profiles.certified(large.withSatShare(1), 1).get(0).formula();
        assertThat(formula.variables()).isEqualTo(30_000);
        // Random graphs stop being 3-colourable at about 2.35 edges a vertex.
        assertThat((formula.clauses() - 40_000) / 30_000.0).isBetween(2.1, 2.6);
    }

    /** Twenty formulas of both labels. */
    private static Profile profileOf(Function<Rng, Cnf> encoder) {
        Rng rng = new Rng(4);
        Map<Label, Integer> counts = new EnumMap<>(Label.class);
        return Profiles.of(
                Stream.generate(() -> Profiles.solved(encoder.apply(rng).formula()))
                        .filter(one -> counts.merge(one.label(), 1, Integer::sum) <= 10)
                        .limit(20)
                        .toList(),
                "encoding",
                notice -> {});
    }

    @Test
    void theBoxesOfOneSizeOfSudokuDoNotGrow() {
        Profile sudoku = profileOf(rng -> {
            Cnf cnf = new Cnf(64);
            Cnf.each(16, cell -> cnf.atLeastOne(4, digit -> 4 * cell + digit + 1));
            Cnf.each(16, cell -> cnf.atMostOne(4, digit -> 4 * cell + digit + 1));
            Graphs.eachEdge(
                    16,
                    (a, b) -> a / 4 == b / 4 || a % 4 == b % 4 || (a / 8 == b / 8 && a % 4 / 2 == b % 4 / 2),
                    (a, b) -> Cnf.each(4, digit -> cnf.add(-4 * a - digit - 1, -4 * b - digit - 1)));
            Cnf.each(2 + rng.nextInt(4), given -> cnf.add(1 + rng.nextInt(64)));
            return cnf;
        });

        assertThatThrownBy(() -> sudoku.withSatShare(0).withVariables(729))
                .isInstanceOf(BadSettingException.class)
                .hasMessageContaining("cannot grow");
    }

    @Test
    void pigeonsDoNotOutgrowTheirHoles() {
        Profile pigeons = profileOf(rng -> {
            int holes = 4 + rng.nextInt(3);
            int count = Math.max(4, holes - 1 + rng.nextInt(3));
            Cnf cnf = new Cnf(count * holes);
            Cnf.each(count, pigeon -> cnf.atLeastOne(holes, hole -> pigeon * holes + hole + 1));
            Cnf.each(holes, hole -> cnf.atMostOne(count, pigeon -> pigeon * holes + hole + 1));
            Cnf.each(2 + rng.nextInt(5), barred -> cnf.add(-1 - rng.nextInt(count * holes)));
            return cnf;
        });

        assertThat(Profiles.certified(pigeons.withSatShare(1).withVariables(81), 10))
                .allSatisfy(one -> assertThat(one.formula().variables()).isBetween(70, 92));
    }

    @Test
    void aRegularGraphGetsExactlyItsEdges() {
        // Cycles with chords to the opposite vertex, renamed at random: every degree is 3.
        Profile cubic = Profiles.of(
                IntStream.range(0, 20)
                        .mapToObj(seed -> {
                            int[] place = IntStream.range(0, 12).toArray();
                            new Rng(seed).shuffle(place);
                            return Profiles.solved(Graphs.colouring(
                                            12,
                                            3,
                                            1,
                                            (u, v) -> Set.of(1, 6, 11).contains(Math.abs(place[u] - place[v])))
                                    .formula());
                        })
                        .toList(),
                "encoding",
                notice -> {});

        assertThat(Profiles.certified(cubic, 1000))
                .extracting(one -> one.formula().clauses())
                .containsOnly(4 * 12 + 3 * 18);
    }

    @Test
    void aSolverIsPreferredOnlyWherePlantingIsTooEasyAndSolvingIsCheap() {
        Profile ordered = Profiles.of(Problem.ORDER_COLOURING.formulas(20, 0));
        ordered.write(folder.resolve("p.json"));
        assertThat(Profiles.stream(Profile.read(folder.resolve("p.json"))).solves())
                .isTrue();
        assertThat(Profiles.stream(ordered.withSatShare(1).withVariables(900)).solves())
                .isFalse();
    }

    @Test
    void sizesThatTheEncodingCannotHaveAreRefused() {
        assertThatThrownBy(() -> colouring.withVariables(10)).hasMessageContaining("have at least");
        assertThatThrownBy(() -> colouring.withVariables(30_000_000)).hasMessageContaining("clauses, and the limit is");
    }

    @Test
    void aBenchmarkOfOneLabelCanGiveBoth() {
        Profile profile = Profiles.of(Problem.CLIQUE.formulas(20, 0).stream()
                .filter(one -> one.label() == Label.SAT)
                .toList());
        assertThat(Profiles.stream(profile).solves()).isFalse();
        assertThat(Profiles.certified(profile.withSatShare(0.5), 20))
                .allMatch(one -> Problem.CLIQUE.isInstance(new Cnf(one.formula())))
                .filteredOn(one -> one.label() == Label.UNSAT)
                .hasSize(10);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "\"array\":0|\"array\":7|refers to an array",
                "\"relation\":0|\"relation\":3|relation",
                "\"view\":\"TUPLES\"|\"view\":\"other\"|entry 1 of 'data_rules'",
                "\"diagonal\":false|\"diagonal\":null|entry 1 of 'rules' has a null",
                "\"tuples\":\\[|\"tuples\":[-|a size does not fit",
                "\"laws\"|\"rules of law\"|'laws' is missing"
            })
    void damageToTheFileIsNamed(String before, String after, String message) {
        Path file = folder.resolve("p.json");
        colouring.write(file);
        AtomicFiles.write(file, TextFiles.read(file).replaceFirst(before, after));
        assertThatThrownBy(() -> Profile.read(file))
                .isInstanceOf(BadInputException.class)
                .hasMessageContaining(message);
    }
}
