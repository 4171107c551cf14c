package dev.satstream.model.graph;

import static org.assertj.core.api.Assertions.assertThat;

import dev.satstream.core.Formula;
import java.util.List;
import org.junit.jupiter.api.Test;

class GraphBatchTest {
    @Test
    void eachFormulaGetsTheFirstColumnThatViolatesTheFewestOfItsClauses() {
        GraphBatch batch = new GraphBatch(List.of(Formula.of(2, 1, 0, -1, -2, 0), Formula.of(1, -1, 0)));
        // Three assignments for each of the three variables.
        float[] logits = {-1, 2, 3, 4, 5, -6, 7, -8, -9};

        assertThat(batch.bestAssignment(0, logits)).containsExactly(3, -6);
        assertThat(batch.bestAssignment(1, logits)).containsExactly(-8);
    }
}
