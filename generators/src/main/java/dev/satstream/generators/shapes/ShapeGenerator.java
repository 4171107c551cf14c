package dev.satstream.generators.shapes;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.satstream.core.Assignment;
import dev.satstream.core.BadInputException;
import dev.satstream.core.CompactFormula;
import dev.satstream.core.Formula;
import dev.satstream.core.Instance;
import dev.satstream.core.Label;
import dev.satstream.core.Rng;
import dev.satstream.generators.family.Family;
import dev.satstream.generators.solve.SolveBudget;
import dev.satstream.generators.solve.Solver;
import dev.satstream.generators.solve.WalkSat;
import dev.satstream.producer.benchmark.Benchmark;
import dev.satstream.producer.generate.GeneratorSettings;
import dev.satstream.producer.profile.Generator;
import dev.satstream.producer.profile.Profile;
import dev.satstream.producer.profile.ProfilePart;
import dev.satstream.producer.profile.Profiler;
import dev.satstream.producer.profile.Shape;
import dev.satstream.producer.profile.TrainSplit;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Random clauses with the benchmark's sizes, widths and slack. Its part of a profile holds no clause of the benchmark. */
public final class ShapeGenerator implements Generator.Fallback {
    static final String NAME = "shapes";
    // Enough shapes for any distribution, and few enough to keep a profile small.
    private static final int MAX_SHAPES = 2000;

    @Override
    public String name() {
        return NAME;
    }

    @Override
    public Optional<ProfilePart> measure(TrainSplit split) {
        return Optional.of(part(measure(split, Label.SAT), measure(split, Label.UNSAT)));
    }

    private static Profile.Side measure(TrainSplit split, Label label) {
        List<Benchmark.Entry> sample = new ArrayList<>(split.with(label));
        if (sample.size() > MAX_SHAPES) {
            new Rng(0).shuffle(sample);
            sample = sample.subList(0, MAX_SHAPES);
        }
        List<Shape> shapes = sample.parallelStream()
                .map(entry -> shape(entry, split.profiler(), split.budget()))
                .toList();
        OccurrenceSkew skew =
                new OccurrenceSkew(sample.stream().map(TrainSplit::compact).toList());
        return new Profile.Side(
                IntStream.range(0, shapes.size())
                        .mapToObj(i -> new Shape(
                                shapes.get(i).variables(), shapes.get(i).kinds(), skew.power(i)))
                        .toList(),
                skew.weights());
    }

    /** SAT slack is measured under a solver's model, and UNSAT slack under the best assignment of a local search. */
    private static Shape shape(Benchmark.Entry entry, Profiler profiler, SolveBudget budget) {
        Instance instance =
                budget.spend(time -> Solver.withModel(CompactFormula.normalized(entry.instance()), entry.file(), time));
        Formula formula = instance.formula();
        Assignment assignment = instance.planted();
        if (assignment == null) {
            if (instance.label() == Label.SAT) {
                profiler.notices()
                        .accept(entry.file()
                                + ": the solver found no model in time, so its slack comes from a local search");
            }
            assignment = WalkSat.best(formula);
            BadInputException.require(
                    instance.label() == Label.SAT || formula.violated(assignment) > 0,
                    entry.file() + ": filed as UNSAT, but it has a satisfying assignment; move or remove it");
        }
        profiler.progress().run();
        return Shape.of(formula, assignment);
    }

    @Override
    public void write(ProfilePart part, ObjectNode json) {
        Stream.of(Label.values())
                .forEach(label -> ShapeJson.write(side(part.family(), label), json.putObject(label.key())));
    }

    @Override
    public Family read(JsonNode json) {
        return part(ShapeJson.read(json.path("sat")), ShapeJson.read(json.path("unsat")))
                .family();
    }

    @Override
    public long digest(ProfilePart part, long before) {
        return ShapeJson.digest(
                side(part.family(), Label.UNSAT), ShapeJson.digest(side(part.family(), Label.SAT), before));
    }

    @Override
    public ProfilePart part(Profile.Side sat, Profile.Side unsat) {
        return new ProfilePart(new ShapeFamily(sat, unsat, GeneratorSettings.DEFAULT), REASON);
    }

    @Override
    public Profile.Side side(Family family, Label label) {
        return family instanceof ShapeFamily shapes ? shapes.side(label) : new Profile.Side(List.of(), List.of(1.0));
    }
}
