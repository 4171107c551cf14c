package dev.satstream.generators.solve;

import dev.satstream.core.BadSettingException;
import dev.satstream.core.ChildProcess;
import dev.satstream.core.Formula;
import dev.satstream.core.Instance;
import dev.satstream.core.Setting;
import dev.satstream.core.UnsatCore;
import dev.satstream.core.drat.DratProof;
import dev.satstream.core.io.CertificateFiles;
import dev.satstream.core.io.Dimacs;
import dev.satstream.core.io.ScratchFolder;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.apache.commons.io.function.Uncheck;

/**
 * A solver that is a program, such as CaDiCaL or Kissat. It is given a formula's file and a file for its DRAT proof, and answers as
 * in the SAT competition. Nothing that it says counts until its certificate has been checked. Thread-safe.
 *
 * @param command the program's path, or a command line with its options
 */
public record ExternalSolver(String command) {
    private static final List<Integer> EXIT_CODES = List.of(0, 10, 20);

    /** The formula with its certificate, and its core if it is UNSAT; empty if the program gives up. */
    public Optional<Instance> prove(Formula formula) {
        String program = new File(command).isFile() ? "\"$2\"" : command;
        try (ScratchFolder scratch = Uncheck.get(ScratchFolder::new)) {
            Path cnf = scratch.path().resolve("formula.cnf");
            Path proof = scratch.path().resolve("proof.drat");
            Dimacs.write(formula, cnf);
            try (ChildProcess solver = new ChildProcess(
                    "sh",
                    "-c",
                    program + " \"$0\" \"$1\"",
                    "" + cnf,
                    "" + proof,
                    new File(command).getAbsolutePath())) {
                List<String> lines = solver.output()
                        .lines()
                        .filter(line -> line.startsWith("s ") || line.startsWith("v "))
                        .toList();
                require(!lines.isEmpty() || EXIT_CODES.contains(solver.exitCode()), solver::describeEnd);
                if (lines.contains("s UNSATISFIABLE")) {
                    require(Files.exists(proof), () -> "answered UNSAT, but wrote no proof to its second argument");
                    return refuted(formula, CertificateFiles.proof(proof));
                }
                return lines.contains("s SATISFIABLE") ? Optional.of(satisfied(formula, lines)) : Optional.empty();
            }
        }
    }

    private Instance satisfied(Formula formula, List<String> lines) {
        Instance instance = Instance.satisfiedBy(
                formula, CertificateFiles.witness(String.join("\n", lines), command, formula.variables()));
        instance.flaw().ifPresent(flaw -> require(false, () -> "answered SAT, but " + flaw));
        return instance;
    }

    /** A record's proof may have no RAT step. Where the solver's has one, ours refutes the core that it rests on. */
    private Optional<Instance> refuted(Formula formula, DratProof proof) {
        DratProof.Checked checked = proof.check(formula);
        checked.flaw().ifPresent(flaw -> require(false, () -> "answered UNSAT, but " + flaw));
        Optional<Formula> lemmas = checked.rupLemmas()
                .or(() -> Solver.prove(
                                Formula.of(
                                        formula.variables(),
                                        checked.core().stream()
                                                .mapToObj(formula::clause)
                                                .toList()),
                                Long.MAX_VALUE,
                                null)
                        .map(Instance::lemmas));
        return lemmas.map(found ->
                Instance.refutedBy(formula, found, null).withCore(UnsatCore.of(formula, checked.core().stream())));
    }

    private void require(boolean condition, Supplier<String> problem) {
        if (!condition) {
            throw new BadSettingException("the solver '" + command + "' " + problem.get(), Setting.SOLVER);
        }
    }
}
