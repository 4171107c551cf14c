package dev.satstream.bench;

import dev.satstream.core.Formula;
import dev.satstream.core.io.FormulaTree;
import dev.satstream.generators.solve.Solver;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.nio.file.Path;
import java.util.List;

/** Labels the formulas of each folder with trimmed proofs, on one thread, and prints the processor seconds of the faster of two passes. */
public final class LabelSpeed {
    private LabelSpeed() {}

    public static void main(String[] folders) {
        ThreadMXBean threads = ManagementFactory.getThreadMXBean();
        for (String folder : folders) {
            List<Formula> formulas;
            try (FormulaTree tree = FormulaTree.open(Path.of(folder), warning -> {})) {
                formulas = tree.files().stream()
                        .map(file -> tree.read(file, warning -> {}))
                        .toList();
            }
            long fastest = Long.MAX_VALUE;
            for (int pass = 0; pass < 2; pass++) {
                long start = threads.getCurrentThreadCpuTime();
                formulas.forEach(formula -> Solver.prove(formula, Long.MAX_VALUE, null));
                fastest = Math.min(fastest, threads.getCurrentThreadCpuTime() - start);
            }
            System.out.printf("%s: %d formulas in %.3f s%n", folder, formulas.size(), fastest / 1e9);
        }
    }
}
