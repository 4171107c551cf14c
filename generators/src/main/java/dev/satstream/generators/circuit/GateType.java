package dev.satstream.generators.circuit;

import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/** The function of a gate, and its clauses. AND and OR have any width, and any other function up to six inputs. Immutable. */
final class GateType {
    /** How the function is given. */
    enum Kind {
        AND,
        OR,
        TABLE
    }

    static final GateType AND2 = new GateType(Kind.AND, 2, 0);
    static final GateType XOR = of(2, TruthTable.of(1) ^ TruthTable.of(2));

    final Kind kind;
    final int arity;
    /** Only if it {@link #isNarrow}. */
    final long table;
    /** The inputs count from 1, and the output follows them. It is each clause's first literal. */
    final int[][] clauses;

    private GateType(Kind kind, int arity, long given) {
        this.kind = kind;
        this.arity = arity;
        int output = arity + 1;
        if (kind == Kind.TABLE) {
            table = given;
            clauses = Stream.of(-output, output)
                    .flatMap(head -> TruthTable.cubes(head > 0 ? given : ~given).stream()
                            .map(cube -> clause(head, cube.stream().mapToInt(literal -> -literal))))
                    .toArray(int[][]::new);
        } else {
            int sign = kind == Kind.AND ? 1 : -1;
            table = junction(kind, arity);
            clauses = Stream.concat(
                            IntStream.rangeClosed(1, arity).mapToObj(input -> new int[] {-sign * output, sign * input}),
                            Stream.of(clause(
                                    sign * output,
                                    IntStream.rangeClosed(1, arity).map(input -> -sign * input))))
                    .toArray(int[][]::new);
        }
    }

    private static int[] clause(int head, IntStream rest) {
        return IntStream.concat(IntStream.of(head), rest).toArray();
    }

    private static long junction(Kind kind, int arity) {
        LongStream inputs = IntStream.rangeClosed(1, Math.min(arity, TruthTable.MAX_VARIABLES))
                .mapToLong(TruthTable::of);
        return kind == Kind.AND ? inputs.reduce(-1, (a, b) -> a & b) : inputs.reduce(0, (a, b) -> a | b);
    }

    static GateType and(int arity) {
        return arity == 2 ? AND2 : new GateType(Kind.AND, arity, 0);
    }

    static GateType or(int arity) {
        return new GateType(Kind.OR, arity, 0);
    }

    static GateType of(int arity, long table) {
        if (table == junction(Kind.AND, arity)) {
            return and(arity);
        }
        return table == junction(Kind.OR, arity) ? or(arity) : new GateType(Kind.TABLE, arity, table);
    }

    /** Whether a truth table can hold it. */
    boolean isNarrow() {
        return arity <= TruthTable.MAX_VARIABLES;
    }

    /** Whether it is the XOR of one input and some function of the others. Its clauses then define that input just as well. */
    boolean isReversible() {
        return isNarrow() && IntStream.rangeClosed(1, arity).anyMatch(input -> TruthTable.isLinearIn(table, input));
    }

    boolean isXor() {
        return kind == Kind.TABLE
                && IntStream.rangeClosed(1, arity).allMatch(input -> TruthTable.isLinearIn(table, input));
    }

    /** Whether one input chooses between the other two. */
    boolean isIfThenElse() {
        return arity == 3
                && clauses.length == 4
                && !isReversible()
                && Stream.of(clauses).allMatch(clause -> clause.length == 3);
    }

    /** As its user would call it. */
    String describe() {
        if (arity == 1) {
            return "NOT or buffer";
        }
        return isIfThenElse()
                ? "if-then-else"
                : (kind != Kind.TABLE ? kind.name() : isXor() ? "XOR" : "other") + " of " + arity;
    }
}
