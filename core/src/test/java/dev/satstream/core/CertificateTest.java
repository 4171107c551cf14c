package dev.satstream.core;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class CertificateTest {
    private static final Formula SQUARE = Formula.of(2, 1, 2, 0, 1, -2, 0, -1, 2, 0, -1, -2, 0);

    private static Optional<String> flaw(Formula formula, int... lemmas) {
        return new Certificate.Refutation(Formula.of(formula.variables(), lemmas)).flaw(formula);
    }

    @Test
    void aWitnessMustSatisfyEveryClause() {
        Formula formula = Formula.of(2, 1, 0, -1, 2, 0);
        assertThat(new Certificate.Witness(Assignment.of(true, true)).flaw(formula))
                .isEmpty();
        assertThat(new Certificate.Witness(Assignment.of(true, false)).flaw(formula))
                .contains("the witness violates clause 2");
        assertThat(new Certificate.Witness(Assignment.of(true)).flaw(formula)).isPresent();
    }

    @Test
    void aProofMustFollowStepByStepToTheEmptyClause() {
        assertThat(flaw(SQUARE, 1, 0, 0)).isEmpty();
        assertThat(flaw(SQUARE, 0)).contains("lemma 1 does not follow by unit propagation");
        assertThat(flaw(SQUARE, 1, 0)).contains("the proof does not end in the empty clause");
    }

    @Property(tries = 5000, seed = "2")
    void theCheckerAgreesWithPlainUnitPropagation(@ForAll long seed) {
        Rng rng = new Rng(seed);
        List<int[]> clauses = randomClauses(rng, 6 + rng.nextInt(16), 4);
        List<int[]> lemmas = randomClauses(rng, rng.nextInt(5), 3);
        lemmas.add(new int[0]);
        List<int[]> known = new ArrayList<>(clauses);
        boolean sound = lemmas.stream().allMatch(lemma -> follows(known, lemma) && known.add(lemma));
        assertThat(new Certificate.Refutation(Formula.of(5, lemmas))
                        .flaw(Formula.of(5, clauses))
                        .isEmpty())
                .isEqualTo(sound);
    }

    private static List<int[]> randomClauses(Rng rng, int count, int widest) {
        return Stream.generate(() -> IntStream.generate(() -> (1 + rng.nextInt(5)) * (rng.nextBoolean() ? 1 : -1))
                        .limit(Math.max(1 + rng.nextInt(widest), rng.nextInt(3)))
                        .toArray())
                .limit(count)
                .collect(Collectors.toList());
    }

    private static boolean follows(List<int[]> clauses, int[] lemma) {
        Set<Integer> truths = Arrays.stream(lemma).mapToObj(literal -> -literal).collect(Collectors.toSet());
        for (int pass = 0; pass < 12; pass++) {
            for (int[] clause : clauses) {
                int[] open = Arrays.stream(clause)
                        .filter(literal -> !truths.contains(-literal))
                        .distinct()
                        .toArray();
                if (open.length == 0) {
                    return true;
                }
                if (open.length == 1) {
                    truths.add(open[0]);
                }
            }
        }
        return truths.stream().anyMatch(literal -> truths.contains(-literal));
    }
}
