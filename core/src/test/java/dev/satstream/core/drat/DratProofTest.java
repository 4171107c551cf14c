package dev.satstream.core.drat;

import static org.assertj.core.api.Assertions.assertThat;

import dev.satstream.core.Assignment;
import dev.satstream.core.Formula;
import dev.satstream.core.Rng;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DratProofTest {
    private static final Formula SQUARE = Formula.of(2, 1, 2, 0, -1, 2, 0, 1, -2, 0, -1, -2, 0);

    /** Steps are parted by commas, and have no closing 0. */
    private static DratProof proof(String text) {
        Steps steps = new Steps();
        for (String step : text.isEmpty() ? new String[0] : text.split(",", -1)) {
            steps.add(
                    step.contains("d"),
                    Stream.of(step.replace("d", "").split(" "))
                            .filter(word -> !word.isEmpty())
                            .mapToInt(Integer::parseInt)
                            .toArray());
        }
        return steps.proof();
    }

    private static final class Steps {
        private final List<int[]> clauses = new ArrayList<>();
        private final BitSet deletions = new BitSet();

        void add(boolean deletes, int... clause) {
            deletions.set(clauses.size(), deletes);
            clauses.add(clause);
        }

        DratProof proof() {
            return new DratProof(
                    Formula.of(
                            clauses.stream()
                                    .flatMapToInt(IntStream::of)
                                    .map(Math::abs)
                                    .max()
                                    .orElse(0),
                            clauses),
                    deletions);
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "2,",
                // No empty clause.
                "2",
                "2 2,",
                "1 -1, 2,",
                // Variable 3 is defined as 1, and then used in its place.
                "3 -1, -3 1, 3 2, 3",
                "31999999 -1, -31999999 1, 31999999",
                // A clause that is not there, and the empty one.
                "d 1 3, d, 2",
                // One of two copies.
                "1 2, d 2 1, 2"
            })
    void acceptsARefutation(String steps) {
        assertThat(proof(steps).check(SQUARE).flaw()).isEmpty();
    }

    @Test
    void aFormulaThatPropagationRefutesNeedsNoStep() {
        assertThat(proof("").check(Formula.of(1, 1, 0, 0)).flaw()).isEmpty();
        assertThat(proof("").check(Formula.of(1, 1, 0, -1, 0)).flaw()).isEmpty();
        assertThat(proof("").check(SQUARE).flaw()).contains("the proof ends before unit propagation finds a conflict");
    }

    @Test
    void aDeletedClauseIsGoneUnlessItIsAReason() {
        assertThat(proof("d 1 2, 2,").check(SQUARE).flaw()).isPresent();
        assertThat(proof("d -1 -2, 2,").check(SQUARE).flaw().orElseThrow())
                .startsWith("step 3 of the proof follows neither");

        Formula guarded = Formula.of(4, 4, 0, -4, 3, 0, -3, 1, 2, 0, -1, 2, 0, 1, -2, 0, -1, -2, 0);
        assertThat(proof("d -4 3, d 4, 2").check(guarded).flaw()).isEmpty();
    }

    @Test
    void aWrongLemmaMattersOnlyIfItIsUsed() {
        assertThat(proof("3, -3 4, -4 5 6, -5, 2").check(SQUARE).flaw()).isEmpty();
        assertThat(proof("3, -3").check(SQUARE).flaw().orElseThrow()).startsWith("step 2 ");
    }

    private static int[] clause(int width, int variables, Rng rng) {
        return IntStream.generate(() -> (1 + rng.nextInt(variables)) * (rng.nextBoolean() ? 1 : -1))
                .limit(width)
                .toArray();
    }

    private static Formula random(int clauses, Rng rng) {
        return Formula.of(
                6,
                Stream.generate(() -> clause(2 + rng.nextInt(3), 6, rng))
                        .limit(clauses)
                        .toList());
    }

    private static boolean isSatisfiable(Formula formula) {
        return IntStream.range(0, 64)
                .anyMatch(bits -> formula.violated(Assignment.of(6, v -> (bits >> (v - 1) & 1) == 1)) == 0);
    }

    /** Whether propagation, done in the plainest way, finds a conflict once the literals are false. */
    private static boolean isRup(List<int[]> clauses, IntStream literals) {
        Set<Integer> isFalse = literals.boxed().collect(Collectors.toSet());
        for (int before = -1; before < isFalse.size(); ) {
            before = isFalse.size();
            for (int[] clause : clauses) {
                int[] open = IntStream.of(clause)
                        .distinct()
                        .filter(literal -> !isFalse.contains(literal))
                        .toArray();
                if (open.length == 0) {
                    return true;
                }
                if (open.length == 1) {
                    isFalse.add(-open[0]);
                }
            }
        }
        return isFalse.stream().anyMatch(literal -> isFalse.contains(-literal));
    }

    private static boolean isRat(List<int[]> clauses, int[] lemma) {
        return isRup(clauses, IntStream.of(lemma))
                || clauses.stream()
                        .filter(clause -> IntStream.of(clause).anyMatch(literal -> literal == -lemma[0]))
                        .allMatch(clause -> isRup(
                                clauses,
                                IntStream.concat(
                                        IntStream.of(lemma),
                                        IntStream.of(clause).filter(literal -> literal != -lemma[0]))));
    }

    /** Random steps with two new variables, of which the right ones and a share of the wrong ones are kept. */
    private static Steps search(Formula formula, double wrongShare, List<int[]> clauses, Rng rng) {
        IntStream.range(0, formula.clauses()).mapToObj(formula::clause).forEach(clauses::add);
        Steps steps = new Steps();
        for (int tries = 0; tries < 60 && !isRup(clauses, IntStream.empty()); tries++) {
            int[] lemma = clause(1 + rng.nextInt(3), 8, rng);
            if (rng.nextInt(8) == 0) {
                int[] chosen = clauses.get(rng.nextInt(clauses.size()));
                // The checker keeps a clause that may be a reason, and so this search does not delete one.
                if (IntStream.of(chosen).noneMatch(literal -> isRup(clauses, IntStream.of(literal)))) {
                    clauses.remove(chosen);
                    steps.add(true, chosen);
                }
            } else if (rng.nextDouble() < wrongShare || isRat(clauses, lemma)) {
                clauses.add(lemma);
                steps.add(false, lemma);
            }
        }
        return steps;
    }

    @Property(tries = 500, seed = "1")
    void aProofOfRightStepsPassesJustWhenItReachesAConflict(@ForAll long seed) {
        Rng rng = new Rng(seed);
        Formula formula = random(25 + rng.nextInt(25), rng);
        List<int[]> clauses = new ArrayList<>();
        DratProof proof = search(formula, 0, clauses, rng).proof();

        assertThat(proof.check(formula).flaw().isEmpty()).isEqualTo(isRup(clauses, IntStream.empty()));
    }

    @Property(tries = 1000, seed = "2")
    void nothingRefutesASatisfiableFormula(@ForAll long seed) {
        Rng rng = new Rng(seed);
        Formula formula = Stream.generate(() -> random(10 + rng.nextInt(25), rng))
                .filter(DratProofTest::isSatisfiable)
                .findFirst()
                .orElseThrow();

        assertThat(search(formula, 0.3 * rng.nextDouble(), new ArrayList<>(), rng)
                        .proof()
                        .check(formula)
                        .flaw())
                .isPresent();
    }
}
