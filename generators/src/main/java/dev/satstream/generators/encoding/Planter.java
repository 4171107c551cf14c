package dev.satstream.generators.encoding;

import dev.satstream.core.Assignment;
import dev.satstream.core.BadSettingException;
import dev.satstream.core.Formula;
import dev.satstream.core.Instance;
import dev.satstream.core.Label;
import dev.satstream.core.Rng;
import dev.satstream.core.Setting;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Draws the instances of an encoding at one size of its domains, and builds their labels in. A SAT instance has its data drawn
 * around a witness of the rules. An UNSAT one has a few of its tuples held back, and spent on ruling out the solutions that a
 * search finds, until the search's tree closes. Both end with the number of tuples that was asked for, if they can. Thread-safe.
 */
final class Planter {
    /** What one UNSAT formula may cost. Past it, the data is made tighter than the threshold so that the tree closes. */
    static final int MAX_CONFLICTS = 200_000;

    private static final int TRIES = 64;
    // After so many tries, a formula that is a little off its count will do, and after the second number one off its
    // law.
    private static final int EXACT_TRIES = 3;
    private static final int LAWFUL_TRIES = 32;
    private static final double HELD_BACK = 0.02;

    private final Encoder encoder;
    private final List<DataLaw> laws;
    // Made on first use, since it takes some searches. Two threads would make the same.
    private volatile @Nullable Witnesses witnesses;

    Planter(Encoding encoding, List<DataLaw> laws, int[] sizes) {
        encoder = new Encoder(encoding, sizes);
        this.laws = laws;
    }

    /** An instance with nothing planted. */
    Formula candidate(List<Integer> counts, Rng rng) {
        List<Draft> drafts = draw(counts, counts, null, rng);
        for (int tries = 1; tries < LAWFUL_TRIES && !drafts.stream().allMatch(Draft::keepsLaw); tries++) {
            drafts = draw(counts, counts, null, rng);
        }
        return encode(drafts);
    }

    Instance satisfiable(List<Integer> counts, Rng rng) {
        for (int tries = 0; tries < TRIES; tries++) {
            Assignment witness = witness(rng);
            List<Draft> drafts = draw(counts, counts, witness, rng);
            if (drafts.stream().allMatch(Draft::isComplete)
                    && (tries >= LAWFUL_TRIES || drafts.stream().allMatch(Draft::keepsLaw))) {
                return Instance.satisfiedBy(encode(drafts), witness);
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
        for (int r = 0; r < laws.size(); r++) {
            if (laws.get(r).inBlocks()) {
                Assignment sorted = Blocks.sort(
                        witness,
                        encoder.grid,
                        encoder.encoding.relations().get(r).domains().get(0));
                witness = known.isWitness(sorted) ? sorted : witness;
            }
        }
        return witness;
    }

    Instance unsatisfiable(List<Integer> counts, Rng rng) {
        int lead = encoder.encoding.lead(counts);
        for (int tries = 0; tries < TRIES; tries++) {
            boolean mayTighten = lead >= 0 && (!laws.get(lead).isRegular() || tries >= LAWFUL_TRIES);
            List<Draft> drafts = draw(counts, mayTighten ? loosened(counts, lead) : counts, null, rng);
            TreeSearch search = new TreeSearch(encode(drafts).normalized(), rng);
            Tightener tightener = mayTighten ? new Tightener(encoder, lead, drafts.get(lead), search, rng) : null;
            if (!close(search, tightener)
                    || (tightener != null
                            && tries < EXACT_TRIES
                            && tightener.isPast(counts.get(lead))
                            && isCheap(search))) {
                continue;
            }
            if (tightener != null) {
                tightener.reach(counts.get(lead));
            }
            if (tries >= LAWFUL_TRIES || drafts.stream().allMatch(Draft::keepsLaw)) {
                return Instance.refutedBy(encode(drafts), search.proof(), null);
            }
        }
        throw impossible(Label.UNSAT);
    }

    private static boolean isCheap(TreeSearch search) {
        return search.conflicts() < MAX_CONFLICTS / 10;
    }

    private static boolean close(TreeSearch search, @Nullable Tightener tightener) {
        TreeSearch.Result result = search.run(MAX_CONFLICTS);
        while (result != TreeSearch.Result.CLOSED
                && tightener != null
                && (result == TreeSearch.Result.SOLUTION ? tightener.ruleOut(search.solution()) : tightener.hurry())) {
            result = search.run(Math.max(MAX_CONFLICTS / 10, MAX_CONFLICTS - search.conflicts()));
        }
        return result == TreeSearch.Result.CLOSED;
    }

    private List<Integer> loosened(List<Integer> counts, int lead) {
        List<Integer> loose = new ArrayList<>(counts);
        int held = 1 + (int) (HELD_BACK * counts.get(lead));
        loose.set(lead, counts.get(lead) + (encoder.encoding.widens(lead) ? held : -held));
        return loose;
    }

    /** Degrees are laid out for the final counts, while only the first ones are drawn. */
    private List<Draft> draw(List<Integer> counts, List<Integer> first, @Nullable Assignment witness, Rng rng) {
        List<Draft> drafts = new ArrayList<>();
        for (int r = 0; r < laws.size(); r++) {
            Draft draft = new Draft(encoder, laws.get(r), tuples(drafts), counts.get(r), witness, rng);
            draft.fill(first.get(r));
            drafts.add(draft);
        }
        return drafts;
    }

    private static List<List<int[]>> tuples(List<Draft> drafts) {
        return drafts.stream().map(Draft::sorted).toList();
    }

    private Formula encode(List<Draft> drafts) {
        return encoder.encode(tuples(drafts));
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
