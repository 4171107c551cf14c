package dev.satstream.model.network;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.satstream.core.Assignment;
import dev.satstream.core.Formula;
import dev.satstream.core.Instance;
import dev.satstream.core.Label;
import dev.satstream.core.Rng;
import dev.satstream.core.score.Prediction;
import dev.satstream.engine.Engines;
import dev.satstream.engine.vector.VectorEngine;
import dev.satstream.model.tensor.Engine;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class EngineParityTest {
    private static final Engine VECTOR = new VectorEngine(1);
    private static final List<String> OTHERS = List.of("pytorch", "cuda");

    /** Clauses of one to four literals. */
    private static Instance random(Rng rng, int variables, int clauses) {
        Formula formula = Formula.of(
                variables,
                Stream.generate(() -> IntStream.generate(
                                        () -> (1 + rng.nextInt(variables)) * (rng.nextBoolean() ? 1 : -1))
                                .limit(1 + rng.nextInt(4))
                                .toArray())
                        .limit(clauses)
                        .toList());
        return new Instance(
                formula, rng.nextBoolean() ? Label.SAT : Label.UNSAT, null, Assignment.random(variables, rng));
    }

    static Stream<Arguments> networks() {
        return Stream.of(Architecture.values())
                .flatMap(architecture -> IntStream.rangeClosed(1, architecture.newestRevision())
                        .boxed()
                        .flatMap(revision -> Stream.of(AssignmentLoss.values())
                                .flatMap(loss ->
                                        OTHERS.stream().map(other -> sized(architecture, revision, loss, other)))));
    }

    /** Widths below, across and on the vectors' lengths. The narrowest gets more rows than one block of a product has. */
    private static Arguments sized(Architecture architecture, int revision, AssignmentLoss loss, String other) {
        int width = revision == 1 ? 5 : loss == AssignmentLoss.CLAUSE ? 48 : 22;
        return Arguments.of(
                new ModelSettings(architecture, revision, width, 2, 4, loss), revision == 1 ? 140 : 7, other);
    }

    @ParameterizedTest
    @MethodSource("networks")
    void theEnginesAgreeOnOutputsAndGradients(ModelSettings settings, int clauses, String name) {
        Engine engine = Engines.named(name, 1);
        Rng rng = new Rng(1);
        Model model = new Model(settings, 0);
        for (int i = 0; i < model.weights().length; i++) {
            model.weights()[i] += 0.05f * rng.nextNoise();
        }
        List<Instance> batch = List.of(random(rng, 3 + clauses / 5, clauses), random(rng, 2, 5));
        // With this seed the recurrent network first runs some rounds without gradients.
        long seed = LongStream.range(0, 1000)
                .filter(one -> UnrolledSearch.burnInRounds(settings.revision() > 3 ? 16 : 32, one) == 2)
                .findFirst()
                .orElseThrow();
        Model.Gradient ours = model.gradient(VECTOR, batch, seed);
        Model.Gradient theirs = model.gradient(engine, batch, seed);
        assertThat(ours.loss()).isCloseTo(theirs.loss(), within(1e-4));
        assertThat(ours.values()).containsExactly(theirs.values(), within(1e-4f));
        List<Formula> formulas = batch.stream().map(Instance::formula).toList();
        assertThat(model.predict(VECTOR, formulas)).zipSatisfy(model.predict(engine, formulas), (one, other) -> {
            assertThat(one.satProbability()).isCloseTo(other.satProbability(), within(1e-4));
            assertThat(one.assignment()).isEqualTo(other.assignment());
        });
    }

    @ParameterizedTest
    @CsvSource({"1, pytorch", "3, pytorch", "4, pytorch", "5, pytorch", "1, cuda", "3, cuda", "5, cuda"})
    void aSearchEndsAlikeThoughADeviceDropsSolvedFormulasLater(int revision, String name) {
        Engine engine = Engines.named(name, 1);
        Rng rng = new Rng(2);
        Model model = new Model(Architecture.LPGNN_RECURRENT.defaults(revision).sized(8, 2), 0);
        // Some are solved early, and so leave the batch while the others go on.
        List<Formula> formulas = IntStream.of(3, 40, 4, 30, 2)
                .mapToObj(clauses -> random(rng, 6, clauses).formula())
                .toList();
        List<Prediction> expected = model.predict(VECTOR, formulas, Effort.of(28));
        assertThat(IntStream.range(0, 5)
                        .map(f -> formulas.get(f).violated(expected.get(f).assignment())))
                .contains(0)
                .anyMatch(violated -> violated > 0);
        assertThat(model.predict(engine, formulas, Effort.of(28))).zipSatisfy(expected, (one, other) -> {
            assertThat(one.assignment()).isEqualTo(other.assignment());
            assertThat(one.core().toList())
                    .zipSatisfy(other.core().toList(), (p, q) -> assertThat(p).isCloseTo(q, within(1e-4f)));
        });
    }
}
