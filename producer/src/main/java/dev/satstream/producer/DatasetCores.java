package dev.satstream.producer;

import dev.satstream.core.Formula;
import dev.satstream.core.Instance;
import dev.satstream.core.Label;
import dev.satstream.core.Split;
import dev.satstream.core.StopSignal;
import dev.satstream.core.UnsatCore;
import dev.satstream.generators.solve.Solver;
import dev.satstream.producer.benchmark.Benchmark;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Consumer;

/**
 * Has the solver find the cores of a benchmark's UNSAT formulas, as far as the time allows.
 *
 * @param time for all of them together
 * @param notices told if some formulas are left without a core
 */
public record DatasetCores(Duration time, Consumer<String> notices) {
    public static final DatasetCores NONE = new DatasetCores(Duration.ZERO, notice -> {});

    // Loading a larger formula into the solver would by itself overrun the time.
    private static final int MAX_LITERALS = 1_000_000;

    private record Wanted(Split split, int index, Formula formula) {}

    /** The held-out splits come first, and each from its start, which is the part that is scored most often. */
    Map<Formula, UnsatCore> find(Map<Split, List<Benchmark.Entry>> splits, StopSignal stop) {
        List<Wanted> wanted = new ArrayList<>();
        splits.forEach((split, entries) -> {
            for (int i = 0; i < entries.size(); i++) {
                if (entries.get(i).instance().label() == Label.UNSAT) {
                    wanted.add(new Wanted(split, i, entries.get(i).instance().formula()));
                }
            }
        });
        wanted.sort(
                Comparator.comparing((Wanted one) -> one.split() == Split.TRAIN).thenComparing(Wanted::index));
        Instant deadline = Instant.now().plus(time);
        Map<Formula, UnsatCore> cores = new HashMap<>();
        for (Wanted one : wanted) {
            Duration left = Duration.between(Instant.now(), deadline);
            if (left.toMillis() > 0 && one.formula().literals() <= MAX_LITERALS) {
                stop.check();
                // One hard formula must not take the time of all the others.
                Solver.prove(one.formula(), Long.MAX_VALUE, left.dividedBy(2))
                        .map(Instance::core)
                        .ifPresent(core -> cores.put(one.formula(), core));
            }
        }
        long found =
                wanted.stream().filter(one -> cores.containsKey(one.formula())).count();
        if (found < wanted.size() && !time.isZero()) {
            notices.accept(String.format(
                    Locale.ROOT,
                    "%,d of %,d UNSAT formulas have a core, and only those count in the core metrics",
                    found,
                    wanted.size()));
        }
        return cores;
    }
}
