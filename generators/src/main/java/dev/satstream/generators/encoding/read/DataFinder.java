package dev.satstream.generators.encoding.read;

import dev.satstream.generators.encoding.encoder.ClauseParser;
import dev.satstream.generators.encoding.encoder.DataRule;
import dev.satstream.generators.encoding.encoder.Encoding;
import dev.satstream.generators.encoding.encoder.Guard;
import dev.satstream.generators.encoding.encoder.Layout;
import dev.satstream.generators.encoding.encoder.Pattern;
import dev.satstream.generators.encoding.encoder.Relation;
import dev.satstream.generators.encoding.encoder.Rule;
import dev.satstream.generators.encoding.encoder.SizedFormula;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Explains the clauses that the rules leave over as an instance's data, and so completes an encoding. */
final class DataFinder {
    private static final int MAX_PATTERNS = 16;
    private static final int MAX_GUARDS = 4;
    private static final double RULE_BITS = 24;
    // With fewer formulas, data could be the same in all by chance.
    private static final int LEAST_FOR_FIXED = 5;

    /** The clauses of one pattern, as loops over items. Its relation is not known yet. */
    private record Factored(Pattern pattern, List<Guard> guards, List<Set<DataRule.Item>> items, double bits) {
        DataRule rule(int relation, DataRule.View view) {
            return new DataRule(pattern, guards, relation, view);
        }

        List<Integer> openDomains() {
            return pattern.domains().stream()
                    .filter(domain -> !guards.get(0).covers(domain))
                    .toList();
        }
    }

    private final List<SizedFormula> formulas;
    private final Layout layout;
    private final List<ClauseParser> parsers;
    private final List<Rule> rules;
    private final List<Relation> relations = new ArrayList<>();
    // By relation and formula.
    private final List<List<List<int[]>>> tuples = new ArrayList<>();
    private final List<DataRule> dataRules = new ArrayList<>();

    private DataFinder(List<SizedFormula> formulas, List<Rule> rules) {
        this.formulas = formulas;
        this.rules = new ArrayList<>(rules);
        layout = formulas.get(0).grid().layout;
        parsers = formulas.stream()
                .map(formula -> new ClauseParser(formula.grid()))
                .toList();
    }

    /** What it cannot explain is left out, so the caller must check that the encoding gives the formulas back. */
    static Encoding of(List<SizedFormula> formulas, List<Rule> rules) {
        return new DataFinder(formulas, rules).find();
    }

    private Encoding find() {
        List<List<int[]>> rest = rest(rules);
        List<List<Integer>> fixed = takeFixed(rest);
        List<Factored> found = new ArrayList<>();
        for (Pattern pattern : patterns(rest)) {
            List<List<int[]>> own = take(rest, pattern);
            // A pattern that few formulas have is left unexplained.
            if (4 * own.stream().filter(clauses -> !clauses.isEmpty()).count() >= formulas.size()) {
                found.add(withChanceRules(pattern, own));
            }
        }
        // A graph's edges come before its neighbourhoods, and units come last, since they must not clash with the rest.
        found.sort(Comparator.comparing(
                        (Factored one) -> one.rule(0, DataRule.View.TUPLES).isUnit())
                .thenComparing(one -> one.pattern.setAtom().isPresent()));
        found.forEach(this::relate);
        return new Encoding(layout, rules, fixed, relations, dataRules);
    }

    private List<List<int[]>> rest(List<Rule> given) {
        return formulas.stream()
                .<List<int[]>>map(formula -> new ArrayList<>(formula.rest(given)))
                .toList();
    }

    /** In a benchmark of one size, the kinds of clause that are the same in every formula. Sudoku's blocks are such. */
    private List<List<Integer>> takeFixed(List<List<int[]>> rest) {
        int[] sizes = formulas.get(0).grid().sizes;
        if (formulas.size() < LEAST_FOR_FIXED
                || !formulas.stream().allMatch(formula -> Arrays.equals(formula.grid().sizes, sizes))) {
            return List.of();
        }
        ClauseParser parser = parsers.get(0);
        Function<int[], Long> kind = clause -> parser.parse(clause) ? parser.patternHash() : 0;
        Map<List<Integer>, Long> counts = rest.stream()
                .flatMap(List::stream)
                .collect(Collectors.groupingBy(DataFinder::boxed, Collectors.counting()));
        Set<Long> varying = rest.stream()
                .flatMap(List::stream)
                .filter(clause -> counts.getOrDefault(boxed(clause), 0L) < formulas.size())
                .map(kind)
                .collect(Collectors.toSet());
        Predicate<int[]> isFixed = clause -> !varying.contains(kind.apply(clause));
        List<List<Integer>> fixed =
                rest.get(0).stream().filter(isFixed).map(DataFinder::boxed).toList();
        rest.forEach(clauses -> clauses.removeIf(isFixed));
        return fixed;
    }

