package dev.satstream.generators.parents;

import static java.util.Objects.requireNonNull;

import dev.satstream.core.Formula;
import dev.satstream.core.Instance;
import dev.satstream.core.Label;
import dev.satstream.core.Rng;
import dev.satstream.generators.solve.SolveBudget;
import dev.satstream.generators.solve.Solver;
import dev.satstream.producer.profile.Profiler;
import dev.satstream.producer.profile.TrainSplit;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Optional;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/**
 * Solves for the parents of one label: first the real formulas, and then
 * variants of them. A variant counts if it has the label of the formula it came from, and is about as hard.
 */
final class ParentSolver {
    private static final int MAX_PARENTS = 1000;
    private static final int MAX_CONFLICTS = 50_000;
    private static final int BATCH = 32;
    // Work is counted in literals loaded, so that the result does not depend on the machine. This much is a few
    // seconds.
    private static final long MAX_DRAWING_WORK = 15_000_000;
    private static final int WORK_PER_CONFLICT = 50;
    // The share that is drawn again in each try. A variant that stays nearer to its original is likelier to match it.
    private static final double[] RATES = {1, 1, 1, 1, 0.5, 0.5, 0.25, 0.25};
    // Conflicts match within this factor, once a few have been added to both sides.
    private static final double HARDNESS_FACTOR = 2.5;
    private static final int FEW_CONFLICTS = 5;
    // Among fewer formulas a network would learn the label from the original that a child resembles, so each gives
    // parents of both labels.
    private static final int FEW_ORIGINALS = 100;

    private record Solved(Parent parent, long conflicts) {}

    private final Profiler settings;
    private final SolveBudget budget;
    private final Label label;
    private final LongAdder work = new LongAdder();
    private final List<Solved> found = new ArrayList<>();
    private final long maxBytes;
    private long bytes;

    ParentSolver(TrainSplit split, Label label, long maxBytes) {
        settings = split.profiler();
        budget = split.budget();
        this.label = label;
        this.maxBytes = maxBytes;
    }

    /** The originals are in random order. Where none has this label, variants of the others may. */
    List<Parent> find(List<Original> originals) {
        List<Original> own = originals.stream()
                .filter(original -> original.entry.instance().label() == label)
                .toList();
        solveReal(own);
        List<Solved> real = List.copyOf(found);
        if (own.isEmpty()) {
            drawFromAll(originals, MAX_CONFLICTS / 10, 0);
        } else if (!real.isEmpty() && own.size() < originals.size() && originals.size() < FEW_ORIGINALS) {
            LongSummaryStatistics conflicts =
                    real.stream().mapToLong(Solved::conflicts).summaryStatistics();
            drawFromAll(originals, maxSimilarConflicts(conflicts.getMax()), minSimilarConflicts(conflicts.getMin()));
        } else if (!real.isEmpty()) {
            drawAll(number -> draw(real.get(number % real.size()), rng(number)));
        }
        return found.stream().map(Solved::parent).toList();
    }

    private void drawFromAll(List<Original> originals, int maxConflicts, double minConflicts) {
        drawAll(number -> solve(
                originals.get(number % originals.size()).variant().redrawn(1, rng(number)),
                maxConflicts,
                minConflicts));
    }

    private static int maxSimilarConflicts(long conflicts) {
        return (int) ((conflicts + FEW_CONFLICTS) * HARDNESS_FACTOR) - FEW_CONFLICTS;
    }

    private static double minSimilarConflicts(long conflicts) {
        return (conflicts + FEW_CONFLICTS) / HARDNESS_FACTOR - FEW_CONFLICTS;
    }

    private Rng rng(int number) {
        return new Rng(label.ordinal(), number);
    }

    private boolean isFull() {
        return found.size() >= MAX_PARENTS || bytes > maxBytes;
    }

    private void solveReal(List<Original> originals) {
        int tried = 0;
        int failed = 0;
        // Give up after 32 failures, if at least half the attempts failed.
        while (tried < originals.size() && !isFull() && failed < Math.max(BATCH, found.size())) {
            List<Original> batch = originals.subList(tried, Math.min(originals.size(), tried + BATCH));
            tried += batch.size();
            failed += keep(batch.parallelStream().map(this::solve).toList());
        }
        if (failed > 0) {
            settings.notices()
                    .accept(
                            failed + " of " + tried + " " + label + " formulas are no parents, since the solver's "
                                    + MAX_CONFLICTS
                                    + " conflicts or its time ran out, or the certificate is too large; so the stream is easier than the benchmark");
        }
    }

    private void drawAll(IntFunction<Optional<Solved>> draw) {
        for (int next = 0; !isFull() && work.sum() < MAX_DRAWING_WORK && next < 4 * MAX_PARENTS; next += BATCH) {
            keep(IntStream.range(next, next + BATCH).parallel().mapToObj(draw).toList());
        }
    }

    /** Stops at the first that does not fit, since going on with smaller ones would favour easy formulas. Returns how many were of no use. */
    private int keep(List<Optional<Solved>> results) {
        int useless = 0;
        for (Optional<Solved> result : results) {
            long size = result.map(solved -> (long) ParentJson.bytes(
                            solved.parent().write(solved.parent().variant().json(pool -> 0))))
                    .orElse(Long.MAX_VALUE);
            if (size > maxBytes / 2) {
                useless++;
            } else if (!isFull()) {
                bytes += size;
                result.filter(solved -> bytes <= maxBytes).ifPresent(found::add);
            }
        }
        return useless;
    }

    private Optional<Solved> solve(Original original) {
        Variant variant = original.variant();
        Optional<Instance> result = budget.spend(time -> time.isZero()
                ? Solver.prove(variant.formula(), Solver.EASY_CONFLICTS, null)
                : Solver.prove(variant.formula(), MAX_CONFLICTS, time));
        settings.progress().run();
        result.ifPresent(solved -> Solver.requireLabel(solved, label, original.entry.file()));
        return result.map(solved -> solved(variant, solved));
    }

    private Optional<Solved> draw(Solved real, Rng rng) {
        Optional<Solved> drawn = Optional.empty();
        for (int tries = 0; tries < RATES.length && drawn.isEmpty(); tries++) {
            drawn = solve(
                    real.parent().variant().redrawn(RATES[tries], rng),
                    maxSimilarConflicts(real.conflicts()),
                    minSimilarConflicts(real.conflicts()));
        }
        return drawn;
    }

    /** Empty unless it has the label, and takes between so many conflicts. */
    private Optional<Solved> solve(Variant variant, int maxConflicts, double minConflicts) {
        Formula formula = variant.formula();
        Optional<Instance> result = Solver.prove(formula, maxConflicts, null);
        long conflicts = result.map(Instance::conflicts).orElse((long) maxConflicts);
        work.add(formula.literals() + WORK_PER_CONFLICT * conflicts);
        settings.progress().run();
        return result.filter(solved -> solved.label() == label && conflicts >= minConflicts)
                .map(solved -> solved(variant, solved));
    }

    private static Solved solved(Variant variant, Instance result) {
        long conflicts = requireNonNull(result.conflicts());
        if (result.planted() != null) {
            return new Solved(new SatParent(variant, result.planted()), conflicts);
        }
        BitSet core = new BitSet();
        IntStream.of(requireNonNull(result.core()).clauses()).forEach(core::set);

        return new Solved(new UnsatParent(variant, requireNonNull(result.lemmas()), core, null), conflicts);
    }
}
