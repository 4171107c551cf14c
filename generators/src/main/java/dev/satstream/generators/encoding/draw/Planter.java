package dev.satstream.generators.encoding.draw;

import dev.satstream.core.Assignment;
import dev.satstream.core.BadSettingException;
import dev.satstream.core.ClauseTable;
import dev.satstream.core.Formula;
import dev.satstream.core.Instance;
import dev.satstream.core.Label;
import dev.satstream.core.Rng;
import dev.satstream.core.Setting;
import dev.satstream.core.UnsatCore;
import dev.satstream.generators.encoding.encoder.Encoder;
import dev.satstream.generators.encoding.encoder.Encoding;
import dev.satstream.generators.solve.CdclSolver;
import dev.satstream.generators.structure.ClauseList;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Draws the instances of an encoding at one size of its domains, and builds their labels in. A SAT instance has its data drawn around
 * a witness of the rules. An UNSAT one has a few of its tuples held back, and spent on ruling out the solutions that the solver finds,
 * until it finds none. Both end with the number of tuples that was asked for, if they can. Thread-safe.
 */
public final class Planter {
    /** What one UNSAT formula may cost. Past it, the data is made tighter than the threshold so that it is easier to refute. */
    public static final int MAX_CONFLICTS = 200_000;

    private static final int TRIES = 64;
    // The first tries insist on the number of tuples, and more of them on the data's constraints. Later ones take what
    // comes.
    private static final int TRIES_FOR_EXACT_TUPLE_COUNT = 3;
    private static final int TRIES_FOR_DATA_CONSTRAINTS = 32;
    private static final double HELD_BACK = 0.02;

    private final Encoder encoder;
    private final List<DataConstraints> constraints;
    // Made on first use, since it takes some searches. Two threads would make the same.
    private volatile @Nullable Witnesses witnesses;

    public Planter(Encoding encoding, List<DataConstraints> constraints, int[] sizes) {
        encoder = new Encoder(encoding, sizes);
        this.constraints = constraints;
    }

    /** An instance with nothing planted. */
    public Formula candidate(List<Integer> counts, Rng rng) {
        List<RelationSampler> samplers = draw(counts, counts, null, rng);
        for (int tries = 1;
                tries < TRIES_FOR_DATA_CONSTRAINTS && !samplers.stream().allMatch(RelationSampler::meetsConstraints);
                tries++) {
            samplers = draw(counts, counts, null, rng);
        }
        return encode(samplers);
    }

    public Instance satisfiable(List<Integer> counts, Rng rng) {
        for (int tries = 0; tries < TRIES; tries++) {
            Assignment witness = witness(rng);
            List<RelationSampler> samplers = draw(counts, counts, witness, rng);
            if (samplers.stream().allMatch(RelationSampler::isComplete)
                    && (tries >= TRIES_FOR_DATA_CONSTRAINTS
                            || samplers.stream().allMatch(RelationSampler::meetsConstraints))) {
                return Instance.satisfiedBy(encode(samplers), witness);
            }
        }
        throw impossible(Label.SAT);
    }

    private Assignment witness(Rng rng) {
        Witnesses known = witnesses;
        if (known == null) {
            known = new Witnesses(encoder);
            witnesses = known;
        }
        Assignment witness = known.draw(rng).orElseThrow(() -> impossible(Label.SAT));
        for (int r = 0; r < constraints.size(); r++) {
            if (constraints.get(r).inBlocks()) {
                Assignment sorted = Blocks.sort(
                        witness,
                        encoder.grid,
                        encoder.encoding.relations().get(r).domains().get(0));
                witness = known.isWitness(sorted) ? sorted : witness;
            }
        }
        return witness;
    }

