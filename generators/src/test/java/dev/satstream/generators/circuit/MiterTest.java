package dev.satstream.generators.circuit;

import static org.assertj.core.api.Assertions.assertThat;

import dev.satstream.core.Formula;
import dev.satstream.core.Rng;
import dev.satstream.generators.structure.Shuffle;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Reading circuits from CNF. */
class MiterTest {
    @ParameterizedTest
    @EnumSource
    void bothAddersAreFoundUnderAnyNumbering(AdderMiter.Gates gates) {
        Formula formula = AdderMiter.of(gates, 9, false).formula();
        Miter plain = Miter.of(formula).orElseThrow();
        assertThat(plain.found().numbering()).isEqualTo(Numbering.INPUTS_FIRST);
        assertThat(plain.sharesGates()).isFalse();
        assertThat(plain.sides()).hasSize(2).allSatisfy(side -> {
            assertThat(side.inputs()).isEqualTo(19);
            assertThat(side.outputs).hasSize(10);
        });
        for (int seed = 0; seed < 10; seed++) {
            Miter shuffled = Miter.of(Shuffle.of(formula, new Rng(seed))).orElseThrow();
            assertThat(shuffled.found().numbering()).isEqualTo(Numbering.SHUFFLED);
            // Inputs that only XORs read can change places with those XORs, and no reader could tell.
            int open = gates == AdderMiter.Gates.TABLES ? 8 : 0;
            assertThat(shuffled.sides())
                    .allMatch(side ->
                            plain.sides().stream().anyMatch(own -> Math.abs(own.size() - side.size()) <= open));
        }
    }

    @Test
    void eachKindOfGateIsNamed() {
        assertThat(Miter.of(AdderMiter.of(AdderMiter.Gates.MIXED, 9, true).formula()).orElseThrow().sides().stream()
                        .flatMap(Circuit::gates)
                        .map(GateType::describe)
                        .distinct())
                .containsExactlyInAnyOrder(
                        "AND of 2", "OR of 2", "AND of 9", "XOR of 2", "if-then-else", "NOT or buffer");
    }

    @ParameterizedTest
    @EnumSource
    void aGateThatLacksAClauseMakesNoWholeCircuit(AdderMiter.Gates gates) {
        Formula whole = AdderMiter.of(gates, 6, false).formula();
        Formula broken = Formula.of(
                whole.variables(),
                IntStream.range(0, whole.clauses())
                        .filter(c -> c != 30)
                        .mapToObj(whole::clause)
                        .toList());
        assertThat(List.of(WholeCircuit.TEST.test(whole), AdderMiter.isWholeCircuit(whole)))
                .containsOnly(true);
        assertThat(List.of(WholeCircuit.TEST.test(broken), AdderMiter.isWholeCircuit(broken)))
                .containsOnly(false);
    }

    @Test
    void theXorOfUnrelatedCircuitsIsNoMiter() {
        Formula parity = Formula.of(
                7, -5, 1, 0, -5, 2, 0, 5, -1, -2, 0, -6, 3, 0, -6, 4, 0, 6, -3, -4, 0, -7, 5, 6, 0, -7, -5, -6, 0, 7,
                -5, 6, 0, 7, 5, -6, 0, 7, 0);
        assertThat(GateFinder.find(parity)).isPresent();
        assertThat(Miter.of(parity)).isEmpty();
    }

    @Test
    void theCubesOfAFunctionAddUpToIt() {
        Rng rng = new Rng(0);
        assertThat(LongStream.generate(rng::nextLong).limit(200))
                .allMatch(function -> function
                        == TruthTable.cubes(function).stream()
                                .mapToLong(cube ->
                                        cube.stream().mapToLong(TruthTable::of).reduce(-1, (a, b) -> a & b))
                                .reduce(0, (a, b) -> a | b));
    }
}
