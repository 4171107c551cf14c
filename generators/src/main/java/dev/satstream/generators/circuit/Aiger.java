package dev.satstream.generators.circuit;

import static java.util.Objects.requireNonNull;

import dev.satstream.core.BadInputException;
import dev.satstream.core.Formula;
import dev.satstream.core.io.TextFiles;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntUnaryOperator;
import java.util.function.ObjIntConsumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Reads a design in the AIGER format (Biere), as text or binary, up to version 1.9. For a miter, a latch becomes an input, and its next state an
 * output. Bad states, constraints, justice and fairness properties become outputs too. Memory follows what the file holds, and
 * never what its header says.
 */
final class Aiger {
    private static final int HEADER_FIELDS = 9;
    private static final int MAX_LINE = 256;
    private static final int MAX_DELTA_BYTES = 5;

    /** The fanins of an AND, and where the file has them. */
    private record And(int left, int right, String place) {}

    private final InputStream in;
    private final String name;
    private long offset;
    private long line;
    private boolean isBinary;
    private long maxVariable;
    // In a binary file, the variables up to this one are inputs without being listed.
    private long implicitInputs;
    private final Set<Integer> inputs = new HashSet<>();
    private final Map<Integer, And> ands = new HashMap<>();
    // By literal, where it was first asked for.
    private final Map<Integer, String> outputs = new LinkedHashMap<>();

    // For each latch its own literal, its next state and its reset value.
    private final List<int[]> latches = new ArrayList<>();
    private int[] bad = {};
    private int[] constraints = {};

    private Aiger(InputStream in, String name) {
        this.in = in;
        this.name = name;
    }

    /** The gates that the outputs depend on, with constants folded; empty if there are none. Messages call the file by the name. */
    static Optional<Circuit> read(Path file, String name) {
        return parse(file, name).circuit();
    }

    /** The design with its latches, for model checking. As in the format's first version, the outputs are the bad states if it names none. */
    static Design readSequential(Path file, String name) {
        return parse(file, name).design();
    }

    private static Aiger parse(Path file, String name) {
        try (InputStream in = new BufferedInputStream(TextFiles.unwrap(TextFiles.open(file)))) {
            Aiger aiger = new Aiger(in, name);
            aiger.parse();
            return aiger;
        } catch (IOException e) {
            throw TextFiles.unreadable(name, e);
        }
    }

    private void parse() throws IOException {
        String[] words = words("the header");
        require(
                !words[0].equals("aig2"),
                "this is ABC's own compact form, and not AIGER; write it with write_aiger, without -c");
        isBinary = words[0].equals("aig");
        require(isBinary || words[0].equals("aag"), "expected an AIGER header, which begins with 'aig' or 'aag'");
        long[] counts = Arrays.copyOf(
                numbers(Arrays.copyOfRange(words, 1, words.length), 5, HEADER_FIELDS, "the header"), HEADER_FIELDS);
        maxVariable = counts[0];
        require(
                maxVariable <= Formula.MAX_VARIABLES,
                "the header has " + maxVariable + " variables, and the limit is " + Formula.MAX_VARIABLES);
        long defined = counts[1] + counts[2] + counts[4];
        require(
                isBinary ? defined == maxVariable : defined <= maxVariable,
                "the header has " + maxVariable + " variables, but " + defined + " inputs, latches and gates");
        implicitInputs = isBinary ? counts[1] + counts[2] : 0;
        for (long i = 0; !isBinary && i < counts[1]; i++) {
            inputs.add(define(next(1, 1, "an input")[0]));
        }
        for (long i = 0; i < counts[2]; i++) {
            long[] latch = isBinary ? next(1, 2, "a latch") : next(2, 3, "a latch");
            if (!isBinary) {
                inputs.add(define(latch[0]));
            }
            int own = isBinary ? (int) (2 * (counts[1] + i + 1)) : (int) latch[0];
            int next = isBinary ? 0 : 1;
            long reset = latch.length > next + 1 ? latch[next + 1] : 0;
            require(reset <= 1 || reset == own, "a latch must start at 0, at 1, or at its own literal for any value");
            outputs.putIfAbsent(literal(latch[next]), place());
            latches.add(new int[] {own, (int) latch[next], (int) reset});
        }
        int[] plain = parseOutputs(counts[3]);
        bad = counts[5] == 0 ? plain : parseOutputs(counts[5]);
        constraints = parseOutputs(counts[6]);
        long justice = 0;
        for (long i = 0; i < counts[7]; i++) {
            justice += next(1, 1, "the size of a justice property")[0];
        }
        parseOutputs(justice + counts[8]);
        for (long i = 0; i < counts[4]; i++) {
            long[] and = isBinary ? binaryAnd(2 * (implicitInputs + i + 1)) : next(3, 3, "an AND gate");
            ands.put(define(and[0]), new And(literal(and[1]), literal(and[2]), place()));
        }
    }

    private int[] parseOutputs(long count) throws IOException {
        IntStream.Builder literals = IntStream.builder();
        for (long i = 0; i < count; i++) {
            int literal = literal(next(1, 1, "an output")[0]);
            outputs.putIfAbsent(literal, place());
            literals.add(literal);
        }
        return literals.build().toArray();
    }

