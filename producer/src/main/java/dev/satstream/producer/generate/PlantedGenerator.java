package dev.satstream.producer.generate;

import dev.satstream.core.Assignment;
import dev.satstream.core.Instance;
import java.util.List;

/** The paper's Algorithm 1: draw the witness first, then clauses that it satisfies with the wanted slack. */
final class PlantedGenerator implements Generator {
    @Override
    public Instance generate(Draft draft, GeneratorSettings settings) {
        Assignment witness = Assignment.random(draft.shape.variables(), draft.rng);
        return Instance.satisfiedBy(draft.fillPlanted(List.of(), witness, settings.slack()), witness);
    }
}
