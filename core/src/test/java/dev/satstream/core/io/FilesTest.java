package dev.satstream.core.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.satstream.core.Assignment;
import dev.satstream.core.Certificate;
import dev.satstream.core.Formula;
import dev.satstream.core.Label;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class FilesTest {
    @TempDir
    Path folder;

    private Path file(String name, String text) {
        AtomicFiles.write(folder.resolve(name), text);
        return folder.resolve(name);
    }

    @Test
    void findsFormulasAndPassesOverStrayFiles() {
        List<Path> formulas =
                List.of(file("a.CNF", "1 0"), file("b", "c x\np cnf 1 1\n1 0"), file("sub/c.dimacs.gz", ""));
        Stream.of(".DS_Store", "._a.cnf", "README.md", "a.pkl", "a.model", "a.drat")
                .forEach(name -> file(name, "1 0\n"));
        assertThat(FormulaFiles.find(folder)).isEqualTo(formulas);
    }

    @Test
    void takesLabelsFromFoldersAndSatlibNames() {
        assertThat(FormulaFiles.label(folder, folder.resolve("train/UNSAT/x/1.cnf")))
                .contains(Label.UNSAT);
        assertThat(FormulaFiles.label(folder.resolve("Sat"), folder.resolve("Sat/1.cnf")))
                .contains(Label.SAT);
        assertThat(FormulaFiles.label(folder, folder.resolve("uuf50-01.cnf"))).contains(Label.UNSAT);
        assertThat(FormulaFiles.label(folder, folder.resolve("uf50-01.cnf"))).contains(Label.SAT);
        assertThat(FormulaFiles.label(folder.resolve("sat/mine"), folder.resolve("sat/mine/1.cnf")))
                .isEmpty();
    }

    @Test
    void readsSolverStyleCertificates() {
        assertThat(CertificateFiles.read(file("m", "c by a solver\ns SATISFIABLE\nv 1 -2\nv 3 0\n"), Label.SAT, 3))
                .isEqualTo(new Certificate.Witness(Assignment.of(true, false, true)));
        assertThat(CertificateFiles.read(file("p", "1 0\nd 1 2 0\n0\n"), Label.UNSAT, 2))
                .isEqualTo(new Certificate.Refutation(Formula.of(2, 1, 0, 0)));
        assertThatThrownBy(() -> CertificateFiles.read(file("both", "v 1 -1 0"), Label.SAT, 1))
                .hasMessageContaining("both true and false");
    }

    @Test
    void aFullDiskLeavesTheOldFile() throws IOException {
        assumeTrue(Files.exists(Path.of("/dev/full")));
        Path file = file("state", "old");
        Files.createSymbolicLink(folder.resolve("state.tmp"), Path.of("/dev/full"));
        assertThatThrownBy(() -> AtomicFiles.write(file, "new")).hasMessageContaining("cannot write");
        assertThat(file).hasContent("old");
    }

    @Test
    void aFolderHasOneUserAtATime() {
        FolderLock first = FolderLock.tryAcquire(folder).orElseThrow();
        assertThat(FolderLock.tryAcquire(folder)).isEmpty();
        first.close();
        FolderLock.tryAcquire(folder).orElseThrow().close();
    }
}
