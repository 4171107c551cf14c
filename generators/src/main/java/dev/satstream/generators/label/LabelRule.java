package dev.satstream.generators.label;

import dev.satstream.core.Formula;
import dev.satstream.core.Instance;
import dev.satstream.core.Label;
import dev.satstream.core.Rng;
import dev.satstream.generators.family.Family;
import dev.satstream.generators.family.Template;
import dev.satstream.generators.solve.Solver;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * The one rule that chooses between a family's constructions and the solver. Planting draws a formula in proportion to its number
 * of solutions, or around a short proof, so a planted formula is often far easier than one that was merely drawn. The solver is
 * taken where that is so, and where solving costs less than training. The limits count steps and not time, so every machine chooses
 * alike.
 */
public final class LabelRule {
    private static final int DRAWS_PER_LABEL = 192;
    private static final int LEAST_HITS = 20;
    private static final long CONFLICT_BUDGET = 80_000;
    private static final long LITERAL_BUDGET = 3_000_000;
    // CaDiCaL gains far more from planting than our solver does. Below this ratio of our conflicts, it is often off by
    // a factor of 2.
    private static final double LEAST_RATIO = 0.8;
    // A conflict takes about as long as the default model trains on so many literals.
    private static final int LITERALS_PER_CONFLICT = 3;

    /** A template whose draw had the wanted label, and the conflicts that it took. */
    private record Hit(Template template, long conflicts) {}

    private final Rng rng = new Rng(4);
    private long conflicts;
    private long keptLiterals;

    private LabelRule() {}

    /** For a family that has both labels. A benchmark of one label may well have been planted itself. */
    public static boolean prefersSolver(Family family) {
        if (!family.drawsFreely()
                || Stream.of(Label.values()).noneMatch(family::constructs)
                || !Stream.of(Label.values()).allMatch(family::has)) {
            return false;
        }
        LabelRule rule = new LabelRule();
        List<Hit> sat = rule.hits(family, Label.SAT);
        List<Hit> unsat = sat.size() < LEAST_HITS ? List.of() : rule.hits(family, Label.UNSAT);
        boolean keepsUp = unsat.size() >= LEAST_HITS && LITERALS_PER_CONFLICT * rule.conflicts <= rule.keptLiterals;
        // If only one label is planted, the two come from different distributions, and a network would learn that.
        boolean isLopsided = family.constructs(Label.SAT) != family.constructs(Label.UNSAT);
        return keepsUp
                && (isLopsided
                        || rule.isMuchEasier(family, Label.SAT, sat)
                        || rule.isMuchEasier(family, Label.UNSAT, unsat));
    }

    private List<Hit> hits(Family family, Label label) {
        List<Template> templates = new ArrayList<>(family.templates(label));
        rng.shuffle(templates);
        List<Hit> hits = new ArrayList<>();
        long limit = conflicts + CONFLICT_BUDGET;
        long literals = 0;
        for (int i = 0; i < DRAWS_PER_LABEL && conflicts < limit && literals < LITERAL_BUDGET; i++) {
            Template template = templates.get(i % templates.size());
            Formula formula = template.draw(rng).formula();
            Optional<Instance> solved = Solver.prove(formula, Family.USUAL_CONFLICTS, null);
            long taken = solved.map(Instance::conflicts).orElse((long) Family.USUAL_CONFLICTS);
            if (solved.filter(instance -> instance.label() == label).isPresent()) {
                hits.add(new Hit(template, taken));
                keptLiterals += formula.literals();
            }
            conflicts += taken;
            literals += formula.literals();
        }
        return hits;
    }

    private boolean isMuchEasier(Family family, Label label, List<Hit> hits) {
        if (!family.constructs(label)) {
            return false;
        }
        long drawn = hits.stream().mapToLong(Hit::conflicts).sum();
        long planted = hits.stream()
                .mapToLong(hit ->
                        Solver.conflicts(hit.template().construct(label, rng).formula(), Family.USUAL_CONFLICTS))
                .sum();
        // A difference of less than a conflict a formula says nothing.
        return planted < LEAST_RATIO * drawn && drawn - planted >= hits.size();
    }
}
