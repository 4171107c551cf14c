package dev.satstream.generators.circuit;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.satstream.core.BadSettingException;
import dev.satstream.core.Formula;
import dev.satstream.core.Instance;
import dev.satstream.core.Label;
import dev.satstream.core.Setting;
import dev.satstream.generators.family.Family;
import dev.satstream.generators.family.InstanceTest;
import dev.satstream.producer.profile.Generator;
import dev.satstream.producer.profile.ProfilePart;
import dev.satstream.producer.profile.TrainSplit;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;

/** Miters of new circuits like the benchmark's, in its own style of gates. */
public final class CircuitGenerator implements Generator {
    static final String NAME = "circuit";
    // So many formulas show whether reading the others is worth it.
    private static final int FIRST_LOOK = 8;
    private static final int MAX_FORMULAS = 400;
    private static final long MAX_LITERALS = 4_000_000;

    @Override
    public String name() {
        return NAME;
    }

    @Override
    public Optional<ProfilePart> measure(TrainSplit split) {
        boolean areCircuits = !split.sample().isEmpty() && areCircuits(split);
        List<Instance> real = areCircuits || split.isChosen() ? split.sample(MAX_FORMULAS, MAX_LITERALS) : List.of();
        List<Optional<Miter>> read =
                real.parallelStream().map(one -> Miter.of(one.formula())).toList();
        List<Miter> miters = read.stream().flatMap(Optional::stream).toList();
        if (miters.isEmpty() || (2 * miters.size() < real.size() && !split.isChosen())) {
            String lack = areCircuits
                    ? "the formulas are circuits but no miters, so no new circuits can be labelled like them"
                    : "the formulas are not whole circuits";
            BadSettingException.require(!split.isChosen(), lack + "; choose another generator", Setting.GENERATOR);

            return Optional.empty();
        }
        if (miters.size() < real.size()) {
            split.profiler()
                    .notices()
                    .accept((real.size() - miters.size()) + " of " + real.size()
                            + " train formulas could not be read as miters; the stream has none like them");
        }
        CircuitFamily family = new CircuitFamily(
                miters.stream()
                        .flatMap(miter -> miter.sides().stream())
                        .map(Source::new)
                        .toList(),
                Style.of(miters),
                Effort.USUAL,
                0);
        Function<Label, List<Formula>> with = label -> IntStream.range(0, real.size())
                .filter(i -> read.get(i).isPresent() && real.get(i).label() == label)
                .mapToObj(i -> real.get(i).formula())
                .toList();
        Effort effort = Tuning.of(
                family,
                with.apply(Label.SAT),
                with.apply(Label.UNSAT),
                split.profiler().progress());
        return Optional.of(new ProfilePart(
                family.with(effort),
                miters.size() + " of " + real.size() + " train formulas are miters of two circuits"));
    }

    @Override
    public Optional<InstanceTest> instanceTest(TrainSplit split) {
        return areCircuits(split) ? Optional.of(WholeCircuit.TEST) : Optional.empty();
    }

    static boolean areCircuits(TrainSplit split) {
        List<Formula> first = split.formulas(FIRST_LOOK, MAX_LITERALS);
        long whole = first.parallelStream().filter(WholeCircuit.TEST).count();
        return whole > 0 && 2 * whole >= first.size();
    }

    @Override
    public void write(ProfilePart part, ObjectNode json) {
        CircuitJson.write((CircuitFamily) part.family(), json);
    }

    @Override
    public Family read(JsonNode json) {
        return CircuitJson.read(json);
    }
}
