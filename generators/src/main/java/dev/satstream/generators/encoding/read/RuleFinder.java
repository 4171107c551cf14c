package dev.satstream.generators.encoding.read;

import dev.satstream.generators.encoding.encoder.ClauseParser;
import dev.satstream.generators.encoding.encoder.Guard;
import dev.satstream.generators.encoding.encoder.Pattern;
import dev.satstream.generators.encoding.encoder.Rule;
import dev.satstream.generators.encoding.encoder.SizedFormula;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/** Finds the rules that hold in every one of some formulas. Each clause that no rule gives yet is the seed of a new one. */
final class RuleFinder {
    private RuleFinder() {}

    static List<Rule> of(List<SizedFormula> formulas) {
        Map<Rule, List<BitSet>> found = new LinkedHashMap<>();
        Set<Rule> tried = new HashSet<>();
        List<BitSet> covered = formulas.stream().map(formula -> new BitSet()).toList();
        for (int f = 0; f < formulas.size(); f++) {
            SizedFormula formula = formulas.get(f);
            ClauseParser parser = new ClauseParser(formula.grid());
            for (int c = 0; c < formula.clauses().size(); c++) {
                if (covered.get(f).get(c)
                        || !parser.parse(formula.clauses().all.get(c))
                        || parser.members().length > 0) {
                    continue;
                }
                Pattern pattern = parser.pattern();
                Predicate<Guard> holds = guard -> formulas.stream()
                        .allMatch(
                                other -> new Rule(pattern, guard).findIn(other).isPresent());
                for (Guard seed : GuardWidening.seeds(pattern, domain -> true, parser.values(), formula.grid().sizes)) {
                    if (!covered.get(f).get(c) && tried.add(new Rule(pattern, seed)) && holds.test(seed)) {
                        Rule rule = new Rule(pattern, GuardWidening.widen(seed, holds));
                        List<BitSet> places = formulas.stream()
                                .map(other -> rule.findIn(other).orElseThrow())
                                .toList();
                        found.put(rule, places);
                        IntStream.range(0, places.size())
                                .forEach(i -> covered.get(i).or(places.get(i)));
                    }
                }
            }
        }
        return withoutRedundant(found, formulas);
    }

    /** Drops the rules whose clauses the others give, the smallest first. */
    private static List<Rule> withoutRedundant(Map<Rule, List<BitSet>> found, List<SizedFormula> formulas) {
        int[][] givers = formulas.stream()
                .map(formula -> new int[formula.clauses().size()])
                .toArray(int[][]::new);
        found.values().forEach(places -> count(places, givers, 1));
        List<Rule> kept = new ArrayList<>(found.keySet());
        found.entrySet().stream()
                .sorted(Comparator.comparingInt(rule ->
                        rule.getValue().stream().mapToInt(BitSet::cardinality).sum()))
                .forEachOrdered(rule -> {
                    if (IntStream.range(0, givers.length)
                            .allMatch(f -> rule.getValue().get(f).stream().allMatch(place -> givers[f][place] > 1))) {
                        count(rule.getValue(), givers, -1);
                        kept.remove(rule.getKey());
                    }
                });
        return kept;
    }

    private static void count(List<BitSet> places, int[][] givers, int change) {
        IntStream.range(0, givers.length)
                .forEach(f -> places.get(f).stream().forEach(place -> givers[f][place] += change));
    }
}
