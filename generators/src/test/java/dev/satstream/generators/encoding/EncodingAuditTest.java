package dev.satstream.generators.encoding;

import static org.assertj.core.api.Assertions.assertThat;

import dev.satstream.core.Instance;
import dev.satstream.core.Rng;
import dev.satstream.generators.audit.Audit;
import dev.satstream.generators.audit.Verdict;
import dev.satstream.generators.family.Repeats;
import dev.satstream.generators.recipes.UniformClauses;
import dev.satstream.producer.benchmark.Benchmark;
import dev.satstream.producer.generate.FormulaStream;
import dev.satstream.producer.profile.Profile;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The audit of streams for a benchmark whose problem is known. */
class EncodingAuditTest {
    private static final List<Instance> REAL = Problem.DOMINATING_SET.formulas(20, 0);

    private static Verdict quickVerdict(Profile profile) {
        return Audit.quickVerdict(Profiles.stream(profile), Profiles.benchmark(REAL));
    }

    @Test
    void validAndNewFormulasPass() {
        Audit audit = Audit.of(Profiles.stream(Profiles.of(REAL)), Profiles.benchmark(REAL), 60);
        assertThat(audit.likeness().authenticity())
                .hasSize(2)
                .allMatch(one -> one.valid() == 1 && one.realValid() == 1);
        assertThat(audit.verdict().grade()).isNotEqualTo(Verdict.Grade.POOR);
    }

    @Test
    void damagedCopiesArePoorAndThePageSaysSoFirst() {
        Audit audit = Audit.of(
                Profiles.stream(Profile.read(Path.of("src/test/resources/fixtures/v2/recombine-1-domset.json"))),
                Profiles.benchmark(REAL),
                60);
        assertThat(audit.verdict().describe())
                .contains("poor likeness")
                .endsWith("these are not instances of your problem");
        assertThat(audit.html("a<b"))
                .containsSubsequence(
                        "a&lt;b",
                        "<b>poor</b>",
                        "not instances of your problem",
                        "<tr class=fault><td>SAT true to the encoding as read",
                        "<svg");
    }

    @Test
    void nearCopiesArePoor() {
        Benchmark real = Profiles.benchmark(Stream.of(0, 1, 2, 3, 4, 5)
                .map(seed -> Profiles.solved(UniformClauses.threeSat(30, 130, new Rng(seed))))
                .toList());
        FormulaStream stream = new Repeats(
                        real.training().stream().map(Benchmark.Entry::instance).toList(), false, Optional.empty())
                .stream();
        assertThat(Audit.quickVerdict(stream, real).consequence()).startsWith("these are near-copies");
    }

    @Test
    void aMissingLabelOrOtherSizesArePoor() {
        Profile profile = Profiles.of(REAL);
        assertThat(quickVerdict(profile.withSatShare(1)).describe())
                .contains("poor likeness", "it has no UNSAT formulas");
        assertThat(quickVerdict(profile.withVariables(80)).describe()).contains("poor likeness", "differ in variables");
    }
}
