package dev.satstream.producer.generate;

import dev.satstream.core.Assignment;
import dev.satstream.core.Instance;
import java.util.List;

/** The paper's Algorithm 1: draw the witness first, then clauses that it satisfies with the wanted slack. */
final class PlantedConstruction implements Construction {
    @Override
    public Instance generate(FormulaBuilder builder, GeneratorSettings settings) {
        Assignment witness = Assignment.random(builder.shape.variables(), builder.rng);
        return Instance.satisfiedBy(builder.fillPlanted(List.of(), witness, settings.slack()), witness);
    }
}
