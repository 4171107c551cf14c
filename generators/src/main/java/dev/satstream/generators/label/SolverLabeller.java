package dev.satstream.generators.label;

import dev.satstream.core.BadSettingException;
import dev.satstream.core.Formula;
import dev.satstream.core.Instance;
import dev.satstream.core.Label;
import dev.satstream.core.Setting;
import dev.satstream.generators.solve.Search;
import dev.satstream.producer.generate.Labeller;
import java.util.Locale;
import java.util.Optional;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Supplier;

/** Labels candidates with Sat4j, under a limit in conflicts. It counts what it gives up on, since the stream lacks those hard formulas. */
public final class SolverLabeller implements Labeller {
    public static final int MAX_CONFLICTS = 10_000;

    private static final int TRIES = 32;

    private final int maxConflicts;
    private final boolean mayPlant;
    private final LongAdder tried = new LongAdder();
    private final LongAdder givenUp = new LongAdder();
    private final LongAdder otherLabel = new LongAdder();
    private final LongAdder planted = new LongAdder();

    public SolverLabeller(int maxConflicts) {
        this(maxConflicts, false);
    }

    private SolverLabeller(int maxConflicts, boolean mayPlant) {
        BadSettingException.require(maxConflicts >= 1, "the solver needs at least 1 conflict", Setting.MAX_CONFLICTS);
        this.maxConflicts = maxConflicts;
        this.mayPlant = mayPlant;
    }

    /** One that takes a planted formula where this one would fail, for a user who did not ask for a solver. */
    public SolverLabeller orPlanted() {
        return new SolverLabeller(maxConflicts, true);
    }

    @Override
    public String describe() {
        return "solver-" + maxConflicts;
    }

    /** The formula with its label and certificate; empty if the solver gives up. */
    public Optional<Instance> label(Formula formula) {
        Search search = new Search(formula, true);
        return count(search).map(search::certified);
    }

    @Override
    public Instance label(Label wanted, Supplier<Formula> candidates) {
        return find(wanted, candidates)
                .orElseThrow(() -> new BadSettingException(
                        "Sat4j gave up on " + TRIES + " candidates in a row after " + maxConflicts
                                + " conflicts each; raise the limit, or plant the labels",
                        Setting.MAX_CONFLICTS,
                        Setting.LABELS));
    }

    @Override
    public Instance label(Label wanted, Supplier<Formula> candidates, Supplier<Instance> plantedOne) {
        if (!mayPlant) {
            return label(wanted, candidates);
        }
        return find(wanted, candidates).orElseGet(() -> {
            planted.increment();
            return plantedOne.get();
        });
    }

    /** Empty if the solver gives up on every candidate. */
    private Optional<Instance> find(Label wanted, Supplier<Formula> candidates) {
        Optional<Supplier<Instance>> other = Optional.empty();
        for (int tries = 0; tries < TRIES; tries++) {
            Search search = new Search(candidates.get(), true);
            Instance found = count(search).orElse(null);
            if (found != null && found.label() == wanted) {
                return Optional.of(search.certified(found));
            }
            other = found == null ? other : Optional.of(() -> search.certified(found));
        }
        otherLabel.add(other.isPresent() ? 1 : 0);
        return other.map(Supplier::get);
    }

    private Optional<Instance> count(Search search) {
        Optional<Instance> found = search.within(maxConflicts);
        tried.increment();
        givenUp.add(found.isEmpty() ? 1 : 0);
        return found;
    }

    public long givenUp() {
        return givenUp.sum();
    }

    /** What has been tried and given up so far, in words. */
    public String report() {
        return String.format(
                        Locale.ROOT,
                        "Sat4j gave up on %,d of %,d formulas tried, at %,d conflicts each",
                        givenUp.sum(),
                        tried.sum(),
                        maxConflicts)
                + (otherLabel.sum() == 0
                        ? ""
                        : String.format(
                                Locale.ROOT,
                                "; %,d formulas have the other label, since the wanted one did not come up in %d tries",
                                otherLabel.sum(),
                                TRIES))
                + (planted.sum() == 0
                        ? ""
                        : String.format(
                                Locale.ROOT,
                                "; %,d formulas are planted, since it labelled none in %d tries",
                                planted.sum(),
                                TRIES));
    }
}