    private long[] binaryAnd(long gate) throws IOException {
        line = 0;
        long left = gate - delta();
        long right = left - delta();
        require(left < gate && right >= 0, "AND gate " + gate + " reads a literal that does not come before it");
        return new long[] {gate, left, right};
    }

    private long delta() throws IOException {
        long value = 0;
        for (int i = 0; i < MAX_DELTA_BYTES; i++) {
            int next = in.read();
            require(next >= 0, "the file ends inside its AND gates");
            offset++;
            value |= (long) (next & 0x7F) << (7 * i);
            if (next < 0x80) {
                return value;
            }
        }
        throw broken(place(), "a number of an AND gate is too long");
    }

    private long[] next(int least, int most, String what) throws IOException {
        return numbers(words(what), least, most, what);
    }

    /** Of the next line that has any. */
    private String[] words(String what) throws IOException {
        StringBuilder text = new StringBuilder();
        for (int next = 0; text.toString().isBlank(); ) {
            line++;
            require(next >= 0, "the file ends where " + what + " should be");
            for (text.setLength(0); (next = in.read()) >= 0 && next != '\n'; offset++) {
                require(
                        text.append((char) next).length() <= MAX_LINE,
                        "expected " + what + ", but the line is too long");
            }
            offset++;
        }
        return text.toString().strip().split("\\s+");
    }

    private long[] numbers(String[] words, int least, int most, String what) {
        require(
                words.length >= least
                        && words.length <= most
                        && Stream.of(words).allMatch(word -> word.matches("\\d{1,10}")),
                "expected " + what + ", as " + (least == most ? "" + least : least + " to " + most)
                        + (most == 1 ? " number" : " numbers"));
        return Stream.of(words).mapToLong(Long::parseLong).toArray();
    }

    private int literal(long literal) {
        require(
                literal / 2 <= maxVariable,
                "literal " + literal + " is outside the header's " + maxVariable + " variables");
        return (int) literal;
    }

    /** Returns the variable. */
    private int define(long literal) {
        int variable = literal(literal) / 2;
        require(
                literal % 2 == 0 && variable > 0,
                "literal " + literal + " is negated or constant, so it cannot be defined");
        require(!inputs.contains(variable) && !ands.containsKey(variable), "literal " + literal + " is defined twice");
        return variable;
    }

    private Optional<Circuit> circuit() {
        Aig aig = new Aig();
        Map<Integer, Integer> nodes = new HashMap<>(Map.of(0, -Aig.TRUE));
        Circuit circuit = aig.circuit(outputs.entrySet().stream()
                .mapToInt(output -> build(output.getKey() / 2, output.getValue(), aig, nodes))
                .toArray());
        return circuit.outputs.length > 0 ? Optional.of(circuit) : Optional.empty();
    }

    private Design design() {
        Aig aig = new Aig();
        Map<Integer, Integer> nodes = new HashMap<>(Map.of(0, -Aig.TRUE));
        IntUnaryOperator image = literal ->
                (literal % 2 == 0 ? 1 : -1) * build(literal / 2, outputs.getOrDefault(literal, ""), aig, nodes);
        int[] states = latches.stream()
                .flatMapToInt(latch -> IntStream.of(
                        image.applyAsInt(latch[0]), image.applyAsInt(latch[1]), latch[2] > 1 ? 0 : 2 * latch[2] - 1))
                .toArray();
        int[] badStates = IntStream.of(bad).map(image).toArray();
        int[] assumed = IntStream.of(constraints).map(image).toArray();
        return new Design(
                IntStream.rangeClosed(0, aig.size())
                        .flatMap(node -> IntStream.of(aig.left(node), aig.right(node)))
                        .toArray(),
                states,
                badStates,
                assumed);
    }

    /** A text file may list its gates in any order. The search keeps its own stack, since a design can be very deep. */
    private int build(int root, String rootPlace, Aig aig, Map<Integer, Integer> nodes) {
        Deque<Integer> path = new ArrayDeque<>();
        Set<Integer> onPath = new HashSet<>();
        ObjIntConsumer<String> enter = (place, variable) -> {
            if (ands.containsKey(variable)) {
                if (!onPath.add(variable)) {
                    throw broken(place, "AND gate " + 2 * variable + " depends on itself");
                }
                path.push(variable);
            } else if (variable <= implicitInputs || inputs.contains(variable)) {
                nodes.put(variable, aig.addInput());
            } else {
                throw broken(place, "literal " + 2 * variable + " is used, but never defined");
            }
        };
        if (!nodes.containsKey(root)) {
            enter.accept(rootPlace, root);
        }
        while (!path.isEmpty()) {
            And and = requireNonNull(ands.get(path.peek()));
            Integer left = nodes.get(and.left / 2);
            Integer right = nodes.get(and.right / 2);
            if (left == null || right == null) {
                enter.accept(and.place, (left == null ? and.left : and.right) / 2);
            } else {
                nodes.put(path.pop(), aig.and(and.left % 2 == 0 ? left : -left, and.right % 2 == 0 ? right : -right));
            }
        }
        return requireNonNull(nodes.get(root));
    }

    private String place() {
        return line > 0 ? ":" + line : ", byte " + offset;
    }

    private void require(boolean condition, String problem) {
        if (!condition) {
            throw broken(place(), problem);
        }
    }

    private BadInputException broken(String place, String problem) {
        return new BadInputException(name + place + ": " + problem);
    }
}
