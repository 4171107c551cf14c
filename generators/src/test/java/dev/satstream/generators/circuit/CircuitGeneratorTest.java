package dev.satstream.generators.circuit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.satstream.core.BadInputException;
import dev.satstream.core.BadSettingException;
import dev.satstream.core.Certificate;
import dev.satstream.core.Formula;
import dev.satstream.core.Instance;
import dev.satstream.core.Label;
import dev.satstream.core.Rng;
import dev.satstream.core.Split;
import dev.satstream.core.drat.DratProof;
import dev.satstream.core.io.AtomicFiles;
import dev.satstream.core.io.TextFiles;
import dev.satstream.generators.audit.Audit;
import dev.satstream.generators.family.Repeats;
import dev.satstream.generators.structure.ClauseList;
import dev.satstream.generators.structure.Colors;
import dev.satstream.producer.benchmark.Benchmark;
import dev.satstream.producer.generate.FormulaStream;
import dev.satstream.producer.generate.GeneratorSettings;
import dev.satstream.producer.profile.GeneratorChoice;
import dev.satstream.producer.profile.Profile;
import dev.satstream.producer.profile.ProfilePart;
import dev.satstream.producer.profile.Profiler;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class CircuitGeneratorTest {
    private static final Map<AdderMiter.Gates, Profile> PROFILES = new HashMap<>();

    @TempDir
    Path folder;

    static Benchmark benchmark(List<Instance> train) {
        return new Benchmark(Map.of(
                Split.TRAIN,
                train.stream().map(one -> new Benchmark.Entry("f", one)).toList()));
    }

    static Profile profile(List<Instance> train, String generator) {
        return new Profiler(new GeneratorChoice(generator), Benchmark.SOLVE_LIMIT, notice -> {}, () -> {})
                .measure(benchmark(train));
    }

    private static Profile profile(AdderMiter.Gates gates) {
        return PROFILES.computeIfAbsent(gates, first -> profile(AdderMiter.formulas(gates, 10), "auto"));
    }

    static FormulaStream stream(Profile profile) {
        return FormulaStream.of(profile, GeneratorSettings.DEFAULT, 1);
    }

    static List<Instance> certified(Profile profile, int count) {
        FormulaStream stream = stream(profile);
        assertThat(stream.describe()).isEqualTo("r2/circuit");
        List<Instance> made = LongStream.range(0, count).mapToObj(stream::get).toList();
        assertThat(made).allSatisfy(instance -> assertThat(instance.flaw()).isEmpty());
        return made;
    }

    private static CircuitFamily part(Profile profile) {
        return (CircuitFamily) profile.first().family();
    }

    @ParameterizedTest
    @EnumSource
    void theStreamHasNewMitersInTheBenchmarksStyle(AdderMiter.Gates gates) {
        Profile profile = profile(gates);
        List<Formula> made =
                certified(profile, 60).stream().map(Instance::formula).toList();
        assertThat(made).allMatch(AdderMiter::isWholeCircuit);
        assertThat(made.stream().map(Colors::hash))
                .satisfies(hashes -> assertThat(Set.copyOf(hashes)).hasSizeGreaterThan(hashes.size() * 9 / 10));
        Style real = part(profile).style();
        Style again = Style.of(
                made.stream().map(formula -> Miter.of(formula).orElseThrow()).toList());
        assertThat(again.oneClause()).isEqualTo(gates == AdderMiter.Gates.AND);
        assertThat(again.comparator().xor()).isEqualTo(gates != AdderMiter.Gates.AIG);
        assertThat(again.gates().xor()).isEqualTo(real.gates().xor());
        assertThat(again.gates().tableWidth()).isEqualTo(gates == AdderMiter.Gates.TABLES ? 3 : 0);
    }

    @ParameterizedTest
    @EnumSource
    void everyStyleAndEffortGivesRightLabelsAndIsReadBack(Numbering numbering) {
        CircuitFamily real = part(profile(AdderMiter.Gates.TABLES));
        Style.Gates mapped = new Style.Gates(4, true, true, true, 4);
        Style style = new Style(mapped, mapped, false, true, numbering, true, true);
        for (int level : new int[] {1, 4, Effort.MAX_REWRITING}) {
            CircuitFamily part = new CircuitFamily(real.sources(), style, new Effort(level, -2), 0);
            List<Miter> read = certified(new Profile(0.5, List.of(new ProfilePart(part, ""))), 20).stream()
                    .flatMap(one -> Miter.of(one.formula()).stream())
                    .toList();
            assertThat(read).hasSizeGreaterThanOrEqualTo(18);
            assertThat(Style.of(read))
                    .extracting(Style::numbering, Style::constant, Style::falseAtZero)
                    .containsExactly(numbering, true, true);
        }
    }

    @Test
    void circuitsOfVeryDifferentSizesAreJoined() {
        List<Source> sources = IntStream.of(2, 60)
                .mapToObj(bits -> Miter.of(AdderMiter.of(AdderMiter.Gates.TABLES, bits, false)
                                .formula())
                        .orElseThrow()
                        .sides()
                        .get(0))
                .map(Source::new)
                .toList();
        Profile profile = new Profile(
                0.5, List.of(new ProfilePart(new CircuitFamily(sources, Style.PLAIN, Effort.USUAL, 0), "")));
        assertThat(certified(profile, 40)).allMatch(one -> AdderMiter.isWholeCircuit(one.formula()));
    }

    @Test
    void twinsDifferInOneInputOfOneGate() {
        CircuitFamily part = part(profile(AdderMiter.Gates.AND));
        int[] sat = part.templates(Label.SAT)
                .get(0)
                .construct(Label.SAT, new Rng(3))
                .formula()
                .terminated();
        int[] unsat = part.templates(Label.UNSAT)
                .get(0)
                .construct(Label.UNSAT, new Rng(3))
                .formula()
                .terminated();
        assertThat(sat).hasSameSizeAs(unsat);
        assertThat(IntStream.range(0, sat.length).filter(p -> sat[p] != unsat[p]))
                .hasSize(2)
                .allMatch(p -> sat[p] == -unsat[p]);
    }

    @Test
    void moreChoicesGiveBugsThatFewerInputsReveal() {
        CircuitFamily part = part(profile(AdderMiter.Gates.AND));
        ToDoubleFunction<Integer> revealed = choices ->
                certified(new Profile(1, List.of(new ProfilePart(part.with(new Effort(4, choices)), ""))), 40).stream()
                        .map(one -> GateFinder.find(one.formula()).orElseThrow())
                        .mapToDouble(found -> {
                            long[] values = found.circuit().simulate(new Rng(9)::nextLong);
                            return Long.bitCount(IntStream.of(found.assertions().get(0))
                                    .mapToLong(literal -> Circuit.value(values, literal))
                                    .reduce(0, (a, b) -> a | b));
                        })
                        .average()
                        .orElseThrow();
        assertThat(revealed.applyAsDouble(Effort.MAX_BUGS)).isLessThan(revealed.applyAsDouble(1) / 2);
    }

    @Test
    void tuningFollowsTheHardnessOfTheRealFormulas() {
        CircuitFamily part = part(profile(AdderMiter.Gates.AND));
        Function<Integer, Effort> tuned = bits -> {
            List<Formula> real =
                    List.of(AdderMiter.of(AdderMiter.Gates.AND, bits, false).formula());
            return Tuning.of(part, real, List.of(), () -> {});
        };
        assertThat(tuned.apply(2).bugs()).isLessThan(tuned.apply(40).bugs());
    }

    @Test
    void aLargeMiterHasItsSizeAndAShortProofThatIsAllUsed() {
        Profile profile = profile(AdderMiter.Gates.AND);
        List<Instance> pair = certified(profile.withVariables(100_000), 2);
        assertThat(pair).allSatisfy(one -> assertThat(one.formula().variables()).isBetween(95_000, 105_000));
        Formula formula = pair.get(1).formula();
        Formula lemmas = ((Certificate.Refutation) pair.get(1).certificate()).lemmas();
        assertThat(lemmas.clauses()).isLessThan(2 * formula.variables());
        assertThat(DratProof.withCore(pair.get(1)).core().variables().cardinality())
                .isGreaterThan(formula.variables() * 9 / 10);
        int deepest = part(profile).sources().stream()
                .mapToInt(source -> source.circuit.depth())
                .max()
                .orElseThrow();
        assertThat(GateFinder.find(formula).orElseThrow().circuit().depth()).isLessThan(3 * deepest);
        assertThatThrownBy(() -> profile.withVariables(5)).hasMessageContaining("a miter has from 20 to");
    }

    @Test
    void aFormulaDependsOnItsIndexAloneAndTheFileGivesTheSame() {
        Profile profile = profile(AdderMiter.Gates.MIXED);
        profile.write(folder.resolve("p.json"));
        FormulaStream read = stream(Profile.read(folder.resolve("p.json")));
        assertThat(read.profileId()).isEqualTo(profile.id());
        assertThat(LongStream.range(0, 40).parallel().mapToObj(read::get).toList())
                .isEqualTo(certified(profile, 40));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "\"inputs\":\\d+|\"inputs\":1|circuit 1 is damaged",
                "\"gates\":\"....|\"gates\":\"CAgI|circuit 1 is damaged",
                "\"rewriting\":\\d+|\"rewriting\":99|'effort'",
                "\"style\"|\"manner\"|'style' is missing"
            })
    void damageToTheFileIsNamed(String before, String after, String message) {
        Path file = folder.resolve("p.json");
        profile(AdderMiter.Gates.AND).write(file);
        AtomicFiles.write(file, TextFiles.read(file).replaceFirst(before, after));
        assertThatThrownBy(() -> Profile.read(file))
                .isInstanceOf(BadInputException.class)
                .hasMessageContaining(message);
    }

    @Test
    void circuitsThatAreNoMitersGetAssertionsAndAStreamOfBrokenOnesIsCalledPoor() {
        // The first side alone, asked for an output of all ones.
        List<Instance> adders = IntStream.range(8, 16)
                .mapToObj(bits -> {
                    Circuit side = Miter.of(AdderMiter.of(AdderMiter.Gates.AND, bits, false)
                                    .formula())
                            .orElseThrow()
                            .sides()
                            .get(0);
                    ClauseList out = new ClauseList();
                    IntStream.rangeClosed(side.inputs() + 1, side.size())
                            .forEach(gate -> side.write(
                                    gate, IntStream.rangeClosed(0, side.size()).toArray(), out));
                    out.addClause(side.size());
                    return Instance.uncertified(out.formula(side.size()), Label.SAT);
                })
                .toList();
        Profile profile = profile(adders, "auto");
        assertThat(profile.first().generator()).isEqualTo("assertions");
        assertThat(Audit.quickVerdict(stream(GeneratorChoice.SHAPES.select(profile)), benchmark(adders))
                        .describe())
                .contains("poor likeness", "are whole circuits", "not instances of your problem");
        assertThatThrownBy(() -> profile(adders, "circuit"))
                .isInstanceOf(BadSettingException.class)
                .hasMessageContaining("no miters");
    }

    @Test
    void theAuditSeesThroughTheNumberingOfCopies() {
        List<Instance> real = certified(profile(AdderMiter.Gates.AND), 40);
        Benchmark benchmark = benchmark(real.subList(0, 20));
        FormulaStream stream = stream(profile(real.subList(0, 20), "auto"));
        assertThat(Audit.quickVerdict(stream, benchmark).describe())
                .doesNotContain("whole circuits", "with one train formula");
        FormulaStream copies =
                new Repeats(real.subList(0, 20), true, stream.family().instanceTest()).stream();
        assertThat(Audit.quickVerdict(copies, benchmark).consequence()).startsWith("these are near-copies");
    }
}
