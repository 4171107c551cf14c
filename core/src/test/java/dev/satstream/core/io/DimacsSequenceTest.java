package dev.satstream.core.io;

import static org.assertj.core.api.Assertions.assertThat;

import dev.satstream.core.BadInputException;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DimacsSequenceTest {
    @TempDir
    Path folder;

    private List<String> read(byte[] content) throws IOException {
        Path file = Files.write(folder.resolve("f"), content);
        List<String> found = new ArrayList<>();
        try (FormulaTree tree = FormulaTree.open(file, found::add)) {
            tree.readEach(file, found::add, (name, reader) -> {
                try {
                    found.add(Arrays.toString(reader.get().terminated()));
                } catch (BadInputException e) {
                    found.add("refused " + name.substring(file.toString().length()));
                }
            });
        }
        return found;
    }

    @ParameterizedTest
    @ValueSource(strings = {"\n", "\r\n", "\r"})
    void eachHeaderStartsAFormulaAndABadOneSparesTheRest(String newline) throws IOException {
        String text = "\uFEFFp cnf 2 1|1 2 0|c p cnf 9 9| P CNF 1 1|-1 0|%|0|p cnf 1 2|x 1 0|1 0|p cnf 1 1|1 0";
        assertThat(read(text.replace("|", newline).getBytes(StandardCharsets.UTF_8)))
                .containsExactly("[1, 2, 0]", "[-1, 0]", "refused #3", "[1, 0]");
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF-16", "x-UTF-16LE-BOM", "UTF-32"})
    void headersAreFoundInWideEncodings(String charset) throws IOException {
        String text = (charset.equals("UTF-32") ? "\uFEFF" : "") + "p cnf 2 1\r\n1 2 0\r\np cnf 1 1\r\n-1 0\r\n";

        assertThat(read(text.getBytes(charset))).containsExactly("[1, 2, 0]", "[-1, 0]");
    }

    @Test
    void aLongCompressedSequenceLosesNothing() throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (GZIPOutputStream out = new GZIPOutputStream(bytes)) {
            out.write(IntStream.rangeClosed(1, 9000)
                    .mapToObj(v -> "p cnf " + v + " 1\n" + v + " 0\n")
                    .collect(Collectors.joining())
                    .getBytes(StandardCharsets.UTF_8));
        }
        assertThat(read(bytes.toByteArray()))
                .isEqualTo(IntStream.rangeClosed(1, 9000)
                        .mapToObj(v -> "[" + v + ", 0]")
                        .toList());
    }
}
