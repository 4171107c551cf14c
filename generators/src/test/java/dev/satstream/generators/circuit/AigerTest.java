package dev.satstream.generators.circuit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.satstream.core.BadInputException;
import dev.satstream.core.Instance;
import dev.satstream.core.Label;
import dev.satstream.core.io.FormulaTree;
import dev.satstream.core.io.OnlyDesignsException;
import dev.satstream.producer.benchmark.Benchmark;
import dev.satstream.producer.profile.GeneratorChoice;
import dev.satstream.producer.profile.Profile;
import dev.satstream.producer.profile.Profiler;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.spi.ToolProvider;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class AigerTest {
    @TempDir
    Path folder;

    private Path file(String text) throws IOException {
        return Files.write(folder.resolve("design.aig"), text.replace(';', '\n').getBytes(StandardCharsets.ISO_8859_1));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "aag 5 2 0 1 3;2;4;10;6 2 4;8 3 5;10 7 9;i0 a;c;a comment",
                "aag 9 2 0 1 3\r;2\r;4\r;\r;18\r;18  7 9\r;6 2 4\r;8 3 5",
                "aag 6 2 0 1 4;2;4;12;6 2 4;8 3 5;10 7 9;12 10 1;",
                "aag 5 1 1 0 3;2;4 10 0;6 2 4;8 3 5;10 7 9;",
                "aag 5 2 0 0 3 0 0 1;2;4;1;10;6 2 4;8 3 5;10 7 9;",
                "aig 5 2 0 1 3;10;\2\2\3\2\1\2",
                "aig 5 1 1 0 3 1;10;1;\2\2\3\2\1\2c;a comment;"
            })
    void anXorIsReadInEveryForm(String text) throws IOException {
        Circuit circuit = Aiger.read(file(text), "f").orElseThrow();
        int[] next = {0};
        assertThat(circuit.size()).isEqualTo(5);
        assertThat(circuit.outputs).hasSize(1);
        assertThat(circuit.simulate(() -> TruthTable.of(++next[0]))[circuit.outputs[0]])
                .isEqualTo(GateType.XOR.table);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            ignoreLeadingAndTrailingWhitespace = false,
            value = {
                "p cnf 1 1;1 0|:1: expected an AIGER header",
                "aag 3 2 0 1|:1: expected the header, as 5 to 9 numbers",
                "aag 9999999999 1 0 0 0|the limit is",
                "aag 30000000 10000000 0 10000000 10000000;2;|:4: the file ends where an input should be",
                "aig 30000000 20000000 0 1 10000000;2;|, byte 37: the file ends inside its AND gates",
                "aig 4 2 0 1 1;6;|has 4 variables, but 3 inputs",
                "aig 3 2 0 1 1;6;\7\1|, byte 18: AND gate 6 reads a literal that does not come before it",
                "aag 3 2 0 1 1;2;4;6;6 2 8|:5: literal 8 is outside",
                "aag 3 2 0 1 1;2;4;6;4 2 2|:5: literal 4 is defined twice",
                "aag 3 2 0 1 1;2;4;6;7 2 4|:5: literal 7 is negated",
                "aag 4 2 0 1 1;2;4;6;6 2 8|:5: literal 8 is used, but never defined",
                "aag 3 1 0 1 2;2;6;6 2 4;4 2 7|:5: AND gate 6 depends on itself",
                "aag 3 2 0 1 1;2;4;x|:4: expected an output, as 1 number",
                "aig2 3 2 0 1 1|ABC's own compact form"
            })
    void aBrokenFileIsNamedWithItsPlace(String text, String message) throws IOException {
        Path file = file(text);
        assertThatThrownBy(() -> Aiger.read(file, file.toString()))
                .isInstanceOf(BadInputException.class)
                .hasMessageStartingWith(file.toString())
                .hasMessageContaining(message);
    }

    /** A chain, which is as deep as it is long, with its gates in reverse order. */
    private Path chain(int gates) throws IOException {
        return file("aag " + (gates + 8) + " 8 0 1 " + gates + ";2;4;6;8;10;12;14;16;" + 2 * (gates + 8) + ";"
                + IntStream.iterate(gates + 8, v -> v > 8, v -> v - 1)
                        .mapToObj(v -> 2 * v + " " + (2 * v - 1) + " " + (2 + v * 5 % 14))
                        .collect(Collectors.joining(";")));
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 3, 30_000})
    void aDesignOfAnySizeGivesBothLabels(int gates) throws IOException {
        chain(gates);
        Profile profile = Designs.profile(
                List.of(folder),
                null,
                new Profiler(GeneratorChoice.AUTO, Benchmark.SOLVE_LIMIT, notice -> {}, () -> {}));
        assertThat(profile.first().family().details().get(0)).contains(String.format(Locale.ROOT, "%,d gates", gates));
        assertThat(CircuitGeneratorTest.certified(profile, 2))
                .extracting(Instance::label)
                .containsExactly(Label.SAT, Label.UNSAT);
        assertThat(CircuitGeneratorTest.certified(profile.withVariables(500), 6))
                .allMatch(one -> AdderMiter.isWholeCircuit(one.formula()));
    }

    private Profile profile(List<String> notices, Path... paths) {
        return Designs.profile(
                List.of(paths),
                null,
                new Profiler(GeneratorChoice.AUTO, Benchmark.SOLVE_LIMIT, notices::add, () -> {}));
    }

    @Test
    void designsAreFoundAsPeopleKeepThem() throws IOException {
        Files.move(
                chain(3),
                Files.createDirectories(folder.resolve("suite/adders")).resolve("a.aag"));
        Files.move(chain(2), folder.resolve("suite/b.aag"));
        Files.writeString(folder.resolve("suite/._b.aag"), "\0\5");
        Files.writeString(folder.resolve("suite/wires.aag"), "aag 1 1 0 1 0\n2\n3\n");
        Files.createDirectories(folder.resolve("suite/.git"));
        Path zip = folder.resolve("suite.zip");
        ToolProvider.findFirst("jar")
                .orElseThrow()
                .run(System.out, System.err, "cfM", zip.toString(), "-C", folder.toString(), "suite");

        for (Path given : List.of(folder.resolve("suite"), zip)) {
            List<String> notices = new ArrayList<>();
            assertThat(profile(notices, given).first().reason()).contains("2 circuit designs");
            assertThat(notices)
                    .singleElement()
                    .asString()
                    .startsWith(given.toString())
                    .contains("wires.aag: passed over");
            assertThatThrownBy(() -> FormulaTree.open(given, notices::add)).isInstanceOf(OnlyDesignsException.class);
        }
    }

    @Test
    void aDesignBesideFormulasIsNamedAndHidesNone() throws IOException {
        Path design = chain(1);
        Path formula = Files.writeString(folder.resolve("f.txt"), "p cnf 1 0\n");
        List<String> notices = new ArrayList<>();
        try (FormulaTree tree = FormulaTree.open(folder, notices::add)) {
            assertThat(tree.files()).containsExactly(formula);
        }
        assertThat(notices).singleElement().asString().startsWith(design + ": passed over");
        assertThatThrownBy(() -> profile(notices, design, formula)).hasMessageContaining("f.txt is no AIGER design");
    }
}
