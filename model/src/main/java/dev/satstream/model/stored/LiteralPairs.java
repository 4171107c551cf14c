package dev.satstream.model.stored;

import dev.satstream.model.tensor.Tensor;
import java.util.List;

/** A row for each literal, and for each variable the sum and the difference of its two literals' rows. */
record LiteralPairs(Tensor rows, Tensor sum, Tensor difference) {
    static LiteralPairs of(Tensor rows) {
        List<Tensor> both = rows.scope().sumAndDifferenceOfHalves(rows);
        return new LiteralPairs(rows, both.get(0), both.get(1));
    }
}
