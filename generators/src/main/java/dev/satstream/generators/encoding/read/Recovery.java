package dev.satstream.generators.encoding.read;

import dev.satstream.core.Formula;
import dev.satstream.generators.encoding.encoder.Clauses;
import dev.satstream.generators.encoding.encoder.Encoding;
import dev.satstream.generators.encoding.encoder.Grid;
import dev.satstream.generators.encoding.encoder.Guard;
import dev.satstream.generators.encoding.encoder.Layout;
import dev.satstream.generators.encoding.encoder.Relation;
import dev.satstream.generators.encoding.encoder.Rule;
import dev.satstream.generators.encoding.encoder.SizedFormula;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * An encoding that was read back from some formulas, with the instances that they encode.
 *
 * @param shuffled whether it holds only after a {@link Renumbering}
 * @param readings one for each formula; empty for the few that it does not give back
 */
public record Recovery(Encoding encoding, boolean shuffled, List<Optional<Encoding.Reading>> readings) {
    /** Of the formulas, the share that an encoding must give back. */
    static final double LEAST_SHARE = 0.9;

    public static final int MAX_LEARNT_FROM = 40;
    // A rule of fewer clauses holds in one formula by chance.
    private static final int LEAST_HINT = 4;
    private static final int MAX_RULES = 40;
    private static final int MAX_HINTS = 16;
    private static final int MAX_ANCHOR_CLAUSES = 200_000;
    // Where the formulas that layouts are sought in lie among all, by size. A tiny one fits many layouts, and a large
    // one is slow.
    private static final double[] ANCHORS = {0.5, 0.25, 0.75};
    // Any formula is data under some layout. In an encoding, loops write a fair part of it.
    private static final double LEAST_LOOP_SHARE = 0.2;

    /** Why no encoding was found, as a clause that follows "since". */
    public static final class NotFound extends Exception {
        private static final long serialVersionUID = 1L;

        NotFound(String reason) {
            super(reason);
        }
    }

    public static Recovery of(List<Formula> formulas) throws NotFound {
        try {
            return inOrder(formulas);
        } catch (NotFound asGiven) {
            if (formulas.stream()
                    .limit(ANCHORS.length)
                    .allMatch(formula -> Renumbering.sorted(formula).isEmpty())) {
                throw asGiven;
            }
            Recovery sorted =
                    inOrder(formulas.parallelStream().map(Recovery::sorted).toList());
            return new Recovery(sorted.encoding, true, sorted.readings);
        }
    }

    /** With its shuffle undone, if it is a table. */
    public static Formula sorted(Formula formula) {
        return Renumbering.sorted(formula).orElse(formula);
    }

    /** Whether a further formula is an instance of this encoding. */
    public boolean isInstance(Formula formula) {
        return isInstance(encoding, shuffled, formula);
    }

    public static boolean isInstance(Encoding encoding, boolean shuffled, Formula formula) {
        return encoding.read(new Clauses(shuffled ? sorted(formula) : formula)).isPresent();
    }

    /** Tries the best layouts of one formula after another, until one gives an encoding that is exact. */
    private static Recovery inOrder(List<Formula> formulas) throws NotFound {
        List<Clauses> learning = formulas.stream()
                .limit(MAX_LEARNT_FROM)
                .map(Clauses::new)
                .sorted(Comparator.comparingInt(clauses -> -clauses.size()))
                .toList();
        Set<Layout> tried = new HashSet<>();
        List<Recovery> found = new ArrayList<>();
        for (double quantile : ANCHORS) {
            Clauses anchor = learning.get((int) (quantile * learning.size()));
            List<Grid> grids =
                    anchor.size() == 0 || anchor.size() > MAX_ANCHOR_CLAUSES ? List.of() : LayoutFinder.of(anchor);
            for (Grid grid : grids) {
                if (found.stream().noneMatch(Recovery::isExact) && tried.add(grid.layout)) {
                    learn(new SizedFormula(anchor, grid), learning)
                            .filter(encoding -> encoding.read(anchor).isPresent())
                            .map(encoding -> of(encoding, learning.parallelStream()))
                            .filter(one -> one.share() >= LEAST_SHARE && !one.isDegenerate())
                            .ifPresent(found::add);
                }
            }
            if (grids.isEmpty() || found.stream().anyMatch(Recovery::isExact)) {
                break;
            }
        }
        Recovery best = found.stream()
                .min(Comparator.comparingDouble((Recovery one) -> -one.share()).thenComparingInt(Recovery::unexplained))
                .map(one -> of(one.encoding, formulas.parallelStream().map(Clauses::new)))
                .filter(one -> one.share() >= LEAST_SHARE)
                .orElseThrow(() -> new NotFound(
                        tried.isEmpty()
                                ? "the variables are not numbered as arrays, and form no table of rows and columns"
                                : "no rules over arrays of variables give the formulas back"));
        if (best.encoding.relations().isEmpty()) {
            throw new NotFound("the formulas follow from their sizes alone, so there is no data to draw anew");
        }
        return best;
    }

    private static Recovery of(Encoding encoding, Stream<Clauses> formulas) {
        return new Recovery(encoding, false, formulas.map(encoding::read).toList());
    }

