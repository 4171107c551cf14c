package dev.satstream.producer.profile;

import dev.satstream.core.Assignment;
import dev.satstream.core.BadInputException;
import dev.satstream.core.CompactFormula;
import dev.satstream.core.Formula;
import dev.satstream.core.Instance;
import dev.satstream.core.Label;
import dev.satstream.core.Rng;
import dev.satstream.producer.benchmark.Benchmark.Entry;
import dev.satstream.producer.solve.Solver;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Measures the shapes of a train split. */
final class ShapeProfiler {
    // Enough shapes for any distribution, and few enough to keep a profile small.
    private static final int MAX_SHAPES = 2000;

    private final Profiler settings;

    private ShapeProfiler(Profiler settings) {
        this.settings = settings;
    }

    static ProfilePart measure(Profiler settings, List<Entry> training) {
        ShapeProfiler profiler = new ShapeProfiler(settings);
        return new ShapeStatistics(
                ShapeStatistics.LATEST_REVISION,
                profiler.side(training, Label.SAT),
                profiler.side(training, Label.UNSAT));
    }

    private Profile.Side side(List<Entry> training, Label label) {
        List<Entry> sample = training.stream()
                .filter(entry -> entry.instance().label() == label)
                .collect(Collectors.toList());
        if (sample.size() > MAX_SHAPES) {
            new Rng(0).shuffle(sample);
            sample = sample.subList(0, MAX_SHAPES);
        }
        List<Shape> shapes = sample.parallelStream().map(this::shape).toList();
        OccurrenceSkew skew = new OccurrenceSkew(sample.stream()
                .map(entry -> CompactFormula.normalized(entry.instance()).formula())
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
        Instance instance =
                Solver.withModel(CompactFormula.normalized(entry.instance()), entry.file(), settings.solveLimit());
        Formula formula = instance.formula();
        Assignment assignment = instance.planted();
        if (assignment == null) {
            if (instance.label() == Label.SAT) {
                settings.notices()
                        .accept(entry.file()
                                + ": Sat4j found no model in time, so its slack comes from a local search");
            }
            assignment = WalkSat.best(formula);
            BadInputException.require(
                    instance.label() == Label.SAT || formula.violated(assignment) > 0,
                    entry.file() + ": filed as UNSAT, but it has a satisfying assignment; move or remove it");
        }
        settings.progress().run();
        return Shape.of(formula, assignment);
    }
}
