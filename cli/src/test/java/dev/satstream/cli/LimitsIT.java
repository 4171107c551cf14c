package dev.satstream.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.satstream.core.Formula;
import dev.satstream.core.Rng;
import dev.satstream.core.io.AtomicFiles;
import dev.satstream.core.io.Dimacs;
import dev.satstream.local.LocalCluster;
import dev.satstream.pipeline.experiments.GeneratorSpeed;
import dev.satstream.producer.generate.FormulaStream;
import dev.satstream.producer.generate.GeneratorSettings;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Commands whose solver or disk runs out in the middle of the work. */
class LimitsIT {
    @TempDir
    Path folder;

    /** Labelled formulas that are far beyond Sat4j. */
    private Path tooHard() {
        for (String place : List.of("train/sat", "train/unsat", "test/sat", "test/unsat")) {
            FormulaStream stream = FormulaStream.of(
                    GeneratorSpeed.threeSat(700).withSatShare(1), GeneratorSettings.DEFAULT, place.hashCode());
            Formula planted = stream.get(0).formula();
            Rng rng = new Rng(place.hashCode());
            Path file = folder.resolve("hard/" + place + "/1.cnf");
            AtomicFiles.write(file, "");
            // Random signs undo the planting.
            Dimacs.write(
                    Formula.of(
                            700,
                            IntStream.of(planted.terminated())
                                    .map(literal -> rng.nextBoolean() ? literal : -literal)
                                    .toArray()),
                    file);
        }
        return folder.resolve("hard");
    }

    @Test
    void publishingGoesOnWithoutTheModelsAndCoresThatTakeTooLong() {
        Outcome published = Broker.shared()
                .run("publish --dataset too-hard --solve-time 50ms --core-time 200ms", tooHard())
                .ok();

        assertThat(published.err()).contains("0 of 2 UNSAT formulas have a core", "4 were too hard for a quick check");
    }

    @Test
    void labellingLeavesOutWhatIsPastItsConflicts() {
        Outcome labelled = Outcome.of("label --max-conflicts 100 --out", folder.resolve("out"), tooHard());

        assertThat(labelled.err()).contains("gave up on 4 of 4");
    }

    @Test
    void anAuditCapsItsConflicts() {
        Path benchmark = tooHard();
        Outcome.of("profile --solve-time 50ms --out", folder.resolve("p.json"), benchmark)
                .ok();

        assertThat(Outcome.of(
                                "audit --count 20 --solve-time 50ms --out",
                                folder.resolve("audit.html"),
                                "--profile",
                                folder.resolve("p.json"),
                                "--benchmark",
                                benchmark)
                        .ok()
                        .out())
                .contains("conflicts");
    }

    /** A limit on the size of a file stands in for a full disk, which only root can stage. */
    @Test
    void aBrokerThatCannotWriteSaysSoAndLosesNothing() {
        Path home = folder.resolve("home");
        String produce = "produce --topic big --partitions 1 --variables 20000 --sat-share 1 --count 100 --profile "
                + Samples.PROFILE + " --home " + home;
        try (Child cluster = Child.start(
                Child.forLauncher(Map.of()),
                Stream.concat(
                                Stream.of("bash", "-c", "ulimit -f 12288; exec \"$@\"", "-", Child.LAUNCHER),
                                Outcome.flatten("cluster --kafka-port 0 --registry-port 0 --home", home))
                        .toList())) {
            cluster.awaitOutput("ready");
            try (Child unused = Child.satstream(produce)) {
                cluster.finish().failed(1, "cannot write to " + home, "the disk ");
            }
        }
        try (LocalCluster unused = new LocalCluster(home, 0, 0)) {
            Outcome.of(produce).ok();
            assertThat(Outcome.with(Map.of("SATSTREAM_HOME", home.toString()), "verify --topic big")
                            .ok()
                            .out())
                    .contains("100 of 100");
        }
    }
}
