package dev.satstream.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.satstream.core.Formula;
import dev.satstream.core.io.AtomicFiles;
import dev.satstream.core.io.Dimacs;
import dev.satstream.generators.export.ExportFolder;
import dev.satstream.generators.family.Family;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What commands leave in a folder when they meet each other, or are cut short. */
class OutputFolderTest {
    @TempDir
    Path folder;

    private Outcome generate(Path out, String options) {
        return Outcome.of("generate --count 20 --certificates --profile", Samples.PROFILE, "--out", out, options);
    }

    @Test
    void aSecondWriterIsRefused() {
        try (ExportFolder unused = new ExportFolder(folder, new ExportFolder.Contents(false, false, false), "")) {
            generate(folder, "--seed 0").failed(2, "another process is writing");
        }
        generate(folder, "--seed 0").ok();
        assertThat(folder.toFile().list()).containsExactlyInAnyOrder("sat", "unsat");
    }

    @Test
    void afterAKillNoFileIsCutShortAndOnlyTheSameCommandGoesOn() {
        Object[] command = {
            "generate --count 3000 --certificates --threads 1 --profile", Samples.PROFILE, "--out", folder
        };
        try (Child killed = Child.satstream(command)) {
            killed.killWhen(() -> Files.exists(folder.resolve("sat/00020.cnf")));
        }
        assertThat(Outcome.of("verify", folder).ok().out()).doesNotContain("of 3,000");

        generate(folder, "--seed 1").failed(2, "already holds formulas");
        Outcome.of(command).ok();
        assertThat(Outcome.of("verify", folder).ok().out()).contains("3,000 of 3,000");
        assertThat(folder.toFile().list()).containsExactlyInAnyOrder("sat", "unsat");
    }

    @Test
    void labelGivesUpOnlyWhenToldToAndNamesItsInputs() {
        // Nine pigeons in eight holes take Sat4j more conflicts than a stream's labeller spends.
        List<int[]> clauses = new ArrayList<>();
        for (int pigeon = 0; pigeon < 9; pigeon++) {
            clauses.add(IntStream.rangeClosed(8 * pigeon + 1, 8 * pigeon + 8).toArray());
            for (int other = 0; other < pigeon; other++) {
                for (int hole = 1; hole <= 8; hole++) {
                    clauses.add(new int[] {-8 * pigeon - hole, -8 * other - hole});
                }
            }
        }
        Path input = folder.resolve("pigeons.cnf");
        Dimacs.write(Formula.of(72, clauses), input);

        assertThat(Outcome.of(
                                "label --max-conflicts",
                                Family.USUAL_CONFLICTS,
                                input,
                                "--out",
                                folder.resolve("limited"))
                        .ok()
                        .err())
                .contains("lean towards SAT");
        Outcome.of("label", input, "--out", folder.resolve("all")).ok();
        assertThat(folder.resolve("all/unsat/00000.cnf")).content().startsWith("c from " + input + "\n");
    }

    @ParameterizedTest
    @ValueSource(strings = {"a.lrat", "a.drat"})
    void anLratProofIsNamedAndWeightsArePassedOver(String proof) {
        AtomicFiles.write(
                folder.resolve("unsat/a.cnf"), "p cnf 2 4\nw 1 0.2\nw 2 -1\n1 2 0\n1 -2 0\n-1 2 0\n-1 -2 0\n");
        AtomicFiles.write(folder.resolve("unsat/" + proof), "5 1 0 1 2 0\n5 d 1 2 0\n6 0 5 3 4 0\n");

        assertThat(Outcome.of("verify", folder).err()).contains("is in LRAT").containsOnlyOnce("weights");
    }
}
