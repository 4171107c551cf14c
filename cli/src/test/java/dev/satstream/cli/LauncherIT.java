package dev.satstream.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.github.luben.zstd.Zstd;
import dev.satstream.core.io.AtomicFiles;
import dev.satstream.producer.profile.Profile;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What only a process of its own shows: its heap, its locale and its environment. */
class LauncherIT {
    @TempDir
    Path folder;

    private Path file(String name, String text) {
        AtomicFiles.write(folder.resolve(name), text);
        return folder.resolve(name);
    }

    @Test
    void filesPastTheLimitsAreRefusedInASmallHeap() throws IOException {
        Child.satstream("inspect", file("claim.cnf", "p cnf 2000000000 2000000000\n1 0\n"))
                .finish()
                .failed(2, "the limit is 32000000");
        Path bomb = folder.resolve("bomb.cnf.gz");
        try (OutputStream out = new GZIPOutputStream(Files.newOutputStream(bomb))) {
            byte[] clauses = "1 0\n".repeat(1_000_000).getBytes(UTF_8);
            for (int i = 0; i < 33; i++) {
                out.write(clauses);
            }
        }
        Child.satstream("inspect", bomb).finish().failed(2, "more clauses than the limit");
    }

    @ParameterizedTest
    @ValueSource(strings = {"_JAVA_OPTIONS", "JDK_JAVA_OPTIONS", "JAVA_TOOL_OPTIONS"})
    void aNodesOwnCollectorAndHeapAreTaken(String variable) {
        assertThat(Child.start(
                                Child.forLauncher("", Map.of(variable, "-XX:+UseG1GC -Xmx100m")),
                                List.of(
                                        Child.LAUNCHER,
                                        "inspect",
                                        file("a.cnf", "p cnf 1 1\n1 0\n").toString()))
                        .finish()
                        .ok()
                        .out())
                .contains("1 variables");
    }

    @Test
    void aJobsLimitOnAddressSpaceIsEnough() {
        assertThat(Child.start(
                                Child.forLauncher("", Map.of()),
                                List.of(
                                        "sh",
                                        "-c",
                                        "ulimit -v 4194304; exec \"$@\"",
                                        "sh",
                                        Child.LAUNCHER,
                                        "predict",
                                        "--threads",
                                        "1",
                                        file("a.cnf", "p cnf 1 1\n1 0\n").toString()))
                        .finish()
                        .ok()
                        .out())
                .contains("a.cnf: SAT");
    }

    @Test
    void zstdIsReadThoughNothingInTheTemporaryFolderCanRun() throws IOException {
        Path formula = Files.write(folder.resolve("a.cnf.zst"), Zstd.compress("p cnf 1 1\n1 0\n".getBytes(UTF_8)));
        Path scratch = Files.createDirectory(folder.resolve("scratch"));
        String unshare = Outside.tool("unshare").toString();
        assumeTrue(Child.start(List.of(unshare, "-rm", "true")).finish().code() == 0, "needs a mount namespace");

        assertThat(Child.start(
                                Child.forLauncher("-Djava.io.tmpdir=" + scratch + " -Duser.home=" + folder, Map.of()),
                                List.of(
                                        unshare,
                                        "-rm",
                                        "sh",
                                        "-c",
                                        "mount -t tmpfs -o noexec tmpfs \"$0\" && exec \"$@\"",
                                        scratch.toString(),
                                        Child.LAUNCHER,
                                        "inspect",
                                        formula.toString()))
                        .finish()
                        .ok()
                        .out())
                .contains("1 variables");
    }

    @Test
    void aTildeMeansTheHomeFolderInAConfigFileAndAVariable() {
        file("o.conf", "out = ~/made\ncount = 2\n");
        Profile.read(Samples.PROFILE).write(folder.resolve("p.json"));
        Child.with(
                        Map.of(
                                "HOME",
                                folder.toString(),
                                "SATSTREAM_CONFIG",
                                "~/o.conf",
                                "SATSTREAM_PROFILE",
                                "~/p.json:2"),
                        "generate")
                .finish()
                .ok();
        assertThat(Samples.files(folder.resolve("made"))).hasSize(2);
        assertThat(Path.of("~")).doesNotExist();
        Outcome.of("inspect ~somebody/a.cnf").failed(2, "give the full path");
    }

    @ParameterizedTest
    @ValueSource(strings = {"LANG", "LC_TIME"})
    void aNameThatIsNotAsciiIsReadUnderALocaleThatIsNotInstalled(String variable) {
        // The shell makes the name, since this JVM may be in a locale that cannot.
        file(
                "make.sh",
                "d=\"$1/$(printf 'donn\\303\\251es')\"; mkdir \"$d\"; printf 'p cnf 1 1\\n1 0\\n' >\"$d/a.cnf\"; shift; \"$@\" inspect \"$d\"; s=$?; rm -r \"$d\"; exit $s");
        Map<String, String> environment = new HashMap<>(Map.of("LC_ALL", "", "LC_CTYPE", "", "LANG", "C.UTF-8"));
        environment.put(variable, "xx_XX.UTF-8");
        assertThat(Child.start(
                                Child.forLauncher(environment),
                                List.of("sh", folder.resolve("make.sh").toString(), folder.toString(), Child.LAUNCHER))
                        .finish()
                        .ok()
                        .out())
                .contains("es/a.cnf: 1 variables");
    }

    @Test
    void theWholePipelineRunsUnderATurkishLocaleAndNamesAWrongLabel() {
        Outcome.of("benchmark 3-sat --train 4 --valid 1 --test 1 --out", folder.resolve("b"))
                .ok();
        // Any assignment satisfies it, so even an untrained model does.
        file("b/test/unsat/wrong.cnf", "p cnf 1 1\n1 -1 0\n");
        Outcome run = Child.with(
                        Map.of("JAVA_OPTS", "-Duser.language=tr -Duser.country=TR"),
                        "run --name r --port 0 --max-instances 32 --slack quiet --unsat resolution --schedule cosine --model GIN --benchmark",
                        folder.resolve("b"),
                        "--home",
                        folder.resolve("home"),
                        Samples.TINY_MODEL)
                .finish()
                .ok();
        assertThat(run.out()).containsPattern("accuracy +\\d+\\.\\d%");
        assertThat(run.err())
                .containsPattern(
                        "test/unsat/wrong.cnf of dataset '.*' is labelled UNSAT, but the model has satisfied it");
        assertThat(folder.resolve("home/runs/r/report.html")).content().contains("wrong label: test/unsat/wrong.cnf");
    }

    @ParameterizedTest
    @ValueSource(strings = {"../satstream", Child.LAUNCHER})
    void gitBashIsToldAtOnceToUseWsl(String launcher) {
        assertThat(file("uname", "#!/bin/sh\necho MINGW64_NT-10.0\n").toFile().setExecutable(true))
                .isTrue();
        Child.start(Map.of("PATH", folder + ":" + System.getenv("PATH")), List.of(launcher, "--version"))
                .finish()
                .failed(1, "needs WSL");
    }
}
