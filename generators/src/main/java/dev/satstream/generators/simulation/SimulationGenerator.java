package dev.satstream.generators.simulation;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import dev.satstream.core.Assignment;
import dev.satstream.core.Instance;
import dev.satstream.core.Label;
import dev.satstream.core.Rng;
import dev.satstream.generators.family.Draw;
import dev.satstream.generators.family.Nature;
import dev.satstream.generators.structure.ClauseList;
import dev.satstream.generators.structure.Colors;
import dev.satstream.generators.variation.Example;
import dev.satstream.generators.variation.Variation;
import dev.satstream.generators.variation.VariationGenerator;
import java.util.HashMap;
import java.util.IntSummaryStatistics;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** New instances of preimages, key recovery, factoring and the like. A SAT one costs one simulation, however hard it is to solve. */
public final class SimulationGenerator extends VariationGenerator {
    private static final int FIRST_LOOK = 4;
    private static final double LEAST_SHARE = 0.75;
    // A bit that has one value in so many formulas has it by no chance.
    private static final int LEAST_AGREEING = 10;

    @Override
    public String name() {
        return "simulation";
    }

    @Override
    protected String lack() {
        return "the formulas are no circuits with unit clauses for some bits of data";
    }

    @Override
    protected Optional<Variation> vary(List<Example> examples, JsonNode stored) {
        if (read(examples.subList(0, Math.min(FIRST_LOOK, examples.size()))).isEmpty()) {
            return Optional.empty();
        }
        List<FixedCircuit> circuits = read(examples);
        int data = circuits.stream().mapToInt(FixedCircuit::dataBits).sum();
        // A formula that negates an assertion is of another kind.
        boolean areData = data >= FixedCircuit.LEAST_DATA_BITS * circuits.size()
                && data
                        > 2
                                * circuits.stream()
                                        .mapToInt(FixedCircuit::assertions)
                                        .sum();
        return !areData || circuits.size() < LEAST_SHARE * examples.size()
                ? Optional.empty()
                : Optional.of(
                        new Simulations(circuits, constants(circuits), examples.size(), Example.largest(examples)));
    }

    private static List<FixedCircuit> read(List<Example> examples) {
        return examples.parallelStream()
                .flatMap(example -> FixedCircuit.of(example.formula()).stream())
                .toList();
    }

    /**
     * For each circuit, the bits that all formulas give alike, such as the last bit of a number to factor, which is always odd. A bit is
     * known across formulas by the gates around it. If they are too many to come up by chance, as in the preimage of an all-zero hash, none is kept.
     */
    private static List<int[]> constants(List<FixedCircuit> circuits) {
        List<long[]> colors = circuits.stream()
                .map(circuit -> Colors.ofVariables(ClauseList.withoutUnits(circuit.formula), 2))
                .toList();
        Map<Long, IntSummaryStatistics> signs = new HashMap<>();
        for (int i = 0; i < circuits.size(); i++) {
            for (int unit : circuits.get(i).units) {
                signs.computeIfAbsent(colors.get(i)[Math.abs(unit)], first -> new IntSummaryStatistics())
                        .accept(Integer.signum(unit));
            }
        }
        return IntStream.range(0, circuits.size())
                .mapToObj(i -> {
                    int[] alike = IntStream.of(circuits.get(i).units)
                            .filter(unit -> {
                                IntSummaryStatistics seen = requireNonNull(signs.get(colors.get(i)[Math.abs(unit)]));
                                return seen.getCount() >= LEAST_AGREEING && seen.getMin() == seen.getMax();
                            })
                            .toArray();
                    return circuits.get(i).oftenGives(alike) ? alike : new int[0];
                })
                .toList();
    }

    private record Simulations(List<FixedCircuit> circuits, List<int[]> constants, int formulas, int size)
            implements Variation {
        @Override
        public boolean plants() {
            return true;
        }

        @Override
        public Instance construct(Label label, Rng rng) {
            int number = rng.nextInt(circuits.size());
            Assignment values = circuits.get(number).simulate(constants.get(number), rng);
            return Instance.satisfiedBy(circuits.get(number).withBits(values::satisfies), values);
        }

        /** Each bit is from one of three simulations, so it looks as in a SAT formula, though no input may give them all. */
        @Override
        public Draw draw(Rng rng) {
            int number = rng.nextInt(circuits.size());
            List<Assignment> values = Stream.generate(() -> circuits.get(number).simulate(constants.get(number), rng))
                    .limit(3)
                    .toList();
            return new Draw(circuits.get(number)
                    .withBits(variable -> values.get(rng.nextInt(values.size())).satisfies(variable)));
        }

        @Override
        public Nature nature() {
            return Nature.INSTANCES;
        }

        @Override
        public String reason() {
            return circuits.size() + " of " + formulas + " train formulas are circuits with given bits";
        }

        @Override
        public List<String> details() {
            return List.of(String.format(
                    Locale.ROOT,
                    "bits      of %.0f that a formula gives on average, %.0f are outputs that change with the inputs",
                    circuits.stream()
                            .mapToInt(circuit -> circuit.units.length)
                            .average()
                            .orElseThrow(),
                    circuits.stream().mapToInt(FixedCircuit::dataBits).average().orElseThrow()));
        }
    }
}
