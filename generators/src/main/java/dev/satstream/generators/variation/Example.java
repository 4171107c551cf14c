package dev.satstream.generators.variation;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.satstream.core.Assignment;
import dev.satstream.core.BadInputException;
import dev.satstream.core.CompactFormula;
import dev.satstream.core.Formula;
import dev.satstream.generators.parents.PackedInts;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A train formula over the variables that occur, with no clause twice and no variable twice in a clause.
 *
 * @param witness null if it is UNSAT, or the solver has found no model
 */
public record Example(Formula formula, @Nullable Assignment witness) {

    /** The most literals that one of them has. */
    public static int largest(List<Example> examples) {
        return examples.stream()
                .mapToInt(example -> example.formula.literals())
                .max()
                .orElse(0);
    }

    /** The witness is checked, so that no damage to the file can give a wrong label. */
    static Example read(JsonNode json) {
        Formula formula = PackedInts.clauses(json, "clauses");
        Assignment witness = json.has("witness") ? PackedInts.assignment(json, "witness", formula.variables()) : null;
        BadInputException.require(
                CompactFormula.cleaned(formula).equals(formula) && (witness == null || formula.violated(witness) == 0),
                "one of its formulas is damaged");
        return new Example(formula, witness);
    }

    ObjectNode json() {
        ObjectNode json = JsonNodeFactory.instance
                .objectNode()
                .put("variables", formula.variables())
                .put("clauses", PackedInts.pack(formula));
        return witness == null ? json : json.put("witness", PackedInts.pack(witness));
    }
}
