package dev.satstream.generators.variation;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.satstream.core.BadInputException;
import dev.satstream.core.BadSettingException;
import dev.satstream.core.CompactFormula;
import dev.satstream.core.Formula;
import dev.satstream.core.Instance;
import dev.satstream.core.Label;
import dev.satstream.core.Setting;
import dev.satstream.generators.family.Family;
import dev.satstream.generators.solve.Solver;
import dev.satstream.producer.profile.Generator;
import dev.satstream.producer.profile.JsonFields;
import dev.satstream.producer.profile.ProfilePart;
import dev.satstream.producer.profile.TrainSplit;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** A generator whose profile holds train formulas, from which it finds its {@link Variation} again whenever the profile is read. */
public abstract class VariationGenerator implements Generator {
    // More would add little variety, and each is looked at whenever the profile is read.
    private static final int MAX_EXAMPLES = 500;
    private static final long MAX_LITERALS = 2_000_000;
    // With a larger one, the profile might be past the limit of its file.
    private static final int MAX_FORMULA_LITERALS = 6_000_000;

    /**
     * Empty if the examples do not suit it.
     *
     * @param stored with what {@link Variation#store} has added, or a missing node while the benchmark is measured
     */
    protected abstract Optional<Variation> vary(List<Example> examples, JsonNode stored);

    /** What the formulas lack if they do not suit it, as a clause. */
    protected abstract String lack();

    /** A first look, which spares the search where there is nothing to find. */
    protected boolean mayFit(TrainSplit split) {
        return !split.randomness().hasRandomSigns();
    }

    /** Whether it has use for the examples' models. */
    protected boolean needsWitnesses() {
        return false;
    }

    @Override
    public Optional<ProfilePart> measure(TrainSplit split) {
        if (!split.isChosen() && !mayFit(split)) {
            return Optional.empty();
        }
        List<Example> examples = split.formulas(MAX_EXAMPLES, MAX_LITERALS).parallelStream()
                .filter(formula -> formula.literals() <= MAX_FORMULA_LITERALS)
                .map(formula -> new Example(CompactFormula.cleaned(formula), null))
                .filter(example -> example.formula().literals() > 0)
                .map(example -> needsWitnesses() ? solved(example, split) : example)
                .toList();
        Optional<Variation> variation =
                examples.isEmpty() ? Optional.empty() : vary(examples, MissingNode.getInstance());
        BadSettingException.require(
                variation.isPresent() || !split.isChosen(), lack() + "; choose another generator", Setting.GENERATOR);
        return variation.map(found -> part(examples, found, split.profiler().progress()));
    }

    /** Tries which labels its draws have. */
    protected final ProfilePart part(List<Example> examples, Variation variation, Runnable progress) {
        Family family = new VariationFamily(name(), examples, variation, SolverReach.of(variation, progress), 0);
        BadSettingException.require(
                Stream.of(Label.values()).anyMatch(family::has),
                "the solver cannot label what the " + name() + " generator draws",
                Setting.GENERATOR);
        return new ProfilePart(family, variation.reason());
    }

    private static Example solved(Example example, TrainSplit split) {
        Formula formula = example.formula();
        Optional<Instance> solved = Solver.prove(formula, Family.USUAL_CONFLICTS, null);
        split.profiler().progress().run();
        return new Example(formula, solved.map(Instance::planted).orElse(null));
    }

    @Override
    public final void write(ProfilePart part, ObjectNode json) {
        VariationFamily family = (VariationFamily) part.family();
        json.put("variables", family.variables()).put("max_conflicts", family.maxConflicts());
        Stream.of(Label.values())
                .forEach(label ->
                        json.put("finds_" + label.key(), family.reach().labels().contains(label)));
        family.variation().store(json);
        ArrayNode formulas = json.putArray("formulas");
        family.examples().forEach(example -> formulas.add(JsonFields.oneLine(example.json())));
    }

    @Override
    public final Family read(JsonNode json) {
        List<Example> examples = JsonFields.list(json, "formulas")
                .valueStream()
                .map(Example::read)
                .toList();
        int variables = JsonFields.integer(json.path("variables"), "variables");
        Variation variation = vary(examples, json)
                .filter(found -> found.size() > 0)
                .flatMap(found -> variables > 0 ? found.withVariables(variables) : Optional.of(found))
                .orElseThrow(() -> new BadInputException("the profile is damaged: " + lack()));
        SolverReach reach = new SolverReach(
                Stream.of(Label.values())
                        .filter(label -> json.path("finds_" + label.key()).asBoolean())
                        .toList(),
                JsonFields.integer(json.path("max_conflicts"), "max_conflicts"));
        return new VariationFamily(name(), examples, variation, reach, variables);
    }
}
