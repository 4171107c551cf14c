package dev.satstream.generators.circuit;

import dev.satstream.core.BadInputException;
import java.util.Comparator;
import java.util.List;
import java.util.function.Predicate;
import java.util.function.ToIntFunction;

/**
 * How a benchmark's encoder writes a miter.
 *
 * @param gates those of the two sides
 * @param comparator those that compare their outputs
 * @param oneClause whether the OR of the outputs' XORs is a clause. If not, it is a gate, and a unit asserts it.
 * @param sharesGates whether a gate that both sides have is written once, as after structural hashing
 * @param constant whether there is a variable for the constant, which only its unit clause has
 * @param falseAtZero whether each gate has the polarity that makes it false when all inputs are, as ABC writes it
 */
record Style(
        Gates gates,
        Gates comparator,
        boolean oneClause,
        boolean sharesGates,
        Numbering numbering,
        boolean constant,
        boolean falseAtZero) {
    /** Tseitin's encoding of AND gates, with an XOR gate for each output. */
    static final Style PLAIN = new Style(
            new Gates(2, false, false, false, 0),
            new Gates(2, false, true, false, 0),
            true,
            false,
            Numbering.INPUTS_FIRST,
            false,
            false);

    /**
     * The gates that may be written.
     *
     * @param width the most inputs of an AND
     * @param or whether there are OR gates too, or only ANDs that are read negated
     * @param tableWidth the most inputs of a gate that has any function; 0 if there are no such
     */
    record Gates(int width, boolean or, boolean xor, boolean ifThenElse, int tableWidth) {
        // Rarer gates are an exception, and not the encoder's style.
        private static final double LEAST_SHARE = 0.02;

        Gates {
            BadInputException.require(
                    width >= 2 && (tableWidth == 0 || (tableWidth >= 3 && tableWidth <= TruthTable.MAX_VARIABLES)),
                    "a width of gates is out of range");
        }

        static Gates of(List<GateType> all) {
            int least = (int) (LEAST_SHARE * all.size());
            // The width that a fair share of the gates of this kind reach.
            ToIntFunction<Predicate<GateType>> width = kind -> all.stream()
                    .filter(kind)
                    .map(type -> type.arity)
                    .sorted(Comparator.reverseOrder())
                    .skip(least)
                    .findFirst()
                    .orElse(0);
            return new Gates(
                    Math.max(2, width.applyAsInt(type -> type.kind != GateType.Kind.TABLE)),
                    width.applyAsInt(type -> type.kind == GateType.Kind.OR) > 0,
                    width.applyAsInt(GateType::isXor) > 0,
                    width.applyAsInt(GateType::isIfThenElse) > 0,
                    width.applyAsInt(type -> type.kind == GateType.Kind.TABLE
                            && type.arity > 2
                            && !type.isXor()
                            && !type.isIfThenElse()));
        }
    }

    CircuitWriter writer() {
        return new CircuitWriter(numbering, constant, falseAtZero);
    }

    static Style of(List<Miter> miters) {
        CircuitWriter writer =
                CircuitWriter.like(miters.stream().map(Miter::found).toList());
        return new Style(
                Gates.of(miters.stream()
                        .flatMap(miter -> miter.sides().stream())
                        .flatMap(Circuit::gates)
                        .toList()),
                Gates.of(miters.stream()
                        .flatMap(miter -> miter.comparator().stream())
                        .toList()),
                miters.stream()
                        .flatMap(miter -> miter.found().assertions().stream())
                        .anyMatch(clause -> clause.length > 1),
                2 * miters.stream().filter(Miter::sharesGates).count() > miters.size(),
                writer.numbering(),
                writer.constant(),
                writer.falseAtZero());
    }
}
