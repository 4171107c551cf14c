package dev.satstream.generators.variation;

import dev.satstream.core.CompactFormula;
import dev.satstream.core.Formula;
import dev.satstream.generators.structure.Colors;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.ToLongFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Tells instances of some problems, whatever their numbering. Nothing here uses a generator's code. */
final class Checkers {
    private Checkers() {}

    static List<Set<Integer>> clauses(Formula formula, Predicate<Set<Integer>> filter) {
        return IntStream.range(0, formula.clauses())
                .mapToObj(c -> IntStream.of(formula.clause(c)).boxed().collect(Collectors.toSet()))
                .filter(filter)
                .distinct()
                .toList();
    }

    static boolean isPositive(Set<Integer> clause) {
        return clause.stream().allMatch(literal -> literal > 0);
    }

    static boolean isNegative(Set<Integer> clause) {
        return clause.stream().allMatch(literal -> literal < 0);
    }

    static Set<Integer> variables(Set<Integer> clause) {
        return clause.stream().map(Math::abs).collect(Collectors.toSet());
    }

    private static Set<Set<Integer>> subsets(Set<Integer> all, int size) {
        return size == 0
                ? Set.of(Set.of())
                : subsets(all, size - 1).stream()
                        .flatMap(some -> all.stream()
                                .filter(one -> !some.contains(one))
                                .map(one -> Stream.concat(some.stream(), Stream.of(one))
                                        .collect(Collectors.toSet())))
                        .collect(Collectors.toSet());
    }

    /** The variables of each connected group of clauses. */
    private static List<Set<Integer>> components(List<Set<Integer>> clauses) {
        List<Set<Integer>> components = new ArrayList<>();
        for (Set<Integer> clause : clauses) {
            Set<Integer> joined = new HashSet<>(variables(clause));
            components.stream()
                    .filter(other -> !Collections.disjoint(other, variables(clause)))
                    .forEach(joined::addAll);
            components.removeIf(joined::containsAll);
            components.add(joined);
        }
        return components;
    }

    private static Collection<Long> degrees(Collection<Set<Integer>> scopes) {
        return scopes.stream()
                .flatMap(Set::stream)
                .collect(Collectors.groupingBy(variable -> variable, Collectors.counting()))
                .values();
    }

    private static boolean shareOneAtMost(List<Set<Integer>> scopes) {
        return degreesOfPairs(scopes).stream().allMatch(count -> count == 1);
    }

    private static Collection<Long> degreesOfPairs(List<Set<Integer>> scopes) {
        return scopes.stream()
                .flatMap(scope -> subsets(scope, 2).stream())
                .collect(Collectors.groupingBy(pair -> pair, Collectors.counting()))
                .values();
    }

    private static Map<Set<Integer>, List<Set<Integer>>> byScope(Formula formula) {
        return clauses(formula, clause -> true).stream().collect(Collectors.groupingBy(Checkers::variables));
    }

    /** Two XORs of the same variables may contradict each other. */
    static boolean isXorSystem(Formula formula, int width) {
        return byScope(formula).entrySet().stream()
                .allMatch(group -> group.getKey().size() == width
                        && group.getValue().stream()
                                .collect(Collectors.groupingBy(
                                        clause -> clause.stream()
                                                        .filter(literal -> literal < 0)
                                                        .count()
                                                % 2,
                                        Collectors.counting()))
                                .values()
                                .stream()
                                .allMatch(count -> count == 1L << (width - 1)));
    }

    static boolean isTseitin(Formula formula, int degree) {
        List<Set<Integer>> vertices = List.copyOf(byScope(formula).keySet());
        return isXorSystem(formula, degree)
                && degrees(vertices).stream().allMatch(ends -> ends == 2)
                && shareOneAtMost(vertices);
    }

    /** The positive clauses, and the negative ones, each make up disjoint cardinality constraints, as for pigeons and holes. */
    static boolean isBipartiteCardinality(Formula formula) {
        List<Set<Integer>> all = new ArrayList<>();
        for (List<Set<Integer>> side :
                List.of(clauses(formula, Checkers::isPositive), clauses(formula, Checkers::isNegative))) {
            for (Set<Integer> scope : components(side)) {
                Set<Set<Integer>> own = side.stream()
                        .map(Checkers::variables)
                        .filter(scope::containsAll)
                        .collect(Collectors.toSet());
                if (!own.equals(subsets(scope, own.iterator().next().size()))) {
                    return false;
                }
                all.add(scope);
            }
        }
        return shareOneAtMost(all)
                && clauses(formula, clause -> !isPositive(clause) && !isNegative(clause))
                        .isEmpty();
    }

    /** Each positive clause has its at-most-one, and there is nothing else. */
    static boolean isExactCover(Formula formula) {
        return clauses(formula, clause -> !isPositive(clause)).stream().allMatch(Checkers::isNegative)
                && clauses(formula, Checkers::isNegative).stream()
                        .map(Checkers::variables)
                        .collect(Collectors.toSet())
                        .equals(clauses(formula, Checkers::isPositive).stream()
                                .flatMap(scope -> subsets(scope, 2).stream())
                                .collect(Collectors.toSet()));
    }

