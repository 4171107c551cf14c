package dev.satstream.generators.encoding;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.satstream.core.BadInputException;
import dev.satstream.core.BadSettingException;
import dev.satstream.core.Formula;
import dev.satstream.core.Label;
import dev.satstream.core.io.AtomicFiles;
import dev.satstream.core.io.TextFiles;
import dev.satstream.producer.generate.FormulaStream;
import dev.satstream.producer.profile.Profile;
import java.nio.file.Path;
import java.util.stream.LongStream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class EncodingPartTest {
    private static Profile colouring;

    @TempDir
    Path folder;

    // Not in the class's initializer, which the profiler's threads would wait for.
    @BeforeAll
    static void profile() {
        colouring = Profiles.of(Problem.COLOURING_BY_VERTEX.formulas(20, 0));
    }

    @Test
    void aFormulaDependsOnItsIndexAloneAndTheFileGivesTheSame() {
        colouring.write(folder.resolve("p.json"));
        Profile read = Profile.read(folder.resolve("p.json"));
        FormulaStream stream = Profiles.stream(read);

        assertThat(read.id()).isEqualTo(colouring.id());
        assertThat(LongStream.range(0, 60).parallel().mapToObj(stream::get).toList())
                .isEqualTo(Profiles.certified(colouring, 60));
    }

    @Test
    void grownFormulasAreNearTheirThresholdAndPastTheLimitOnlySatOnesAreMade() {
        Profile large = colouring.withVariables(30_000);
        assertThatThrownBy(() -> Profiles.stream(large))
                .isInstanceOf(BadSettingException.class)
                .hasMessageMatching(
                        "UNSAT formulas of this encoding can be proved up to about [\\d,]{3,5} variables.*SAT share of 1");

        Formula formula = Profiles.certified(large.withSatShare(1), 1).get(0).formula();
        assertThat(formula.variables()).isEqualTo(30_000);
        // Random graphs stop being 3-colourable at about 2.35 edges a vertex.
        assertThat((formula.clauses() - 40_000) / 30_000.0).isBetween(2.1, 2.6);
    }

    @Test
    void aSolverIsPreferredOnlyWherePlantingIsTooEasyAndSolvingIsCheap() {
        Profile ordered = Profiles.of(Problem.ORDER_COLOURING.formulas(20, 0));
        ordered.write(folder.resolve("p.json"));
        assertThat(Profiles.stream(Profile.read(folder.resolve("p.json"))).prefersSolver())
                .isTrue();
        assertThat(Profiles.stream(ordered.withSatShare(1).withVariables(900)).prefersSolver())
                .isFalse();
    }

    @Test
    void sizesThatTheEncodingCannotHaveAreRefused() {
        assertThatThrownBy(() -> colouring.withVariables(10)).hasMessageContaining("have at least");
        assertThatThrownBy(() -> colouring.withVariables(30_000_000)).hasMessageContaining("clauses, and the limit is");
    }

    @Test
    void aBenchmarkOfOneLabelCanGiveBoth() {
        Profile profile = Profiles.of(Problem.CLIQUE.formulas(20, 0).stream()
                .filter(one -> one.label() == Label.SAT)
                .toList());
        assertThat(Profiles.stream(profile).prefersSolver()).isFalse();
        assertThat(Profiles.certified(profile.withSatShare(0.5), 20))
                .allMatch(one -> Problem.CLIQUE.isInstance(new Cnf(one.formula())))
                .filteredOn(one -> one.label() == Label.UNSAT)
                .hasSize(10);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "\"array\":0|\"array\":7|refers to an array",
                "\"relation\":0|\"relation\":3|relation",
                "\"view\":\"TUPLES\"|\"view\":\"other\"|entry 1 of 'data_rules'",
                "\"diagonal\":false|\"diagonal\":null|entry 1 of 'rules' has a null",
                "\"tuples\":\\[|\"tuples\":[-|a size does not fit",
                "\"laws\"|\"rules of law\"|'laws' is missing"
            })
    void damageToTheFileIsNamed(String before, String after, String message) {
        Path file = folder.resolve("p.json");
        colouring.write(file);
        AtomicFiles.write(file, TextFiles.read(file).replaceFirst(before, after));
        assertThatThrownBy(() -> Profile.read(file))
                .isInstanceOf(BadInputException.class)
                .hasMessageContaining(message);
    }
}
