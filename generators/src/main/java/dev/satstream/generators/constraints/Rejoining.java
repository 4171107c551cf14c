package dev.satstream.generators.constraints;

import static java.util.Objects.requireNonNull;

import dev.satstream.core.Assignment;
import dev.satstream.core.BadSettingException;
import dev.satstream.core.Instance;
import dev.satstream.core.Label;
import dev.satstream.core.Rng;
import dev.satstream.core.Setting;
import dev.satstream.generators.family.Draw;
import dev.satstream.generators.family.Family;
import dev.satstream.generators.family.Nature;
import dev.satstream.generators.family.Ranges;
import dev.satstream.generators.solve.Solver;
import dev.satstream.generators.structure.ClauseList;
import dev.satstream.generators.variation.Example;
import dev.satstream.generators.variation.Variation;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Draws formulas by mixing the constraints of real ones.
 *
 * @param planted those whose formulas have a witness. Only a scaled family has any: at the real sizes, a network would know the few real
 *     SAT formulas by their sizes.
 */
record Rejoining(Reading reading, Invariants invariants, List<Mixer> mixers, List<Mixer> planted, int size)
        implements Variation {
    private static final int MAX_UNIONS = 16;
    private static final int VARIABLES_OF_ALL_UNIONS = 100_000;
    private static final int MAX_VARIABLES = 2_000_000;

    static Variation of(List<Example> examples, Reading reading, Set<Kind> kinds, Set<Kind> freeDegrees) {
        List<Hypergraph> graphs = examples.parallelStream().map(reading::read).toList();
        Invariants invariants = Invariants.of(graphs, kinds).withFreeDegrees(freeDegrees);
        return new Rejoining(
                reading,
                invariants,
                graphs.stream()
                        .map(graph -> new Mixer(graph, invariants))
                        .filter(mixer -> mixer.moved() > 1)
                        .toList(),
                List.of(),
                Example.largest(examples));
    }

    /** Each kind's mean share of a formula's clauses. */
    static Map<Kind, Double> shares(List<Hypergraph> graphs) {
        Map<Kind, Double> shares = new TreeMap<>();
        graphs.forEach(graph -> graph.constraints()
                .forEach(constraint -> shares.merge(
                        constraint.kind,
                        (double) constraint.clauses.length / graph.formula().clauses() / graphs.size(),
                        Double::sum)));
        return shares;
    }

    @Override
    public Draw draw(Rng rng) {
        return new Draw(mixers.get(rng.nextInt(mixers.size())).mix(null, rng));
    }

    @Override
    public boolean plants() {
        return !planted.isEmpty();
    }

    @Override
    public Instance construct(Label label, Rng rng) {
        Mixer mixer = planted.get(rng.nextInt(planted.size()));
        Assignment witness = requireNonNull(mixer.graph.example().witness());
        return Instance.satisfiedBy(mixer.mix(witness, rng), witness);
    }

    private List<Hypergraph> graphs() {
        return mixers.stream().map(mixer -> mixer.graph).toList();
    }

    /** Real formulas are set side by side, and mixing then joins them into one. */
    @Override
    public Optional<Variation> withVariables(int variables) {
        // One counter over all variables would not grow, but only be there several times.
        if (!graphs().stream().allMatch(graph -> graph.hasSmallBlocksWithout(invariants.moved()))) {
            return Optional.empty();
        }
        BadSettingException.require(
                variables <= MAX_VARIABLES,
                String.format(
                        Locale.ROOT, "the constraints generator makes formulas of up to %,d variables", MAX_VARIABLES),
                Setting.VARIABLES);
        List<Example> examples = graphs().stream().map(Hypergraph::example).toList();
        List<Example> satisfiable = examples.parallelStream()
                .flatMap(example -> Solver.prove(example.formula(), Family.USUAL_CONFLICTS, null)
                        .map(Instance::planted)
                        .map(model -> new Example(example.formula(), model))
                        .stream())
                .toList();
        List<Mixer> drawn = unions(examples, variables);
        List<Mixer> withWitness = satisfiable.isEmpty() ? List.of() : unions(satisfiable, variables);
        return Optional.of(new Rejoining(
                reading,
                invariants,
                drawn,
                withWitness,
                Example.largest(Stream.concat(drawn.stream(), withWitness.stream())
                        .map(mixer -> mixer.graph.example())
                        .toList())));
    }

    private List<Mixer> unions(List<Example> examples, int variables) {
        return IntStream.range(0, Math.max(1, Math.min(MAX_UNIONS, VARIABLES_OF_ALL_UNIONS / variables)))
                .parallel()
                .mapToObj(number -> new Mixer(reading.read(union(examples, variables, new Rng(number))), invariants))
                .toList();
    }

    /** Random examples, and last the one that comes nearest to the size. It has a witness if they all have. */
    private static Example union(List<Example> examples, int variables, Rng rng) {
        int most = examples.stream()
                .mapToInt(example -> example.formula().variables())
                .max()
                .orElseThrow();
        ClauseList clauses = new ClauseList();
        BitSet model = new BitSet();
        int used = 0;
        for (boolean isLast = false; !isLast; ) {
            int left = variables - used;
            isLast = left <= most;
            Example next = isLast
                    ? Collections.min(
                            examples,
                            Comparator.comparingInt(
                                    example -> Math.abs(example.formula().variables() - left)))
                    : examples.get(rng.nextInt(examples.size()));
            int shift = used;
            IntStream.range(0, next.formula().clauses())
                    .forEach(c -> clauses.addClause(IntStream.of(next.formula().clause(c))
                            .map(literal -> literal + Integer.signum(literal) * shift)
                            .toArray()));
            if (next.witness() != null) {
                IntStream.of(next.witness().literals())
                        .filter(literal -> literal > 0)
                        .forEach(variable -> model.set(shift + variable));
            }
            used += next.formula().variables();
        }
        return new Example(
                clauses.formula(used), examples.get(0).witness() == null ? null : Assignment.of(used, model::get));
    }

    @Override
    public Nature nature() {
        return Nature.INSTANCES;
    }

    @Override
    public String reason() {
        Map<Kind, Double> shares = shares(graphs());
        shares.keySet().retainAll(invariants.moved());
        return Math.round(100
                        * shares.values().stream()
                                .mapToDouble(Double::doubleValue)
                                .sum()) + "% of the clauses are whole constraints that are joined at random";
    }

    @Override
    public List<String> details() {
        List<Hypergraph> graphs = graphs();
        boolean areSingle = graphs.stream()
                .allMatch(graph -> graph.parts().count() == graph.formula().variables());
        List<String> lines = new ArrayList<>();
        if (!areSingle) {
            lines.add("parts     "
                    + Ranges.of(graphs.stream().mapToInt(graph -> graph.parts().count())) + " in a formula, of "
                    + Ranges.of(graphs.stream()
                            .flatMap(graph -> Stream.of(graph.parts().variables))
                            .mapToInt(part -> part.length))
                    + " variables each");
        }
        for (Kind kind : invariants.moved()) {
            List<List<Constraint>> own =
                    graphs.stream().map(graph -> graph.of(Set.of(kind))).toList();
            String ends = kind.signature() != 0
                    ? ""
                    : " of "
                            + Ranges.of(
                                    own.stream().flatMap(List::stream).mapToInt(constraint -> constraint.scope.length));
            lines.add("moves     " + kind.words() + ends + (areSingle ? " variables, " : " parts, ")
                    + Ranges.of(own.stream().mapToInt(List::size)) + " times in a formula");
        }
        lines.add("keeps     " + invariants.describe());
        return lines;
    }
}
