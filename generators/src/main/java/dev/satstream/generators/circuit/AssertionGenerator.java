package dev.satstream.generators.circuit;

import com.fasterxml.jackson.databind.JsonNode;
import dev.satstream.core.BadSettingException;
import dev.satstream.core.Instance;
import dev.satstream.core.Rng;
import dev.satstream.core.Setting;
import dev.satstream.generators.family.Draw;
import dev.satstream.generators.family.Nature;
import dev.satstream.generators.structure.Shuffle;
import dev.satstream.generators.variation.Example;
import dev.satstream.generators.variation.Variation;
import dev.satstream.generators.variation.VariationGenerator;
import dev.satstream.producer.profile.TrainSplit;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.IntStream;

/** New circuits with asserted outputs, for a benchmark of whole circuits that are no miters. */
public final class AssertionGenerator extends VariationGenerator {
    private static final double LEAST_SHARE = 0.75;

    @Override
    public String name() {
        return "assertions";
    }

    @Override
    protected boolean mayFit(TrainSplit split) {
        return CircuitGenerator.areCircuits(split);
    }

    @Override
    protected String lack() {
        return "the formulas are not whole circuits with asserted outputs";
    }

    @Override
    protected Optional<Variation> vary(List<Example> examples, JsonNode stored) {
        List<GateFinder.Found> real = examples.parallelStream()
                .flatMap(example -> GateFinder.find(example.formula()).stream())
                .filter(found -> asserted(found).length > 0)
                .toList();
        if (real.isEmpty() || real.size() < LEAST_SHARE * examples.size()) {
            return Optional.empty();
        }
        return Optional.of(new Asserted(
                real.stream()
                        .map(found -> new Source(found.circuit().cut(outputs(found))))
                        .toList(),
                real.stream().map(found -> asserted(found).length).toList(),
                CircuitWriter.like(real),
                examples.size(),
                0,
                2 * Example.largest(examples)));
    }

    /** The gates that are asserted, and those that nothing reads. */
    private static int[] outputs(GateFinder.Found found) {
        Circuit circuit = found.circuit();
        int[] fanouts = circuit.fanouts();
        return IntStream.concat(
                        IntStream.of(asserted(found)),
                        IntStream.rangeClosed(1, circuit.size())
                                .filter(signal -> circuit.isGate(signal) && fanouts[signal] == 0))
                .distinct()
                .toArray();
    }

    private static int[] asserted(GateFinder.Found found) {
        return found.assertions().stream()
                .flatMapToInt(IntStream::of)
                .map(Math::abs)
                .filter(found.circuit()::isGate)
                .toArray();
    }

    /**
     * Draws crossovers of the sources.
     *
     * @param assertions how many each source has
     * @param gates of each circuit; 0 for as many as the real ones have
     */
    private record Asserted(
            List<Source> sources, List<Integer> assertions, CircuitWriter writer, int formulas, int gates, int size)
            implements Variation {
        private static final int MAX_VARIABLES = 4_000_000;

        /** If one of 64 simulations makes all assertions true, it is the witness. */
        @Override
        public Draw draw(Rng rng) {
            int number = rng.nextInt(sources.size());
            Source first = sources.get(number);
            Circuit circuit = Crossover.of(sources, first, gates > 0 ? gates : first.gates, rng);
            long[] values = circuit.simulate(rng::nextLong);
            int[] rare = rareOutputs(circuit, values, assertions.get(number));
            // Many rare values at once are nearly always UNSAT.
            int[] asserted = rare.length > 1 && rng.nextBoolean() ? nearest(rare, values) : rare;
            List<int[]> units = IntStream.of(asserted)
                    .mapToObj(literal -> new int[] {literal})
                    .toList();
            long holds = IntStream.of(asserted)
                    .mapToLong(literal -> Circuit.value(values, literal))
                    .reduce(-1, (a, b) -> a & b);
            Instance made =
                    writer.satisfied(circuit, units, signal -> (values[signal] & Long.lowestOneBit(holds)) != 0);
            Instance written = writer.numbering() == Numbering.SHUFFLED ? Shuffle.of(made, rng) : made;
            return new Draw(written.formula(), holds == 0 ? null : written.planted());
        }

        /** So many of the deepest outputs, each with its rarer value, since a property asks whether something rare can happen. */
        private static int[] rareOutputs(Circuit circuit, long[] values, int count) {
            int[] levels = circuit.levels();
            return IntStream.of(circuit.outputs)
                    .map(Math::abs)
                    .distinct()
                    .boxed()
                    .sorted(Comparator.comparingInt(gate -> -levels[gate]))
                    .limit(count)
                    .mapToInt(gate -> Long.bitCount(values[gate]) <= Long.SIZE / 2 ? gate : -gate)
                    .toArray();
        }

        /** The literals with their signs in the simulation that makes the most of them true. */
        private static int[] nearest(int[] literals, long[] values) {
            int best = IntStream.range(0, Long.SIZE)
                    .boxed()
                    .max(Comparator.comparingLong(bit -> IntStream.of(literals)
                            .mapToLong(literal -> Circuit.value(values, literal) >>> bit & 1)
                            .sum()))
                    .orElseThrow();
            return IntStream.of(literals)
                    .map(literal -> (Circuit.value(values, literal) >>> best & 1) == 1 ? literal : -literal)
                    .toArray();
        }

        @Override
        public Optional<Variation> withVariables(int variables) {
            BadSettingException.require(
                    variables <= MAX_VARIABLES,
                    String.format(Locale.ROOT, "a circuit has up to %,d variables", MAX_VARIABLES),
                    Setting.VARIABLES);
            double signals = sources.stream()
                    .mapToDouble(source -> source.circuit.size())
                    .sum();
            int wanted = (int) Math.max(
                    2,
                    variables
                            * sources.stream()
                                    .mapToDouble(source -> source.gates)
                                    .sum()
                            / signals);
            Asserted scaled = new Asserted(sources, assertions, writer, formulas, wanted, 0);
            return Optional.of(new Asserted(
                    sources,
                    assertions,
                    writer,
                    formulas,
                    wanted,
                    3 * scaled.draw(new Rng(0)).formula().literals() / 2));
        }

        @Override
        public Nature nature() {
            return Nature.CIRCUITS;
        }

        @Override
        public String reason() {
            return sources.size() + " of " + formulas + " train formulas are whole circuits with asserted outputs";
        }

        @Override
        public List<String> details() {
            return Source.describe(sources);
        }
    }
}
