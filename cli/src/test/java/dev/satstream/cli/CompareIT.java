package dev.satstream.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.satstream.core.io.TextFiles;
import dev.satstream.local.LocalCluster;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CompareIT {
    @TempDir
    Path folder;

    @Test
    void trainsEveryArmEquallyWritesItsFilesAndResumes() throws IOException {
        Outcome.of("benchmark k-clique --train 20 --valid 2 --test 5 --out", folder.resolve("cliques"))
                .ok();
        Function<String, Outcome> compare = options -> Outcome.of(
                "compare --model lpgnn --width 8 --depth 2 --formulas 64 " + options + " --benchmark",
                folder.resolve("cliques"),
                "--home",
                folder.resolve("home"),
                "--out",
                folder.resolve("out"));
        compare.apply("--real 41").failed(2, "from 2 to the 40 of the train split");
        compare.apply("--patience 2").failed(2, "equally many formulas");

        Outcome first = compare.apply("--real 10 --seeds 2").ok();
        assertThat(first.err())
                .contains("generator: encoding", "curves: http://", "real-10", "both-10", "whole-40", "seed1");
        assertThat(first.out())
                .contains("64 formulas", "mean of 2 seeds", "accuracy, stream against real: inconclusive");
        Map<String, String> files = new HashMap<>();
        try (Stream<Path> written = Files.list(folder.resolve("out"))) {
            written.forEach(file -> files.put(file.toString().replaceAll(".*\\.", ""), TextFiles.read(file)));
        }
        assertThat(first.out()).startsWith(files.get("txt"));
        assertThat(files.get("csv"))
                .contains("\"stream\",10,\"accuracy\"", "\"whole\",40,\"solved\"", "synthetic accuracy");
        assertThat(files.get("tex")).startsWith("\\begin{tabular}").contains("accuracy, \\%", "both & 10 & ");
        assertThat(files.get("svg")).contains("<circle", "whole", "chance", "lpgnn of width 8", "inconclusive");

        Outcome again = compare.apply("--real 10 --seeds 2").ok();
        assertThat(again.out()).isEqualTo(first.out());
        assertThat(again.err()).doesNotContain("training cliques");

        try (LocalCluster unused = new LocalCluster(folder.resolve("home"), 0, 0)) {
            assertThat(compare.apply("--real 10 --seeds 2 --arms stream,whole")
                            .ok()
                            .out())
                    .contains("accuracy, stream against whole: ");
        }
        assertThat(folder.resolve("out").toFile().list()).hasSize(8).allMatch(name -> name.contains("-lpgnn-"));
    }
}
