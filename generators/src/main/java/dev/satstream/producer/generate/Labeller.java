package dev.satstream.producer.generate;

import dev.satstream.core.Formula;
import dev.satstream.core.Instance;
import dev.satstream.core.Label;
import java.util.function.Supplier;

/** What labels a stream's formulas when nothing is planted in them. Thread-safe. */
public interface Labeller {
    /** Its name and settings, as provenance records them. */
    String describe();

    /** One of the candidates with its certificate, of the wanted label if one comes up. It may depend on nothing but the arguments. */
    Instance label(Label wanted, Supplier<Formula> candidates);

    /** The same, with a planted formula that it may give if it can label no candidate. */
    default Instance label(Label wanted, Supplier<Formula> candidates, Supplier<Instance> planted) {
        return label(wanted, candidates);
    }
}
