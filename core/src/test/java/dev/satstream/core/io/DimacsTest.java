package dev.satstream.core.io;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.satstream.core.BadInputException;
import dev.satstream.core.Formula;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.apache.commons.compress.compressors.CompressorStreamFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class DimacsTest {
    private static final String PLAIN = "p cnf 3 2\n1 -2 0\n2 3 0\n";
    private static final Formula EXPECTED = Formula.of(3, 1, -2, 0, 2, 3, 0);

    private final List<String> warnings = new ArrayList<>();

    private Formula read(byte[] bytes) {
        return Dimacs.read(new ByteArrayInputStream(bytes), "f.cnf", warnings::add);
    }

    private Formula read(String text) {
        return read(text.getBytes(UTF_8));
    }

    static byte[] compress(String format, byte[] bytes) throws IOException {
        ByteArrayOutputStream packed = new ByteArrayOutputStream();
        try (OutputStream out = new CompressorStreamFactory().createCompressorOutputStream(format, packed)) {
            out.write(bytes);
        }
        return packed.toByteArray();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                PLAIN,
                "c caf\u00e9\n\np cnf 3 2\nc between\n1 -2 0 c after\n2 3 0c",
                "p\tcnf  3\t2 \r\n1\t-2 0\r\n2 3 0\r\n",
                "c x\rp cnf 3 2\r1 -2 0\r2 3 0\r",
                "\uFEFF" + PLAIN,
                "P CNF 3 2\n1\n-2\n0 2 +3 0",
                PLAIN + "%\n0\n\n",
                PLAIN + "\u001A"
            })
    void readsOrdinaryFormsWithoutAWord(String text) {
        assertThat(read(text)).isEqualTo(EXPECTED);
        assertThat(warnings).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF-16", "x-UTF-16LE-BOM", "X-UTF-32LE-BOM", "ISO-8859-1"})
    void readsAnyEncoding(String charset) {
        assertThat(read(("c St\u00fctzle\n" + PLAIN).getBytes(Charset.forName(charset))))
                .isEqualTo(EXPECTED);
    }

    @ParameterizedTest
    @ValueSource(strings = {"gz", "bzip2", "xz", "lzma", "zstd"})
    void tellsCompressionByContentAndRefusesItCutShort(String format) throws IOException {
        byte[] packed = compress(format, PLAIN.getBytes(UTF_8));
        assertThat(read(packed)).isEqualTo(EXPECTED);
        assertThatThrownBy(() -> read(Arrays.copyOf(packed, packed.length - 9)))
                .isInstanceOf(BadInputException.class)
                .hasMessageStartingWith("f.cnf");
    }

    @Test
    void keepsOddClausesAsTheyAre() {
        assertThat(read("p cnf 5 3\n1 1 0\n2 -2 0\n0\n")).isEqualTo(Formula.of(5, 1, 1, 0, 2, -2, 0, 0));
        assertThat(read("p cnf 0 0")).isEqualTo(Formula.of(0));
        assertThat(warnings).isEmpty();
    }

    static Stream<Arguments> irregular() {
        return Stream.of(
                Arguments.of("1 -2 0\n2 3 0\n", "no 'p cnf' header"),
                Arguments.of("p cnf 3 2\n1 -2 0\n2 3", "f.cnf:3: the last clause has no closing 0"),
                Arguments.of(PLAIN + "0\n", "f.cnf:4: dropped a stray 0"),
                Arguments.of("p cnf 3 1\n1 -2 0\n2 3 0\n", "kept all 2"),
                Arguments.of("p cnf 2 2\n1 -2 0\n2 3 0\n", "variable 3 is above"));
    }

    @ParameterizedTest
    @MethodSource("irregular")
    void readsAndWarns(String text, String warning) {
        assertThat(read(text)).isEqualTo(EXPECTED);
        assertThat(warnings).singleElement().asString().contains(warning);
    }

    static Stream<Arguments> broken() {
        return Stream.of(
                Arguments.of("p cnf 3 3\n1 0\r\n2 0\n", "f.cnf:3: found 2 clauses, but the header declares 3"),
                Arguments.of("p cnf 1 1\n\n1a 0", "f.cnf:3: not a literal: 1a"),
                Arguments.of("p cnf 1 1\n-0", "not a literal: -0"),
                Arguments.of("p cnf 2 1\n1.5 0", "not a literal: 1.5"),
                Arguments.of("p wcnf 1 1 9\n9 1 0", "WCNF"),
                Arguments.of("h 1 0", "WCNF"),
                Arguments.of("p cnf 1 1\ne 1 0\n1 0", "QDIMACS"),
                Arguments.of("p cnf 1 1\nx1 0", "XOR"),
                Arguments.of("c only this\n", "no formula"),
                Arguments.of("p cnf 1\n1 0", "f.cnf:1: bad header"),
                Arguments.of(PLAIN + PLAIN, "f.cnf:4"),
                Arguments.of(PLAIN + "%\n1 0\n", "text after the '%'"),
                Arguments.of("p cnf 1 2000000000\n", "the limit is 32000000"),
                Arguments.of("99999999999 0", "above the limit"));
    }

    @ParameterizedTest
    @MethodSource("broken")
    void refusesWithLineAndCause(String text, String message) {
        assertThatThrownBy(() -> read(text))
                .isInstanceOf(BadInputException.class)
                .hasMessageContaining(message);
    }

    @Test
    void writesOneClauseALine(@TempDir Path folder) {
        Dimacs.write(EXPECTED, folder.resolve("f.cnf"));
        assertThat(folder.resolve("f.cnf")).hasBinaryContent(PLAIN.getBytes(UTF_8));
    }
}
