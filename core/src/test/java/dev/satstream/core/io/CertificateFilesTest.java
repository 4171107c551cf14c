package dev.satstream.core.io;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.satstream.core.Assignment;
import dev.satstream.core.BadInputException;
import dev.satstream.core.Certificate;
import dev.satstream.core.Formula;
import dev.satstream.core.Label;
import dev.satstream.core.Rng;
import dev.satstream.core.drat.DratProof;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.util.BitSet;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class CertificateFilesTest {
    @TempDir
    Path folder;

    private static Certificate witness(String text, int variables) throws IOException {
        return new Certificate.Witness(
                CertificateFiles.witness(new ByteArrayInputStream(text.getBytes(UTF_8)), "c", variables));
    }

    private static DratProof proof(byte[] bytes) throws IOException {
        return new DratReader("c").read(new ByteArrayInputStream(bytes));
    }

    private static byte[] bytes(int... values) {
        byte[] bytes = new byte[values.length];
        IntStream.range(0, bytes.length).forEach(i -> bytes[i] = (byte) values[i]);
        return bytes;
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "c by a solver\ns SATISFIABLE\nv 1 -2\nv 3 0\n",
                "SAT\n1 -2 3 0\n",
                "sat\n1 -2 3\n",
                "SATISFIABLE\r\nV 1 -2 3 0",
                "1 3"
            })
    void readsEachSolversWitness(String text) throws IOException {
        assertThat(witness(text, 3)).isEqualTo(new Certificate.Witness(Assignment.of(true, false, true)));
    }

    @ParameterizedTest
    @CsvSource({"v 1 -1 0, both true and false", "unsat, found 'unsat'", "s UNSATISFIABLE, found 'UNSATISFIABLE'"})
    void refusesWhatIsNoWitness(String text, String message) {
        assertThatThrownBy(() -> witness(text, 1)).hasMessageContaining(message);
    }

    @Test
    void readsAProofAsTextOrBinaryAndCompressed() throws IOException {
        DratProof expected = new DratProof(Formula.of(200, 16, 2, 0, 1, -200, 0, 0), BitSet.valueOf(new long[] {1}));
        // It begins with "d ", as a text proof may.
        byte[] binary = bytes('d', 32, 4, 0, 'a', 2, 0x91, 3, 0, 'a', 0);

        assertThat(proof("d 16 2 0\n1 -200 0\n0\n".getBytes(UTF_8))).isEqualTo(expected);
        assertThat(proof("o proof DRUP\nd  16 2 0\nc note\n 1 -200 0\ns UNSATISFIABLE\n0\nTime: 1 s".getBytes(UTF_8)))
                .isEqualTo(expected);
        assertThat(proof(binary)).isEqualTo(expected);
        assertThat(proof(DimacsTest.compress("xz", binary))).isEqualTo(expected);
    }

    @Test
    void aStepThatIsCutShortIsLeftOut() throws IOException {
        assertThat(proof(bytes('a', 2, 0, 'a', 2, 0x91)).steps()).isEqualTo(Formula.of(1, 1, 0));
        assertThat(proof("1 0\n-1".getBytes(UTF_8)).steps()).isEqualTo(Formula.of(1, 1, 0));
    }

    @Test
    void refusesABrokenProofByItsPlace() {
        assertThatThrownBy(() -> proof(bytes('a', 2, 0, 'x')))
                .hasMessageContainingAll("c: step 2", "neither 'a' nor 'd'");
        assertThatThrownBy(() -> proof(bytes('a', 255, 255, 255, 255, 127, 0))).hasMessageContaining("outside 1 to");
        assertThatThrownBy(() -> proof("1 0\np cnf 1 1".getBytes(UTF_8))).hasMessage("c:2: expected a DRAT proof");
    }

    @ParameterizedTest
    @ValueSource(strings = {"1 2 3 4 0", "1 0 2 0 3 0", "d 1 2 3 4 0", "a\2\4\6\b\0"})
    void aProofPastALimitIsRefusedByName(String text) {
        assertThatThrownBy(() -> new DratReader("big.drat", 3, 2).read(new ByteArrayInputStream(text.getBytes(UTF_8))))
                .hasMessageStartingWith("big.drat: the proof is past the limit of 3 literals or 2 steps");
    }

    @Property(tries = 3000, seed = "1")
    void noDamageToAProofMakesItRefuteASatisfiableFormula(@ForAll long seed) {
        Rng rng = new Rng(seed);
        byte[] whole = rng.nextBoolean()
                ? "3 -1 0\nd 1 2 0\n-3 1 0\n2 0\n0\n".getBytes(UTF_8)
                : bytes('a', 6, 3, 0, 'd', 2, 4, 0, 'a', 7, 2, 0, 'a', 4, 0, 'a', 0);
        try {
            assertThat(proof(Damage.to(whole, "0123-d a\n\0\2\3\4\5", rng))
                            .check(Formula.of(2, 1, 2, 0, -1, 2, 0, 1, -2, 0))
                            .flaw())
                    .isPresent();
        } catch (BadInputException refused) {
            assertThat(refused).hasMessageStartingWith("c:");
        } catch (IOException lookedCompressed) {
            assertThat(TextFiles.describe(lookedCompressed)).isNotBlank();
        }
    }

    @Test
    void findsACertificateUnderItsUsualNames() {
        AtomicFiles.write(folder.resolve("a.cnf.drat.gz"), "");
        assertThat(CertificateFiles.find(folder.resolve("a.cnf"), Label.UNSAT))
                .contains(folder.resolve("a.cnf.drat.gz"));
        assertThat(CertificateFiles.find(folder.resolve("a.cnf"), Label.SAT)).isEmpty();
    }
}
