package dev.satstream.generators.circuit;

import dev.satstream.core.BadInputException;
import dev.satstream.core.BadSettingException;
import dev.satstream.core.Formula;
import dev.satstream.core.Label;
import dev.satstream.core.Rng;
import dev.satstream.core.Setting;
import dev.satstream.generators.family.Family;
import dev.satstream.generators.family.InstanceTest;
import dev.satstream.generators.family.Nature;
import dev.satstream.generators.family.Template;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Real circuits, and how miters of new ones are written.
 *
 * @param variables of each miter, roughly; 0 for the sizes that the real circuits give
 * @param rewrites those of the style, which all sizes and efforts share
 */
record CircuitFamily(List<Source> sources, Style style, Effort effort, int variables, Rewrites rewrites)
        implements Family {
    private static final int LEAST_VARIABLES = 20;
    // Its proof then stays within the limit of any formula's clauses.
    private static final int MAX_VARIABLES = 4_000_000;
    // A trial of so many variables tells the size of any larger miter.
    private static final int TRIAL_VARIABLES = 30_000;
    private static final int TRIALS = 2;
    // A miter's size varies around that of its trial.
    private static final double SIZE_MARGIN = 1.2;

    CircuitFamily {
        BadSettingException.require(
                variables == 0 || (variables >= LEAST_VARIABLES && variables <= MAX_VARIABLES),
                String.format(Locale.ROOT, "a miter has from %d to %,d variables", LEAST_VARIABLES, MAX_VARIABLES),
                Setting.VARIABLES);
        BadInputException.require(!sources.isEmpty(), "the profile has no circuits");
    }

    CircuitFamily(List<Source> sources, Style style, Effort effort, int variables) {
        this(sources, style, effort, variables, new Rewrites(style.gates()));
    }

    @Override
    public String name() {
        return CircuitGenerator.NAME;
    }

    @Override
    public Nature nature() {
        return Nature.CIRCUITS;
    }

    @Override
    public boolean holdsClauses() {
        return true;
    }

    @Override
    public Optional<InstanceTest> instanceTest() {
        return Optional.of(WholeCircuit.TEST);
    }

    @Override
    public boolean drawsFreely() {
        return false;
    }

    /** The first revision had other proofs of its rewrites, and fewer of them. */
    @Override
    public int revision() {
        return 2;
    }

    @Override
    public List<Template> templates(Label label) {
        // A large miter has pieces of many sources, so a few of them are enough to begin with.
        int count = variables == 0 ? sources.size() : Math.min(sources.size(), 1 + 20 * TRIAL_VARIABLES / variables);
        return IntStream.range(0, count)
                .parallel()
                .<Template>mapToObj(i -> template(sources.get(i * sources.size() / count)))
                .toList();
    }

    /** With no regard to its size, which would take trials. */
    MiterTemplate template(Source first, int gates) {
        return new MiterTemplate(sources, first, gates, style, rewrites, effort, 0);
    }

    /** How many variables a gate brings depends on the circuit and its rewriting, so trials find the number of gates. */
    private MiterTemplate template(Source first) {
        double gates = variables == 0 ? first.gates : variables / 2.0;
        double literals = 0;
        for (int trial = 0; trial < (variables == 0 ? 1 : TRIALS); trial++) {
            int tried = (int) Math.max(1, Math.min(gates, TRIAL_VARIABLES / 2.0));
            Formula formula = template(first, tried)
                    .construct(Label.UNSAT, new Rng(trial))
                    .formula();
            double wanted = variables == 0 ? gates : tried * (double) variables / formula.variables();
            gates = trial == 0 ? wanted : (gates + wanted) / 2;
            literals = formula.literals() * gates / tried;
        }
        return new MiterTemplate(
                sources, first, (int) Math.max(1, gates), style, rewrites, effort, (int) (SIZE_MARGIN * literals));
    }

    CircuitFamily with(Effort other) {
        return new CircuitFamily(sources, style, other, variables, rewrites);
    }

    @Override
    public Optional<Family> withVariables(int wanted) {
        return Optional.of(new CircuitFamily(sources, style, effort, wanted, rewrites));
    }

    @Override
    public List<String> details() {
        return Stream.concat(
                        Source.describe(sources).stream(),
                        Stream.of(
                                "miter      "
                                        + (style.oneClause()
                                                ? "one clause over the outputs' XORs"
                                                : "a unit on the OR of the outputs' XORs")
                                        + (style.sharesGates() ? "; the sides share equal gates" : "") + "; numbering "
                                        + style.numbering().key().replaceAll("[-_]", " "),
                                "effort     rewriting at level " + effort.rewriting() + " of " + Effort.MAX_REWRITING
                                        + "; "
                                        + (Math.abs(effort.bugs()) == 1
                                                ? "any bug"
                                                : "of " + Math.abs(effort.bugs()) + " bugs, the one that "
                                                        + (effort.bugs() > 0 ? "fewest" : "most") + " inputs reveal")))
                .toList();
    }
}
