package dev.satstream.generators.circuit;

import dev.satstream.core.BadSettingException;
import dev.satstream.core.Formula;
import dev.satstream.core.Instance;
import dev.satstream.core.Label;
import dev.satstream.core.Rng;
import dev.satstream.core.Setting;
import dev.satstream.generators.family.Draw;
import dev.satstream.generators.family.Template;
import dev.satstream.generators.structure.ClauseList;
import dev.satstream.generators.structure.Shuffle;
import java.util.List;
import java.util.Optional;

/**
 * Makes miters of about one size. Under the same random numbers its SAT and its UNSAT formula are twins, which differ in the bug alone.
 *
 * @param first the source of the first piece
 * @param gates of one side
 */
record MiterTemplate(
        List<Source> sources, Source first, int gates, Style style, Rewrites rewrites, Effort effort, int size)
        implements Template {
    private static final int TRIES = 64;

    /** The second circuit's gates lie between the first one's and the comparator's. */
    @SuppressWarnings("ArrayRecordComponent") // It is never compared.
    private record EqualPair(
            Circuit circuit, int firstGate, int lastGate, int[] images, int[] assertion, ClauseList lemmas) {}

    @Override
    public Instance construct(Label label, Rng rng) {
        for (int tries = 0; tries < TRIES; tries++) {
            // If no rewrite fits a small circuit, sharing its gates would leave nothing to compare.
            EqualPair pair = pair(style.sharesGates() && tries < TRIES / 2, rng);
            Optional<Instance> instance = pair.assertion.length == 0
                    ? Optional.empty()
                    : label == Label.SAT ? buggy(pair, rng) : Optional.of(refuted(pair));
            if (instance.isPresent()) {
                return style.numbering() == Numbering.SHUFFLED ? Shuffle.of(instance.get(), rng) : instance.get();
            }
        }
        throw new BadSettingException(
                "the circuits gave no " + label + " miter of " + gates
                        + " gates a side; choose a larger size or another generator",
                Setting.VARIABLES,
                Setting.GENERATOR);
    }

    /** A miter has its label by how it is made, so a solver can only be given one of either label. */
    @Override
    public Draw draw(Rng rng) {
        return new Draw(
                construct(rng.nextBoolean() ? Label.SAT : Label.UNSAT, rng).formula());
    }

    private EqualPair pair(boolean sharesGates, Rng rng) {
        Circuit circuit = Crossover.of(sources, first, gates, rng);
        int firstGate = circuit.size() + 1;
        ClauseList lemmas = new ClauseList();
        int[] images = Resynthesis.add(circuit, rewrites, effort, sharesGates, lemmas, rng);
        int lastGate = circuit.size();
        return new EqualPair(
                circuit, firstGate, lastGate, images, OutputComparator.add(circuit, images, style, lemmas), lemmas);
    }

    private Instance refuted(EqualPair pair) {
        int[] numbers = style.writer().numbers(pair.circuit);
        Formula formula = style.writer().formula(pair.circuit, numbers, List.of(pair.assertion));
        pair.lemmas.renumber(numbers);
        return Instance.refutedBy(formula, pair.lemmas.formula(formula.variables()), null);
    }

    private Optional<Instance> buggy(EqualPair pair, Rng rng) {
        return new Bugs(pair.circuit, pair.firstGate, pair.lastGate, pair.images, rng)
                .insert(effort.bugs(), pair.assertion)
                .map(isTrue -> style.writer().satisfied(pair.circuit, List.of(pair.assertion), isTrue));
    }
}
