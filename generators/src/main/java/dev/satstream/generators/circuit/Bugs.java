package dev.satstream.generators.circuit;

import dev.satstream.core.Rng;
import java.util.Comparator;
import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Inverts one input of one gate in a miter's second circuit, and finds the witness by simulation. Not thread-safe. */
final class Bugs {
    private static final int WORDS = 4;
    private static final int TRIES = 16;
    private static final int DRAWS_PER_BUG = 16;

    /** An input of a gate, and under how many of the simulated inputs its value seems to reach an output. */
    private record Site(int gate, int place, int revealing) {}

    private final Circuit circuit;
    private final int first;
    private final int last;
    private final Rng rng;
    // By word and signal.
    private final long[][] values = new long[WORDS][];
    private final long[][] observed = new long[WORDS][];

    /** The second circuit has the gates from the first to the last, and these outputs. */
    Bugs(Circuit circuit, int first, int last, int[] outputs, Rng rng) {
        this.circuit = circuit;
        this.first = first;
        this.last = last;
        this.rng = rng;
        for (int word = 0; word < WORDS; word++) {
            values[word] = circuit.simulate(rng::nextLong);
            observed[word] = observed(values[word], outputs);
        }
    }

    /** Critical path tracing, from the outputs back. Where paths meet again it is only an estimate. */
    private long[] observed(long[] own, int[] outputs) {
        long[] seen = new long[last + 1];
        IntStream.of(outputs).forEach(output -> seen[Math.abs(output)] = -1);
        for (int gate = last; gate >= first; gate--) {
            // Each place of a wide gate costs its width, so only some of them are traced.
            for (int place = 0; seen[gate] != 0 && place < Math.min(Long.SIZE, circuit.arity(gate)); place++) {
                seen[Math.abs(circuit.fanin(gate, place))] |= seen[gate] & changes(own, gate, place);
            }
        }
        return seen;
    }

    /** Where inverting this input would change the gate. */
    private long changes(long[] own, int gate, int place) {
        circuit.invert(gate, place);
        long changed = circuit.evaluate(gate, own) ^ own[gate];
        circuit.invert(gate, place);
        return changed;
    }

    /** Leaves the bug in the circuit, and tells each signal's value under an input that reveals it. Empty if none was found. */
    Optional<IntPredicate> insert(int choices, int[] assertion) {
        for (int tries = 0; tries < TRIES; tries++) {
            Optional<Site> chosen = Stream.generate(this::anySite)
                    .limit((long) DRAWS_PER_BUG * Math.abs(choices))
                    .filter(site -> site.revealing > 0)
                    .limit(Math.abs(choices))
                    .min(Comparator.comparingInt(site -> Integer.signum(choices) * site.revealing));
            Optional<IntPredicate> witness = chosen.flatMap(site -> insert(site, assertion));
            if (witness.isPresent()) {
                return witness;
            }
        }
        return Optional.empty();
    }

    private Site anySite() {
        int gate = first + rng.nextInt(last - first + 1);
        int place = rng.nextInt(circuit.arity(gate));
        int revealing = 0;
        for (int word = 0; word < WORDS; word++) {
            revealing += Long.bitCount(observed[word][gate] & changes(values[word], gate, place));
        }
        return new Site(gate, place, revealing);
    }

    private Optional<IntPredicate> insert(Site site, int[] assertion) {
        int word = 0;
        while ((observed[word][site.gate] & changes(values[word], site.gate, site.place)) == 0) {
            word++;
        }
        circuit.invert(site.gate, site.place);
        long[] faulty = values[word].clone();
        for (int gate = site.gate; gate <= circuit.size(); gate++) {
            faulty[gate] = circuit.evaluate(gate, faulty);
        }
        long differs = IntStream.of(assertion)
                .mapToLong(literal -> Circuit.value(faulty, literal))
                .reduce(0, (a, b) -> a | b);
        if (differs == 0) {
            circuit.invert(site.gate, site.place);
            return Optional.empty();
        }
        return Optional.of(signal -> (faulty[signal] & Long.lowestOneBit(differs)) != 0);
    }
}
