package dev.satstream.producer.profile;

import dev.satstream.core.Assignment;
import dev.satstream.core.BadInputException;
import dev.satstream.core.Formula;
import dev.satstream.core.Instance;
import dev.satstream.core.Label;
import dev.satstream.core.Rng;
import dev.satstream.producer.benchmark.Benchmark.Entry;
import dev.satstream.producer.benchmark.Solver;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Measures formulas for a profile. */
final class Profiler {
    // Enough shapes for any distribution, and few enough to keep a profile small.
    private static final int MAX_SHAPES = 2000;

    private final Duration solveLimit;
    private final Consumer<String> notices;

    Profiler(Duration solveLimit, Consumer<String> notices) {
        this.solveLimit = solveLimit;
        this.notices = notices;
    }

    Profile profile(List<Entry> entries) {
        Map<Boolean, List<Entry>> isSat = entries.stream()
                .collect(Collectors.partitioningBy(entry -> entry.instance().label() == Label.SAT));
        List<Entry> sat = isSat.getOrDefault(true, List.of());
        List<Entry> unsat = isSat.getOrDefault(false, List.of());
        if (sat.isEmpty() || unsat.isEmpty()) {
            notices.accept("the benchmark has only " + entries.get(0).instance().label()
                    + " formulas, and so will its stream; a SAT share of 0.5 makes both");
        }
        return new Profile(sat.size() / (double) entries.size(), side(sat), side(unsat));
    }

    private Profile.Side side(List<Entry> entries) {
        List<Entry> sample = new ArrayList<>(entries);
        if (sample.size() > MAX_SHAPES) {
            new Rng(0).shuffle(sample);
            sample = sample.subList(0, MAX_SHAPES);
        }
        List<Shape> shapes = sample.parallelStream().map(this::shape).toList();
        OccurrenceSkew skew = new OccurrenceSkew(sample.stream()
                .map(entry -> entry.instance().formula().normalized())
                .toList());
        return new Profile.Side(
                IntStream.range(0, shapes.size())
                        .mapToObj(i -> new Shape(
                                shapes.get(i).variables(), shapes.get(i).kinds(), skew.power(i)))
                        .toList(),
                skew.weights());
    }

    /** SAT slack is measured under a solver's model, and UNSAT slack under the best assignment of a local search. */
    private Shape shape(Entry entry) {
        Instance instance = entry.instance();
        Formula formula = instance.formula().normalized();
        Assignment assignment = instance.planted();
        if (assignment == null && instance.label() == Label.SAT) {
            Optional<Instance> solved = Solver.solve(formula, solveLimit);
            if (solved.isEmpty()) {
                notices.accept(entry.file() + ": Sat4j found no model in time, so its slack comes from a local search");
            } else {
                BadInputException.require(
                        solved.get().label() == Label.SAT,
                        entry.file() + ": filed as SAT, but Sat4j proves it UNSAT; move or remove it");
                assignment = solved.get().planted();
            }
        }
        if (assignment == null) {
            assignment = WalkSat.best(formula);
            BadInputException.require(
                    instance.label() == Label.SAT || formula.violated(assignment) > 0,
                    entry.file() + ": filed as UNSAT, but it has a satisfying assignment; move or remove it");
        }
        return Shape.of(formula, assignment);
    }
}
