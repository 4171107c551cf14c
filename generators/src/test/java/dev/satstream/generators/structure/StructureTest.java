package dev.satstream.generators.structure;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.satstream.core.Formula;
import dev.satstream.core.Rng;
import dev.satstream.generators.recipes.UniformClauses;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class StructureTest {
    @Test
    void twoTrianglesAreTwoCommunities() {
        VariableGraph graph = VariableGraph.of(Formula.of(6, 1, 3, -5, 0, 2, -4, 6, 0));
        Communities communities = new Communities(graph);
        assertThat(IntStream.range(0, 6).map(communities::of)).containsExactly(0, 1, 0, 1, 0, 1);
        assertThat(communities.modularity()).isCloseTo(0.5, within(1e-9));
        assertThat(graph.clustering()).isEqualTo(1);
        assertThat(VariableGraph.of(Formula.of(3, 1, 2, 0, 2, 3, 0)).clustering())
                .isZero();
    }

    @Test
    void theHashSeesThroughRenumberingButNotThroughAChange() {
        Formula formula = UniformClauses.threeSat(20, 80, new Rng(0));
        int[] literals = IntStream.of(formula.terminated())
                .map(literal ->
                        Integer.signum(literal) * (Math.abs(literal) % 2 == 0 ? -1 : 1) * (21 - Math.abs(literal)))
                .toArray();
        assertThat(Colors.hash(Formula.of(20, literals))).isEqualTo(Colors.hash(formula));
        literals[0] *= -1;
        assertThat(Colors.hash(Formula.of(20, literals))).isNotEqualTo(Colors.hash(formula));
    }
}
