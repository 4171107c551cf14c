package dev.satstream.generators.circuit;

import dev.satstream.core.Assignment;
import dev.satstream.core.BadSettingException;
import dev.satstream.core.Formula;
import dev.satstream.core.Instance;
import dev.satstream.core.Label;
import dev.satstream.core.Rng;
import dev.satstream.core.Setting;
import dev.satstream.generators.structure.ClauseList;
import dev.satstream.generators.structure.Shuffle;
import dev.satstream.producer.profile.Template;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * Makes miters of about one size. Under the same random numbers its SAT and its UNSAT formula are twins, which differ in the bug alone.
 *
 * @param first the source of the first piece
 * @param gates of one side
 */
record MiterTemplate(
        List<Source> sources,
        Source first,
        int gates,
        Style style,
        Rewrites rewrites,
        Effort effort,
        Label label,
        int size)
        implements Template {
    private static final int TRIES = 64;

    /** The second circuit's gates lie between the first one's and the comparator's. */
    @SuppressWarnings("ArrayRecordComponent") // It is never compared.
    private record Draft(
            Circuit circuit, int firstGate, int lastGate, int[] images, int[] assertion, ClauseList lemmas) {}

    @Override
    public Instance generate(Rng rng) {
        for (int tries = 0; tries < TRIES; tries++) {
            // If no rewrite fits a small circuit, sharing its gates would leave nothing to compare.
            Draft draft = draft(style.sharesGates() && tries < TRIES / 2, rng);
            Optional<Instance> instance = draft.assertion.length == 0
                    ? Optional.empty()
                    : label == Label.SAT ? buggy(draft, rng) : Optional.of(refuted(draft));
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
    public Formula candidate(Rng rng) {
        return new MiterTemplate(
                        sources,
                        first,
                        gates,
                        style,
                        rewrites,
                        effort,
                        rng.nextBoolean() ? Label.SAT : Label.UNSAT,
                        size)
                .generate(rng)
                .formula();
    }

    private Draft draft(boolean sharesGates, Rng rng) {
        Circuit circuit = Crossover.of(sources, first, gates, rng);
        int firstGate = circuit.size() + 1;
        ClauseList lemmas = new ClauseList();
        int[] images = Resynthesis.add(circuit, rewrites, effort, sharesGates, lemmas, rng);
        int lastGate = circuit.size();
        return new Draft(
                circuit, firstGate, lastGate, images, OutputComparator.add(circuit, images, style, lemmas), lemmas);
    }

    private Instance refuted(Draft draft) {
        int[] numbers = numbers(draft.circuit);
        Formula formula = formula(draft, numbers);
        draft.lemmas.renumber(numbers);
        return Instance.refutedBy(formula, draft.lemmas.formula(formula.variables()), null);
    }

    private Optional<Instance> buggy(Draft draft, Rng rng) {
        return new Bugs(draft.circuit, draft.firstGate, draft.lastGate, draft.images, rng)
                .insert(effort.bugs(), draft.assertion)
                .map(isTrue -> {
                    int[] numbers = numbers(draft.circuit);
                    Formula formula = formula(draft, numbers);
                    boolean[] witness = new boolean[formula.variables()];
                    for (int signal = 1; signal < numbers.length; signal++) {
                        witness[Math.abs(numbers[signal]) - 1] = isTrue.test(signal) == (numbers[signal] > 0);
                    }
                    return Instance.satisfiedBy(formula, Assignment.of(witness));
                });
    }

    /** Each signal's literal in the formula. */
    private int[] numbers(Circuit circuit) {
        int[] numbers = new int[circuit.size() + 1];
        int inputs = style.numbering() == Numbering.OUTPUTS_FIRST ? circuit.inputs() : 0;
        Arrays.setAll(
                numbers,
                signal -> inputs == 0
                        ? signal
                        : signal <= inputs ? circuit.size() - inputs + signal : circuit.size() + 1 - signal);
        if (style.falseAtZero()) {
            long[] atZero = circuit.simulate(() -> 0);
            Arrays.setAll(numbers, signal -> atZero[signal] == 0 ? numbers[signal] : -numbers[signal]);
        }
        return numbers;
    }

    private Formula formula(Draft draft, int[] numbers) {
        Circuit circuit = draft.circuit;
        ClauseList out = new ClauseList(8 * circuit.size());
        for (int i = 1; i <= circuit.size(); i++) {
            int signal = style.numbering() == Numbering.OUTPUTS_FIRST ? circuit.size() + 1 - i : i;
            if (circuit.isGate(signal)) {
                circuit.write(signal, numbers, out);
            }
        }
        int variables = circuit.size() + (style.constant() ? 1 : 0);
        if (style.constant()) {
            out.addClause(-variables);
        }
        out.addClause(IntStream.of(draft.assertion)
                .map(literal -> Circuit.map(numbers, literal))
                .toArray());
        return out.formula(variables);
    }
}
