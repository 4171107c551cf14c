package dev.satstream.core.score;

import java.util.ArrayList;
import java.util.List;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;

/**
 * Counts the SAT and UNSAT formulas that got each probability, for the ROC AUC. It stays small enough to be stored after each formula: past
 * {@value #MAX_BINS} distinct values, near ones share a bin and count as ties. The order of the formulas does not matter. Not thread-safe.
 */
final class Ranking {
    private static final int MAX_BINS = 256;

    private record Counts(double sat, double unsat) {
        Counts plus(Counts more) {
            return new Counts(sat + more.sat, unsat + more.unsat);
        }
    }

    private NavigableMap<Integer, Counts> bins = new TreeMap<>();
    // How many low bits of a key are dropped.
    private int shift;

    /** Goes on from what {@link #stored} returned. */
    static Ranking resume(List<Double> stored) {
        Ranking ranking = new Ranking();
        ranking.shift = stored.get(0).intValue();
        for (int at = 1; at < stored.size(); at += 3) {
            ranking.bins.put(stored.get(at).intValue(), new Counts(stored.get(at + 1), stored.get(at + 2)));
        }
        return ranking;
    }

    void add(double satProbability, boolean isSat) {
        bins.merge(key(satProbability) >> shift, isSat ? new Counts(1, 0) : new Counts(0, 1), Counts::plus);
        while (bins.size() > MAX_BINS) {
            NavigableMap<Integer, Counts> coarser = new TreeMap<>();
            bins.forEach((key, counts) -> coarser.merge(key >> 1, counts, Counts::plus));
            bins = coarser;
            shift++;
        }
    }

    /** The bits of the logit, in the order of its value. Logits keep probabilities apart that are all near 0, or all near 1. */
    private static int key(double probability) {
        int bits = Float.floatToIntBits((float) StrictMath.log(probability / (1 - probability)));
        return bits < 0 ? bits ^ Integer.MAX_VALUE : bits;
    }

    /** The shift, and then each bin's key and its two counts. */
    List<Double> stored() {
        List<Double> stored = new ArrayList<>(List.of((double) shift));
        bins.forEach((key, counts) -> stored.addAll(List.of((double) key, counts.sat(), counts.unsat())));
        return stored;
    }

    /** Empty unless it has counted just so many formulas, and both labels among them. */
    Optional<Estimate> auc(int formulas) {
        Counts below = new Counts(0, 0);
        double wins = 0;
        for (Counts counts : bins.values()) {
            wins += counts.sat() * (below.unsat() + counts.unsat() / 2);
            below = below.plus(counts);
        }
        // An AUC varies no more than a share among as many formulas as have the rarer label (Birnbaum and Klose, 1957).
        double rarer = Math.min(below.sat(), below.unsat());
        return rarer > 0 && below.sat() + below.unsat() == formulas
                ? Optional.of(Estimate.ofShare(rarer * (wins / below.sat() / below.unsat()), rarer))
                : Optional.empty();
    }
}
