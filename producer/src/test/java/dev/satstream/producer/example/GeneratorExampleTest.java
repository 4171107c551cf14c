package dev.satstream.producer.example;

import static org.assertj.core.api.Assertions.assertThat;

import dev.satstream.core.Split;
import dev.satstream.core.io.Dimacs;
import dev.satstream.core.io.FormulaFiles;
import dev.satstream.producer.benchmark.BenchmarkBuilder;
import dev.satstream.producer.benchmark.Recipe;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class GeneratorExampleTest {
    @Test
    void writesItsFormulas(@TempDir Path folder) {
        new BenchmarkBuilder(Recipe.SR, Recipe.Tier.EASY, 0, Map.of(Split.TRAIN, 10))
                .write(folder.resolve("in"), () -> {});
        GeneratorExample.main(new String[] {
            folder.resolve("in").toString(), folder.resolve("out").toString()
        });
        assertThat(FormulaFiles.find(folder.resolve("out")))
                .hasSize(10)
                .allMatch(file -> Dimacs.read(file, warning -> {}).variables() == 2000);
    }
}
