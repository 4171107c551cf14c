package dev.satstream.generators.circuit;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.satstream.core.BadInputException;
import dev.satstream.generators.parents.PackedInts;
import dev.satstream.producer.profile.JsonFields;
import dev.satstream.producer.profile.RecordForms;
import java.nio.IntBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * How a profile stores a {@link CircuitFamily}. A circuit's gates are packed: for each its kind, its arity, the halves of any table,
 * and its fanins.
 */
final class CircuitJson {
    private static final RecordForms FORMS = new RecordForms(Map.of(
            Style.class, "gates comparator one_clause shares_gates numbering constant false_at_zero",
            Style.Gates.class, "width or xor if_then_else table_width",
            Effort.class, "rewriting bugs"));

    private CircuitJson() {}

    static void write(CircuitFamily family, ObjectNode json) {
        json.set("style", FORMS.write(family.style()));
        json.set("effort", FORMS.write(family.effort()));
        json.put("variables", family.variables());
        ArrayNode circuits = json.putArray("circuits");
        family.sources().forEach(source -> circuits.add(JsonFields.oneLine(json(source.circuit))));
    }

    private static ObjectNode json(Circuit circuit) {
        IntStream.Builder gates = IntStream.builder();
        for (int gate = circuit.inputs() + 1; gate <= circuit.size(); gate++) {
            GateType type = circuit.type(gate);
            gates.add(type.kind.ordinal()).add(type.arity);
            if (type.kind == GateType.Kind.TABLE) {
                gates.add((int) (type.table >> 32)).add((int) type.table);
            }
            for (int place = 0; place < type.arity; place++) {
                gates.add(circuit.fanin(gate, place));
            }
        }
        return JsonNodeFactory.instance
                .objectNode()
                .put("inputs", circuit.inputs())
                .put("gates", PackedInts.pack(gates.build()))
                .put("outputs", PackedInts.pack(IntStream.of(circuit.outputs)));
    }

    static CircuitFamily read(JsonNode json) {
        List<Source> sources = new ArrayList<>();
        for (JsonNode circuit : JsonFields.list(json, "circuits")) {
            sources.add(new Source(circuit(circuit, "circuit " + (sources.size() + 1) + " is damaged")));
        }
        return new CircuitFamily(
                sources,
                FORMS.read(json.path("style"), Style.class, "'style'"),
                FORMS.read(json.path("effort"), Effort.class, "'effort'"),
                JsonFields.integer(json.path("variables"), "variables"));
    }

    /** Any circuit that passes gives right labels, since the proofs and witnesses are made from its gates as they are. */
    private static Circuit circuit(JsonNode json, String damaged) {
        IntBuffer packed = IntBuffer.wrap(PackedInts.unpack(json, "gates"));
        int inputs = JsonFields.integer(json.path("inputs"), "inputs");
        BadInputException.require(inputs > 0 && inputs < packed.remaining(), damaged);
        Circuit circuit = new Circuit(packed.remaining() / 4);
        IntStream.range(0, inputs).forEach(input -> circuit.addInput());
        Map<List<Long>, GateType> types = new HashMap<>();
        while (packed.hasRemaining()) {
            BadInputException.require(packed.remaining() > 2, damaged);
            int kind = packed.get();
            int arity = packed.get();
            boolean isTable = kind == GateType.Kind.TABLE.ordinal();
            BadInputException.require(
                    kind >= 0
                            && kind < GateType.Kind.values().length
                            && arity > 0
                            && arity <= packed.remaining() - (isTable ? 2 : 0),
                    damaged);
            long table = isTable ? (long) packed.get() << 32 | (packed.get() & 0xFFFFFFFFL) : 0;
            int[] fanins = new int[arity];
            packed.get(fanins);
            BadInputException.require(
                    areSignals(fanins, 0, circuit)
                            && (!isTable
                                    || (arity <= TruthTable.MAX_VARIABLES
                                            && IntStream.rangeClosed(arity + 1, TruthTable.MAX_VARIABLES)
                                                    .noneMatch(input -> TruthTable.dependsOn(table, input)))),
                    damaged);
            circuit.addGate(
                    types.computeIfAbsent(
                            List.of((long) kind, (long) arity, table),
                            first -> isTable
                                    ? GateType.of(arity, table)
                                    : kind == GateType.Kind.AND.ordinal() ? GateType.and(arity) : GateType.or(arity)),
                    fanins);
        }
        circuit.outputs = PackedInts.unpack(json, "outputs");
        BadInputException.require(circuit.outputs.length > 0 && areSignals(circuit.outputs, inputs, circuit), damaged);
        return circuit;
    }

    /** Whether the literals are of distinct signals, all after this one. */
    private static boolean areSignals(int[] literals, int after, Circuit circuit) {
        return IntStream.of(literals)
                        .map(Math::abs)
                        .filter(signal -> signal > after && signal <= circuit.size())
                        .distinct()
                        .count()
                == literals.length;
    }
}
