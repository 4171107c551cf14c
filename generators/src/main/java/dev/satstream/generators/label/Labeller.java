package dev.satstream.generators.label;

import static java.util.Objects.requireNonNullElse;

import dev.satstream.core.BadSettingException;
import dev.satstream.core.Instance;
import dev.satstream.core.Label;
import dev.satstream.core.Setting;
import dev.satstream.generators.family.Draw;
import dev.satstream.generators.solve.ExternalSolver;
import dev.satstream.generators.solve.Solver;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.atomic.LongAdder;
import org.jspecify.annotations.Nullable;

/** Has a solver label formulas, and find their targets. It counts what it gives up on, since the output lacks that. Thread-safe. */
public final class Labeller {
    /** Some seconds. It is for formulas of which nothing is known, since a limit drops more UNSAT formulas than SAT ones. */
    public static final int PATIENT_CONFLICTS = 1_000_000;

    // It rises with any change to the solver's steps, or to the order of a stream's draws.
    private static final int REVISION = 2;

    private final Labelling labelling;
    private final int maxConflicts;
    private final LongAdder tried = new LongAdder();
    private final LongAdder givenUp = new LongAdder();
    private final Map<String, LongAdder> shortfalls = new ConcurrentSkipListMap<>();

    public Labeller(Labelling labelling, int defaultConflicts) {
        this.labelling = labelling;
        maxConflicts = requireNonNullElse(labelling.maxConflicts(), defaultConflicts);
    }

    /** As a record's provenance has it. */
    public String describe() {
        return "r" + REVISION + "/solver-" + (labelling.solver() == null ? maxConflicts : "external");
    }

    /** The formula with its label and certificate; empty if the solver gives up. A witness spares the solver. */
    public Optional<Instance> label(Draw draw) {
        if (draw.witness() != null) {
            return Optional.of(Instance.satisfiedBy(draw.formula(), draw.witness()));
        }
        ExternalSolver external = labelling.solver();
        Optional<Instance> found =
                external == null ? Solver.prove(draw.formula(), maxConflicts, null) : external.prove(draw.formula());
        tried.increment();
        if (found.isEmpty()) {
            givenUp.increment();
        }
        return found;
    }

    /** The instance with the targets that were asked for, and no others. One that takes too many conflicts is left out. */
    public Instance withTargets(Instance instance) {
        int limit = requireNonNullElse(labelling.maxConflicts(), PATIENT_CONFLICTS);
        List<Integer> backbone = null;
        Long conflicts = null;
        if (labelling.targets().contains(Target.BACKBONE) && instance.label() == Label.SAT) {
            backbone = known(
                    Optional.ofNullable(instance.backbone()).or(() -> Solver.backbone(instance.formula(), limit)),
                    limit);
        }
        if (labelling.targets().contains(Target.CONFLICTS)) {
            conflicts = known(
                    Optional.ofNullable(instance.conflicts())
                            .or(() -> Optional.of(Solver.conflicts(instance.formula(), limit + 1L))
                                    .filter(count -> count <= limit)),
                    limit);
        }
        return instance.withTargets(backbone, conflicts);
    }

    private <T> @Nullable T known(Optional<T> target, int limit) {
        if (target.isEmpty()) {
            count(String.format(Locale.ROOT, "targets are left out, since they take over %,d conflicts", limit));
        }
        return target.orElse(null);
    }

    /** Counts a formula that is not as it was asked for. The text follows the count in the report. */
    public void count(String shortfall) {
        shortfalls.computeIfAbsent(shortfall, first -> new LongAdder()).increment();
    }

    public BadSettingException gaveUpOnAll(int draws) {
        return new BadSettingException(
                "the solver gave up on " + draws + " formulas in a row" + limitInWords()
                        + "; raise the limit, or make smaller formulas",
                Setting.MAX_CONFLICTS,
                Setting.LABELS);
    }

    private String limitInWords() {
        return labelling.solver() == null ? String.format(Locale.ROOT, ", at %,d conflicts each", maxConflicts) : "";
    }

    /** What has been given up so far, in words; empty if nothing has. */
    public Optional<String> report() {
        List<String> parts = new ArrayList<>();
        if (givenUp.sum() > 0) {
            parts.add(String.format(
                    Locale.ROOT,
                    "the solver gave up on %,d of %,d formulas tried%s",
                    givenUp.sum(),
                    tried.sum(),
                    limitInWords()));
        }
        shortfalls.forEach((text, count) -> parts.add(String.format(Locale.ROOT, "%,d %s", count.sum(), text)));
        return Optional.of(String.join("; ", parts)).filter(text -> !text.isEmpty());
    }
}
