package dev.satstream.generators.solve;

import dev.satstream.core.BadInputException;
import dev.satstream.core.Formula;
import dev.satstream.core.Instance;
import dev.satstream.core.Label;
import java.time.Duration;
import java.util.Optional;

/** Sat4j under a limit. It labels and profiles benchmarks, and labels a stream that plants nothing. */
public final class Solver {
    /** What any formula gets, however little time there is. */
    public static final int EASY_CONFLICTS = 2000;

    private Solver() {}

    /** The formula with its label, and its model if it has one; empty if time runs out. */
    public static Optional<Instance> solve(Formula formula, Duration limit) {
        Search search = new Search(formula, false);
        // The first conflicts are free of the clock, so a small formula is decided however busy the machine is.
        return search.within(EASY_CONFLICTS).or(() -> limit.isZero() ? Optional.empty() : search.within(limit));
    }

    /** The same within a small number of conflicts, so that the result does not depend on the machine. */
    public static Optional<Instance> solveIfEasy(Formula formula) {
        return new Search(formula, false).within(EASY_CONFLICTS);
    }

    /** A SAT instance with a model, if it had none and one is found in time. Other instances come back as they are. */
    public static Instance withModel(Instance instance, String file, Duration limit) {
        if (instance.label() != Label.SAT || instance.planted() != null) {
            return instance;
        }
        Instance solved = solve(instance.formula(), limit).orElse(instance);
        requireLabel(solved, Label.SAT, file);
        return solved;
    }

    /** Refuses a file whose label the solver has disproved. */
    public static void requireLabel(Instance solved, Label filed, String file) {
        BadInputException.require(
                solved.label() == filed,
                file + ": filed as " + filed + ", but Sat4j proves it " + solved.label() + "; move or remove it");
    }
}