    static boolean isMatching(Formula formula) {
        List<Set<Integer>> vertices = clauses(formula, Checkers::isPositive);
        // An edge between two leaves has one unit clause for both.
        return isExactCover(formula)
                && degrees(vertices).stream().allMatch(ends -> ends <= 2)
                && shareOneAtMost(vertices);
    }

    static boolean isNotAllEqual(Formula formula) {
        return byScope(formula).values().stream()
                .allMatch(group -> group.size() == 2
                        && group.stream().anyMatch(Checkers::isPositive)
                        && group.stream().anyMatch(Checkers::isNegative));
    }

    /** Each vertex is an OR of two variables, and is a source, or follows from two others by four clauses, with no cycle. */
    static boolean isPebbling(Formula formula) {
        Map<Set<Integer>, List<Set<Integer>>> byHead = clauses(formula, clause -> clause.size() > 1).stream()
                .collect(Collectors.groupingBy(
                        clause -> clause.stream().filter(literal -> literal > 0).collect(Collectors.toSet())));
        Set<Integer> pebbled = new HashSet<>();
        for (int round = 0; round < byHead.size(); round++) {
            byHead.forEach((head, own) -> {
                Set<Integer> read = own.stream()
                        .flatMap(Set::stream)
                        .filter(literal -> literal < 0)
                        .map(literal -> -literal)
                        .collect(Collectors.toSet());
                boolean isWhole = own.size() == (read.isEmpty() ? 1 : 4)
                        && byHead.keySet().stream().filter(read::containsAll).count() * 2 == read.size();
                if (head.size() == 2 && isWhole && pebbled.containsAll(read)) {
                    pebbled.addAll(head);
                }
            });
        }
        return pebbled.size() == formula.variables();
    }

    /** Each edge has a clause for each colour, and a colour is the same along every path. Whatever else there is, all vertices have alike. */
    static boolean isColouring(Formula formula, int colours) {
        List<Set<Integer>> vertices = clauses(formula, clause -> isPositive(clause) && clause.size() == colours);
        Map<Integer, Set<Integer>> vertexOf = new HashMap<>();
        vertices.forEach(vertex -> vertex.forEach(variable -> vertexOf.put(-variable, vertex)));
        Predicate<Set<Integer>> isLink = clause -> clause.size() == 2
                && vertexOf.keySet().containsAll(clause)
                && clause.stream().map(vertexOf::get).distinct().count() == 2;
        List<Set<Integer>> links = clauses(formula, isLink);
        List<Set<Integer>> rest = clauses(formula, isLink.negate());
        return components(rest).size() == vertices.size()
                && rest.size() % vertices.size() == 0
                && links.stream()
                        .collect(Collectors.groupingBy(
                                link -> link.stream().map(vertexOf::get).collect(Collectors.toSet()),
                                Collectors.counting()))
                        .values()
                        .stream()
                        .allMatch(count -> count == colours)
                && components(links).stream()
                        .allMatch(colour -> colour.stream()
                                        .map(variable -> vertexOf.get(-variable))
                                        .distinct()
                                        .count()
                                == colour.size());
    }

    /** But for the data, which are the clauses that pass the test, it is one of the real formulas. */
    static boolean hasSkeletonOf(List<Formula> real, Formula formula, Predicate<Set<Integer>> isData) {
        ToLongFunction<Formula> skeleton = one -> Colors.hash(CompactFormula.cleaned(Formula.of(
                one.variables(),
                clauses(one, isData.negate()).stream()
                        .map(clause ->
                                clause.stream().mapToInt(Integer::intValue).toArray())
                        .toList())));
        return real.stream()
                .filter(one -> one.variables() == formula.variables())
                .anyMatch(one -> skeleton.applyAsLong(one) == skeleton.applyAsLong(formula));
    }

    /** The edges are over variables that the counter only reads. */
    static boolean isVertexCover(List<Formula> real, Formula formula) {
        Predicate<Set<Integer>> isEdge = clause -> clause.size() == 2 && isPositive(clause);
        Set<Integer> counted =
                clauses(formula, isEdge.negate()).stream().flatMap(Set::stream).collect(Collectors.toSet());
        return hasSkeletonOf(real, formula, isEdge)
                && clauses(formula, isEdge).stream().allMatch(edge -> Collections.disjoint(edge, counted));
    }

    /** In CNFgen's numbering: every two places of the clique rule out the same pairs of vertices. */
    static boolean isClique(Formula formula) {
        List<Set<Integer>> places = clauses(formula, Checkers::isPositive);
        int n = formula.variables() / places.size();
        Map<List<Integer>, Set<List<Integer>>> pairs = new HashMap<>();
        clauses(formula, Checkers::isNegative).forEach(clause -> {
            int a = -Collections.max(clause) - 1;
            int b = -Collections.min(clause) - 1;
            pairs.computeIfAbsent(List.of(a / n, b / n), first -> new HashSet<>())
                    .add(List.of(a % n, b % n));
        });
        return pairs.size() == places.size() * (places.size() + 1) / 2
                && pairs.entrySet().stream()
                        .allMatch(one -> one.getKey().get(0).equals(one.getKey().get(1))
                                ? one.getValue().size() == n * (n - 1) / 2
                                : one.getValue().equals(pairs.get(List.of(0, 1))));
    }
}