    /** The anchor's own rules tell the other formulas' sizes. The rules that hold in all of them are then the encoder's. */
    private static Optional<Encoding> learn(SizedFormula anchor, List<Clauses> formulas) {
        Layout layout = anchor.grid().layout;
        // A layout of many free domains is slow to size, and the anchor shows that at a fortieth of the cost.
        if (layout.sizesFor(anchor.clauses().variables).isEmpty()) {
            return Optional.empty();
        }
        List<List<SizedFormula>> sizings = formulas.parallelStream()
                .map(clauses -> layout.sizesFor(clauses.variables).stream()
                        .map(sizes -> new SizedFormula(clauses, new Grid(layout, sizes)))
                        .toList())
                .toList();
        List<Rule> hints = RuleFinder.of(List.of(anchor)).stream()
                .filter(rule -> rule.guard().count(anchor.grid().sizes) >= LEAST_HINT)
                .sorted(Comparator.comparingDouble(rule -> -rule.guard().count(anchor.grid().sizes)))
                .limit(MAX_HINTS)
                // Drop hints that hold in the anchor alone. A rule that holds there by chance can cover more clauses
                // than the real one, and would make us swap rows and columns.
                .filter(rule -> sizings.stream()
                                .filter(own -> own.stream()
                                        .flatMap(one -> rule.findIn(one).stream())
                                        .anyMatch(places -> !places.isEmpty()))
                                .count()
                        >= LEAST_SHARE * formulas.size())
                .toList();
        if (hints.isEmpty()) {
            return Optional.empty();
        }
        List<SizedFormula> sized = sizings.parallelStream()
                .flatMap(own -> likeliest(own, hints).stream())
                .toList();
        // A few foreign formulas must not take the main rules away from the rest.
        List<Rule> main = hints.stream()
                .filter(rule -> rule.findIn(anchor).orElseThrow().cardinality()
                        >= Encoding.MAX_UNEXPLAINED_SHARE * anchor.clauses().size())
                .filter(rule -> sized.stream()
                                .filter(one -> rule.findIn(one).isPresent())
                                .count()
                        >= LEAST_SHARE * sized.size())
                .toList();
        List<SizedFormula> alike = sized.stream()
                .filter(one -> main.stream().allMatch(rule -> rule.findIn(one).isPresent()))
                .toList();
        if (alike.size() < LEAST_SHARE * formulas.size()) {
            return Optional.empty();
        }
        Encoding encoding = DataFinder.of(alike, RuleFinder.of(alike));
        return Optional.of(encoding).filter(one -> hasLoops(one, alike));
    }

    /** The sizes at which the rules give most clauses. Where they cannot tell 4 by 3 from 3 by 4, the data does. */
    private static Optional<SizedFormula> likeliest(List<SizedFormula> sizings, List<Rule> rules) {
        TreeMap<Integer, List<SizedFormula>> byCovered = sizings.stream()
                .collect(Collectors.groupingBy(
                        one -> one.covered(rules).cardinality(), TreeMap::new, Collectors.toList()));
        return byCovered.isEmpty()
                ? Optional.empty()
                : byCovered.lastEntry().getValue().stream()
                        .limit(Encoding.MAX_SIZINGS)
                        .min(Comparator.comparingDouble(one -> DescriptionLength.of(one.clauses(), one.grid())));
    }

    private static boolean hasLoops(Encoding encoding, List<SizedFormula> formulas) {
        return formulas.stream()
                                .mapToDouble(
                                        one -> one.covered(encoding.rules()).cardinality()
                                                / (double) one.clauses().size())
                                .average()
                                .orElse(0)
                        >= LEAST_LOOP_SHARE
                || (!encoding.rules().isEmpty()
                        && encoding.dataRules().stream()
                                .anyMatch(rule -> !rule.guards().contains(Guard.NONE)));
    }

    public List<Encoding.Data> instances() {
        return readings.stream()
                .flatMap(Optional::stream)
                .map(Encoding.Reading::data)
                .toList();
    }

    /** Of the formulas, those that it gives back but for a few unexplained clauses. */
    double share() {
        return instances().size() / (double) readings.size();
    }

    public int unexplained() {
        return readings.stream()
                .flatMap(Optional::stream)
                .mapToInt(Encoding.Reading::unexplained)
                .sum();
    }

    private boolean isExact() {
        return share() == 1 && unexplained() == 0;
    }

    /**
     * An encoding can be exact and still wrong, by calling rules data. It then has very many rules, an axis of one index, or data that is mostly all or
     * nothing. Or it takes all pairs from two relations for one relation, as those of an edge and a non-edge in subgraph isomorphism, or leaves other {@link HiddenStructure} in its data.
     */
    private boolean isDegenerate() {
        List<Encoding.Data> all = instances();
        Predicate<Predicate<Encoding.Data>> mostly =
                test -> 2 * all.stream().filter(test).count() >= all.size();
        return encoding.rules().size() > MAX_RULES
                || IntStream.range(0, encoding.relations().size())
                        .anyMatch(r -> HiddenStructure.isIn(
                                encoding.relations().get(r),
                                all.stream().map(data -> data.tuples().get(r)).toList()))
                || IntStream.range(0, encoding.layout().domains())
                        .anyMatch(d -> mostly.test(data -> data.sizes()[d] == 1))
                || IntStream.range(0, encoding.relations().size())
                        .anyMatch(r -> mostly.test(data -> {
                            Relation relation = encoding.relations().get(r);
                            List<int[]> tuples = data.tuples().get(r);
                            return tuples.isEmpty()
                                    || tuples.size() == relation.space(data.sizes())
                                    || relation.isProduct(tuples);
                        }));
    }
}