    private static List<Integer> boxed(int[] values) {
        return IntStream.of(values).boxed().toList();
    }

    /** Those with a set come first, since a small set also reads as a tuple. Otherwise the commonest do. */
    private List<Pattern> patterns(List<List<int[]>> rest) {
        Map<Pattern, Integer> counts = new LinkedHashMap<>();
        for (int f = 0; f < rest.size(); f++) {
            ClauseParser parser = parsers.get(f);
            rest.get(f).stream()
                    .filter(clause -> parser.parseSmallSet(clause) || parser.parse(clause))
                    .forEach(clause -> counts.merge(parser.pattern(), 1, Integer::sum));
        }
        return counts.entrySet().stream()
                .sorted(Map.Entry.<Pattern, Integer>comparingByValue().reversed())
                .limit(MAX_PATTERNS)
                .map(Map.Entry::getKey)
                .sorted(Comparator.comparing(pattern -> pattern.setAtom().isEmpty()))
                .toList();
    }

    /** Removes each formula's clauses of this pattern, and returns them. */
    private List<List<int[]>> take(List<List<int[]>> rest, Pattern pattern) {
        List<List<int[]>> own = new ArrayList<>();
        for (int f = 0; f < rest.size(); f++) {
            ClauseParser parser = parsers.get(f);
            List<int[]> taken = new ArrayList<>();
            rest.get(f).removeIf(clause -> parser.matches(clause, pattern) && taken.add(clause));
            own.add(taken);
        }
        return own;
    }

    /** Data can look like a rule by chance, as an edge that all graphs have. Such rules stay only if they save bits. */
    private Factored withChanceRules(Pattern pattern, List<List<int[]>> own) {
        List<Rule> doubtful =
                rules.stream().filter(rule -> mayBeData(rule, pattern)).toList();
        Factored beside = factor(pattern, own);
        if (doubtful.isEmpty()) {
            return beside;
        }
        Factored whole = factor(
                pattern,
                take(
                        rest(rules.stream()
                                .filter(rule -> !doubtful.contains(rule))
                                .toList()),
                        pattern));
        if (pattern.setAtom().isEmpty() && beside.bits + RULE_BITS * doubtful.size() < whole.bits) {
            return beside;
        }
        rules.removeAll(doubtful);
        return whole;
    }

    private boolean mayBeData(Rule rule, Pattern pattern) {
        if (pattern.setAtom().isEmpty()) {
            return rule.pattern().equals(pattern);
        }
        List<Integer> firsts = formulas.stream()
                .map(formula -> rule.findIn(formula).orElseThrow().nextSetBit(0))
                .toList();
        return (formulas.size() < LEAST_FOR_FIXED || firsts.contains(-1))
                && IntStream.range(0, firsts.size())
                        .allMatch(f -> firsts.get(f) < 0
                                || parsers.get(f)
                                        .matches(formulas.get(f).clauses().all.get(firsts.get(f)), pattern));
    }

    /** Leaves as few domains to the data as it can. Leaving it all of them always works. */
    private Factored factor(Pattern pattern, List<List<int[]>> own) {
        List<Integer> domains = pattern.domains().stream().distinct().toList();
        return IntStream.range(0, 1 << domains.size())
                .boxed()
                .sorted(Comparator.comparingInt(guarded -> -Integer.bitCount(guarded)))
                .map(guarded -> factor(pattern, own, domain -> (guarded >> domains.indexOf(domain) & 1) == 1))
                .filter(Objects::nonNull)
                .findFirst()
                .orElseThrow();
    }

    /** Null unless each formula's clauses are the product of some items and of guards that all formulas share. */
    private @Nullable Factored factor(Pattern pattern, List<List<int[]>> own, IntPredicate guarded) {
        int[] open = pattern.slots(guarded.negate());
        if (open.length == 0
                && pattern.setAtom().isEmpty()
                && !pattern.domains().isEmpty()) {
            return null;
        }
        Relation columns =
                new Relation(IntStream.of(open).mapToObj(pattern.domains()::get).toList(), false);
        List<Set<DataRule.Item>> items = new ArrayList<>();
        List<Set<List<Integer>>> loops = new ArrayList<>();
        double bits = 0;
        for (int f = 0; f < own.size(); f++) {
            ClauseParser parser = parsers.get(f);
            items.add(new LinkedHashSet<>());
            loops.add(new LinkedHashSet<>());
            for (int[] clause : own.get(f)) {
                parser.matches(clause, pattern);
                int[] values = parser.values();
                items.get(f)
                        .add(DataRule.Item.of(
                                IntStream.of(open).map(parser::value).toArray(), parser.members()));
                IntStream.of(open).forEach(slot -> values[slot] = 0);
                loops.get(f).add(boxed(values));
            }
            if ((long) items.get(f).size() * loops.get(f).size() != own.get(f).size()) {
                return null;
            }
            bits += DescriptionLength.choose(
                    columns.space(sizes(f)), items.get(f).size());
        }
        List<Guard> guards = guards(pattern, guarded, loops);
        return guards.isEmpty() ? null : new Factored(pattern, guards, items, bits);
    }

