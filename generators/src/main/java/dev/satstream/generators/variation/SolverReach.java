package dev.satstream.generators.variation;

import static java.util.Objects.requireNonNullElse;

import dev.satstream.core.BadInputException;
import dev.satstream.core.Instance;
import dev.satstream.core.Label;
import dev.satstream.core.Rng;
import dev.satstream.generators.family.Family;
import dev.satstream.generators.family.Template;
import dev.satstream.generators.label.Labeller;
import dev.satstream.generators.label.Labelling;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The labels that come up among a template's draws, when the solver has so many conflicts for each. The trial counts conflicts and not
 * time, so every machine finds the same.
 */
record SolverReach(List<Label> labels, int maxConflicts) {
    private static final int MAX_CONFLICTS = 100_000;
    // A conflict takes longer in a larger formula. This product of conflicts and literals is a second or two.
    private static final long MAX_WORK = 1_000_000_000;
    private static final int BATCH = 4;
    private static final int MAX_DRAWS = 128;
    private static final int MAX_LITERALS = 4_000_000;
    private static final int BUDGET_IN_LIMITS = 6;
    // A stream gives up on a label after 32 draws, so a rarer one is of no use.
    private static final int MAX_DRAWS_PER_HIT = 20;
    private static final int ENOUGH_HITS = 6;

    SolverReach {
        BadInputException.require(maxConflicts >= 1, "max_conflicts must be at least 1");
    }

    static SolverReach of(Template template, Runnable progress) {
        int limit = (int) Math.max(
                Family.USUAL_CONFLICTS, Math.min(MAX_CONFLICTS, MAX_WORK / Math.max(1, template.size())));
        Labeller labeller = new Labeller(Labelling.DEFAULT, limit);
        int[] hits = new int[Label.values().length];
        int draws = 0;
        long conflicts = 0;
        while (draws < MAX_DRAWS
                && (long) draws * template.size() < MAX_LITERALS
                && conflicts < (long) BUDGET_IN_LIMITS * limit
                && Math.min(hits[0], hits[1]) < ENOUGH_HITS) {
            for (Optional<Instance> solved : IntStream.range(draws, draws + BATCH)
                    .parallel()
                    .mapToObj(number -> labeller.label(template.draw(new Rng(6, number))))
                    .toList()) {
                solved.ifPresent(instance -> hits[instance.label().ordinal()]++);
                conflicts += solved.isEmpty()
                        ? limit
                        : requireNonNullElse(solved.get().conflicts(), 0L);
                draws++;
                progress.run();
            }
        }
        int tried = draws;
        return new SolverReach(
                Stream.of(Label.values())
                        .filter(label -> MAX_DRAWS_PER_HIT * hits[label.ordinal()] >= tried)
                        .toList(),
                limit);
    }
}
