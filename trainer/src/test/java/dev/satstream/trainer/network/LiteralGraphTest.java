package dev.satstream.trainer.network;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.satstream.core.Formula;
import dev.satstream.core.Instance;
import dev.satstream.core.Label;
import dev.satstream.trainer.EngineChoice;
import dev.satstream.trainer.engine.Engine;
import dev.satstream.trainer.engine.Scope;
import java.util.List;
import org.junit.jupiter.api.Test;

class LiteralGraphTest {
    // The literal -1 is in four binary clauses and a ternary one.
    private static final Formula STAR = Formula.of(5, -1, -2, 0, -1, -3, 0, -1, -4, 0, -1, -5, 0, -1, 2, 3, 0);

    private final Engine engine = EngineChoice.VECTOR.load("cpu", 1);

    private float[] summedOnes(int undamped) {
        Model model = new Model(Architecture.LPGNN_RECURRENT.defaults(), 0);
        try (Scope scope = model.bind(engine, false).open()) {
            float[] ones = GraphBatch.ones(STAR.clauses());
            return new LiteralGraph(scope, new GraphBatch(List.of(STAR)), undamped)
                    .toLiterals(ones)
                    .matMul(scope.constant(ones, ones.length, 1))
                    .toArray();
        }
    }

    @Test
    void onlyTheBinaryClausesOfALiteralThatHasManyAreDamped() {
        assertThat(summedOnes(LiteralGraph.UNDAMPED)).containsExactly(0, 1, 1, 0, 0, 5, 1, 1, 1, 1);
        assertThat(summedOnes(1)).containsExactly(new float[] {0, 1, 1, 0, 0, 3, 1, 1, 1, 1}, within(1e-6f));
    }

    private float[] gradient(int revision, Formula formula) {
        return new Model(Architecture.LPGNN_RECURRENT.defaults(revision), 0)
                .gradient(engine, List.of(Instance.uncertified(formula, Label.SAT)), 0)
                .values();
    }

    @Test
    void theThirdRevisionDiffersFromTheSecondOnlyWhereThereIsDamping() {
        Formula ternary = Formula.of(3, 1, 2, 3, 0, 1, -2, 3, 0, 1, 2, -3, 0, 1, -2, -3, 0);

        assertThat(gradient(3, ternary)).isEqualTo(gradient(2, ternary));
        assertThat(gradient(3, STAR)).isNotEqualTo(gradient(2, STAR));
    }
}
