package dev.satstream.core.io;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class FileLabelsTest {
    @TempDir
    Path folder;

    private final List<String> notices = new ArrayList<>();

    private void files(String names) {
        Stream.of(names.split(" ")).forEach(name -> AtomicFiles.write(folder.resolve(name), ""));
    }

    /** In the order of the paths: S, U, or a dash for no label. */
    private String labels(String root) {
        try (FormulaTree tree = FormulaTree.open(folder.resolve(root), notices::add)) {
            FileLabels labels = new FileLabels(tree, notices::add);
            return tree.files().stream()
                    .map(file -> labels.of(file)
                            .map(found -> found.label().name().substring(0, 1))
                            .orElse("-"))
                    .collect(Collectors.joining());
        }
    }

    @ParameterizedTest
    @CsvSource({
        "train/UNSAT/x/1.cnf, '', U",
        "Sat/1.cnf, Sat, S",
        "sat/mine/1.cnf, sat/mine, -",
        "sat/mine/1.cnf, sat, -",
        "sat/a/1.cnf unsat/a/1.cnf, sat, S",
        "sat_40/1.cnf unsat_40/1.cnf, '', SU",
        "3-sat/1.cnf sat-race/1.cnf sat_and_unsat/1.cnf, '', ---",
        "uf50-01.cnf uuf50-01.cnf, '', SU",
        "sr_n=10_sat=0.dimacs sr_n=10_sat=1.dimacs, '', US",
        "sat_1.cnf unsat_1.cnf, '', SU",
        "3-sat-1.cnf a.sat.cnf b.UNSAT.cnf saturn.cnf, '', -SU-",
        "sat_1.cnf, '', -",
        "aim-50-1_6-no-1.cnf aim-50-1_6-yes1-1.cnf no-1.cnf, '', US-"
    })
    void takesLabelsFromFoldersAndNames(String names, String root, String expected) {
        files(names);
        assertThat(labels(root)).isEqualTo(expected);
        assertThat(notices).isEmpty();
    }

    @Test
    void aFolderBeatsANameAndTheConflictIsNamed() {
        files("unsat/uf20-1.cnf");
        assertThat(labels("")).isEqualTo("U");
        assertThat(notices).singleElement().asString().contains("uf20-1.cnf: taken as UNSAT by its folder");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "001.cnf,sat\n002.cnf,unsat\n",
                "\uFEFFFile;Time;Label\r\n001.cnf;0,5;SAT\r\n002.cnf;1,0;UNSAT\r\n003.cnf;9,9;timeout\r\n;;\r\n",
                "sep=;\nMy results\n\nis_sat;name\nWAHR;1\nFALSCH;2\n",
                ",filename,satisfiable\n1,\"x\\002.cnf\",0.0\n2, x/001.cnf ,1.0\n",
                "name\tis_unsat\n001\tFALSE\n002\tTRUE\n",
                "/old/place/x/001.cnf 10\n/old/place/x/002.cnf 20"
            })
    void readsATableAsScriptsAndSpreadsheetsSaveIt(String table) {
        files("x/001.cnf x/002.cnf x/003.cnf");
        for (Charset charset : List.of(UTF_8, StandardCharsets.UTF_16)) {
            AtomicFiles.write(folder.resolve("Labels.csv"), table.getBytes(charset));
            assertThat(labels("")).isEqualTo("SU-");
        }
        assertThat(notices).isEmpty();
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "file,label/x/a.cnf,maybe|labels.csv:2: 'maybe' is no label",
                "x/a.cnf,1,0|which column",
                "z.cnf,1|no column names",
                "a.cnf,1|fits 2 files",
                "b.cnf,1/b.cnf,0|an earlier row"
            })
    void refusesATableThatIsUnclear(String table, String message) {
        files("x/a.cnf y/a.cnf b.cnf");
        AtomicFiles.write(folder.resolve("labels.csv"), table.replaceFirst("(label|1)/", "$1\n"));
        assertThatThrownBy(() -> labels("")).hasMessageContaining(message);
    }

    @Test
    void aRowWithoutAFileIsNamed() {
        files("a.cnf");
        AtomicFiles.write(folder.resolve("labels.csv"), "gone.cnf,sat\na.cnf,unsat\n");
        assertThat(labels("")).isEqualTo("U");
        assertThat(notices).singleElement().asString().contains("labels.csv:1", "gone.cnf");
    }
}