    public Instance unsatisfiable(List<Integer> counts, Rng rng) {
        int tightened = encoder.encoding.relationToTighten(counts);
        for (int tries = 0; tries < TRIES; tries++) {
            boolean mayTighten =
                    tightened >= 0 && (!constraints.get(tightened).isRegular() || tries >= TRIES_FOR_DATA_CONSTRAINTS);
            List<RelationSampler> samplers = draw(counts, mayTighten ? loosened(counts, tightened) : counts, null, rng);
            ClauseList given = encoder.clauses(tuples(samplers));
            CdclSolver solver =
                    new CdclSolver(given.formula(encoder.grid.variables()), true, variable -> rng.nextDouble());
            Tightener tightener =
                    mayTighten ? new Tightener(encoder, tightened, samplers.get(tightened), solver, given, rng) : null;
            if (!tightenUntilUnsat(solver, tightener)
                    || (tightener != null
                            && tries < TRIES_FOR_EXACT_TUPLE_COUNT
                            && tightener.isPast(counts.get(tightened))
                            && isCheap(solver))) {
                continue;
            }
            if (tightener != null) {
                tightener.reach(counts.get(tightened));
            }
            if (tries >= TRIES_FOR_DATA_CONSTRAINTS || samplers.stream().allMatch(RelationSampler::meetsConstraints)) {
                return refuted(encode(samplers), solver, given);
            }
        }
        throw impossible(Label.UNSAT);
    }

    /** The solver has had the clauses in another order, so its core is looked up. It has none if a clause was narrowed since. */
    private static Instance refuted(Formula formula, CdclSolver solver, ClauseList given) {
        BitSet core = new BitSet();
        Instance instance = Instance.refutedBy(formula, solver.proof(core), null);
        ClauseTable table = ClauseTable.of(formula);
        int[] places = core.stream()
                .mapToObj(given::clause)
                .mapToInt(clause -> table.find(clause, 0, clause.length))
                .toArray();
        boolean isWhole = table.size() == formula.clauses()
                && IntStream.of(places).allMatch(place -> place != ClauseTable.ABSENT);
        return isWhole ? instance.withCore(UnsatCore.of(formula, IntStream.of(places))) : instance;
    }

    private static boolean isCheap(CdclSolver solver) {
        return solver.conflicts() < MAX_CONFLICTS / 10;
    }

    private static boolean tightenUntilUnsat(CdclSolver solver, @Nullable Tightener tightener) {
        CdclSolver.Result result = solver.solve(MAX_CONFLICTS);
        while (result != CdclSolver.Result.UNSAT
                && tightener != null
                && (result == CdclSolver.Result.SAT ? tightener.ruleOut(solver.model()) : tightener.tightenFurther())) {
            result = solver.solve(Math.max(MAX_CONFLICTS / 10, MAX_CONFLICTS - solver.conflicts()));
        }
        return result == CdclSolver.Result.UNSAT;
    }

    private List<Integer> loosened(List<Integer> counts, int tightened) {
        List<Integer> loose = new ArrayList<>(counts);
        int held = 1 + (int) (HELD_BACK * counts.get(tightened));
        loose.set(tightened, counts.get(tightened) + (encoder.encoding.widens(tightened) ? held : -held));
        return loose;
    }

    /** Degrees are laid out for the final counts, while only the first ones are drawn. */
    private List<RelationSampler> draw(
            List<Integer> counts, List<Integer> first, @Nullable Assignment witness, Rng rng) {
        List<RelationSampler> samplers = new ArrayList<>();
        for (int r = 0; r < constraints.size(); r++) {
            RelationSampler sampler =
                    new RelationSampler(encoder, constraints.get(r), tuples(samplers), counts.get(r), witness, rng);
            sampler.fill(first.get(r));
            samplers.add(sampler);
        }
        return samplers;
    }

    private static List<List<int[]>> tuples(List<RelationSampler> samplers) {
        return samplers.stream().map(RelationSampler::sorted).toList();
    }

    private Formula encode(List<RelationSampler> samplers) {
        return encoder.encode(tuples(samplers));
    }

    private BadSettingException impossible(Label label) {
        return new BadSettingException(
                "the benchmark's encoding gave no " + label + " formula of " + encoder.grid.variables()
                        + " variables; leave that label out, or choose another size or generator",
                Setting.SAT_SHARE,
                Setting.VARIABLES,
                Setting.GENERATOR);
    }
}
