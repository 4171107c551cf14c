package dev.satstream.core.io;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.satstream.core.Assignment;
import dev.satstream.core.Certificate;
import dev.satstream.core.Formula;
import dev.satstream.core.Label;
import java.io.IOException;
import java.nio.file.Path;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class CertificateFilesTest {
    @TempDir
    Path folder;

    private Certificate read(byte[] bytes, Label label, int variables) {
        AtomicFiles.write(folder.resolve("c"), bytes);
        return CertificateFiles.read(folder.resolve("c"), "c", label, variables);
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
    void readsEachSolversWitness(String text) {
        assertThat(read(text.getBytes(UTF_8), Label.SAT, 3))
                .isEqualTo(new Certificate.Witness(Assignment.of(true, false, true)));
    }

    @ParameterizedTest
    @CsvSource({"v 1 -1 0, both true and false", "unsat, found 'unsat'", "s UNSATISFIABLE, found 'UNSATISFIABLE'"})
    void refusesWhatIsNoWitness(String text, String message) {
        assertThatThrownBy(() -> read(text.getBytes(UTF_8), Label.SAT, 1)).hasMessageContaining(message);
    }

    @Test
    void readsAProofAsTextOrBinaryAndCompressed() throws IOException {
        Certificate expected = new Certificate.Refutation(Formula.of(200, 1, -200, 0, 0));
        // It begins with "d ", as a text proof may.
        byte[] binary = bytes('d', 32, 4, 0, 'a', 2, 0x91, 3, 0, 'a', 0);
        assertThat(read("d 16 2 0\n1 -200 0\n0\n".getBytes(UTF_8), Label.UNSAT, 20))
                .isEqualTo(expected);
        assertThat(read(binary, Label.UNSAT, 20)).isEqualTo(expected);
        assertThat(read(DimacsTest.compress("xz", binary), Label.UNSAT, 20)).isEqualTo(expected);
        assertThat(read(bytes('a', 0), Label.UNSAT, 1)).isEqualTo(new Certificate.Refutation(Formula.of(1, 0)));
    }

    @Test
    void refusesABrokenBinaryProofByItsStep() {
        assertThatThrownBy(() -> read(bytes('a', 2, 0, 'a', 0x91), Label.UNSAT, 1))
                .hasMessageContainingAll("step 2", "cut short");
        assertThatThrownBy(() -> read(bytes('a', 2, 0, 'x'), Label.UNSAT, 1))
                .hasMessageContaining("neither 'a' nor 'd'");
        assertThatThrownBy(() -> read(bytes('a', 255, 255, 255, 255, 127, 0), Label.UNSAT, 1))
                .hasMessageContaining("outside 1 to");
    }

    @Test
    void findsACertificateUnderItsUsualNames() {
        AtomicFiles.write(folder.resolve("a.cnf.drat.gz"), "");
        assertThat(CertificateFiles.find(folder.resolve("a.cnf"), Label.UNSAT))
                .contains(folder.resolve("a.cnf.drat.gz"));
        assertThat(CertificateFiles.find(folder.resolve("a.cnf"), Label.SAT)).isEmpty();
    }
}