    /** A few guards that together give exactly these values in each formula that has any; none if there are no such. */
    private List<Guard> guards(Pattern pattern, IntPredicate guarded, List<Set<List<Integer>>> loops) {
        Predicate<Guard> holds = guard -> IntStream.range(0, loops.size())
                .allMatch(f -> loops.get(f).isEmpty()
                        || guard.allMatch(
                                pattern, sizes(f), values -> loops.get(f).contains(boxed(values))));
        List<Guard> guards = new ArrayList<>();
        for (int f = 0; f < loops.size(); f++) {
            int[] sizes = sizes(f);
            Set<List<Integer>> left = new LinkedHashSet<>(loops.get(f));
            Consumer<Guard> strike =
                    guard -> guard.values(pattern, sizes).forEach(values -> left.remove(boxed(values)));
            guards.forEach(strike);
            while (!left.isEmpty()) {
                int[] seed = left.iterator().next().stream()
                        .mapToInt(Integer::intValue)
                        .toArray();
                Optional<Guard> guard = GuardWidening.seeds(pattern, guarded, seed, sizes).stream()
                        .filter(holds)
                        .findFirst();
                if (guard.isEmpty() || guards.size() == MAX_GUARDS) {
                    return List.of();
                }
                guards.add(GuardWidening.widen(guard.get(), holds));
                strike.accept(guards.get(guards.size() - 1));
            }
        }
        return guards;
    }

    private int[] sizes(int formula) {
        return formulas.get(formula).grid().sizes;
    }

    /** Gives the items a relation: one that is known if it has the same ones, or else a new one. A graph is preferred to lists. */
    private void relate(Factored factored) {
        List<Integer> open = factored.openDomains();
        Map<DataRule.View, Relation> views = new LinkedHashMap<>();
        factored.pattern
                .setAtom()
                .ifPresentOrElse(
                        atom -> {
                            int member = layout.axis(atom.array(), atom.terms().indexOf(Pattern.SET))
                                    .domain();
                            if (open.isEmpty() || open.equals(List.of(member))) {
                                views.put(
                                        DataRule.View.CLOSED_NEIGHBOURS, new Relation(List.of(member, member), false));
                                views.put(DataRule.View.NEIGHBOURS, new Relation(List.of(member, member), false));
                            }
                            int unused = new Encoding(layout, rules, List.of(), relations, dataRules).domains();
                            Stream<Integer> owner = open.isEmpty() ? Stream.of(unused) : open.stream();
                            views.put(
                                    DataRule.View.LISTS,
                                    new Relation(
                                            Stream.concat(owner, Stream.of(member))
                                                    .toList(),
                                            true));
                        },
                        () -> views.put(DataRule.View.TUPLES, new Relation(open, false)));
        for (int r = 0; r < relations.size(); r++) {
            for (Map.Entry<DataRule.View, Relation> view : views.entrySet()) {
                DataRule rule = factored.rule(r, view.getKey());
                if (view.getValue().equals(relations.get(r)) && gives(rule, factored.items)) {
                    dataRules.add(rule);
                    return;
                }
            }
        }
        for (Map.Entry<DataRule.View, Relation> view : views.entrySet()) {
            DataRule rule = factored.rule(relations.size(), view.getKey());
            List<List<int[]>> own = IntStream.range(0, formulas.size())
                    .mapToObj(f -> rule.tuplesOf(factored.items.get(f), view.getValue(), sizes(f)))
                    .takeWhile(Optional::isPresent)
                    .map(Optional::get)
                    .toList();
            if (own.size() == formulas.size() && view.getValue().arity() > 0) {
                relations.add(view.getValue());
                tuples.add(own);
                dataRules.add(rule);
                return;
            }
        }
    }

    private boolean gives(DataRule rule, List<Set<DataRule.Item>> items) {
        int open = rule.openSlots().length;
        return IntStream.range(0, formulas.size()).allMatch(f -> {
            Set<DataRule.Item> given = new HashSet<>();
            rule.forEachItem(
                    relations.get(rule.relation()),
                    tuples.get(rule.relation()).get(f),
                    sizes(f),
                    (values, members) -> given.add(DataRule.Item.of(Arrays.copyOf(values, open), members)));
            return given.equals(items.get(f));
        });
    }
}
