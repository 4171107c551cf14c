package dev.satstream.trainer.report;

import dev.satstream.core.Label;
import dev.satstream.core.Notices;
import dev.satstream.core.score.Estimate;
import dev.satstream.core.score.Metric;
import dev.satstream.core.score.Outcome;
import dev.satstream.core.score.Prediction;
import dev.satstream.core.score.Tally;
import dev.satstream.model.network.Architecture;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** Notices what goes wrong without any error: a stuck or diverged model, one that learns the generator, and wrong labels. Thread-safe. */
public final class Diagnostics {
    // A window of steps in which a healthy network learns something.
    private static final int STEPS = 300;
    private static final double NEAR_LN_2 = 0.005;
    private static final double ONE_CLASS = 0.995;
    private static final double RISE = 0.03;
    // Between the intervals of the stream's accuracy and the real one.
    private static final double WIDE_GAP = 0.2;
    // Shares of the SAT formulas that count as none. Training has far fewer rounds than an evaluation.
    private static final double UNSOLVED_STREAM = 0.01;
    private static final double UNSOLVED_REAL = 0.05;

    private final Map<String, String> warnings = new TreeMap<>();
    private int steps;
    private int formulas;
    private int sat;
    private int calledSat;
    private int solved;
    private double labelLoss;
    private Tally streamTally = new Tally();
    private @Nullable Estimate bestReal;
    private double streamAtBest;
    private int drifts;
    private boolean beatsChance;
    private boolean solvesReal;
    private int wrongLabels;

    /** Takes how the model fared on a batch, before it trained on it. */
    public synchronized void onStep(Architecture architecture, List<Outcome> outcomes) {
        for (Outcome outcome : outcomes) {
            double probability = outcome.satProbability();
            streamTally.add(outcome);
            formulas++;
            if (outcome.isSat()) {
                sat++;
            }
            if (outcome.isSolved()) {
                solved++;
            }
            if (Prediction.labelOf(probability) == Label.SAT) {
                calledSat++;
            }
            labelLoss -= Math.log(Math.max(1e-9, outcome.isSat() ? probability : 1 - probability));
        }
        if (++steps == STEPS) {
            // A search's label follows from what it solves, so its loss says nothing more.
            boolean searches = architecture.isRecurrent();
            set("unsolved", searches && !solvesReal ? unsolved() : null);
            set("stuck", searches || beatsChance ? null : stuck());
            steps = formulas = sat = calledSat = solved = 0;
            labelLoss = 0;
        }
    }

    private @Nullable String unsolved() {
        return solved < UNSOLVED_STREAM * sat
                ? "nothing is being solved: the model satisfied " + solved + " of the stream's last " + sat
                        + " SAT formulas; try smaller formulas, or more rounds"
                : null;
    }

    private @Nullable String stuck() {
        String remedy = "; try another learning rate or a smaller depth";
        // One class is the right answer for a stream that has hardly another.
        boolean balanced = Math.max(sat, formulas - sat) < 0.9 * formulas;
        if (balanced && Math.max(calledSat, formulas - calledSat) >= ONE_CLASS * formulas) {
            return "training is stuck: the model calls every formula " + (2 * calledSat > formulas ? "SAT" : "UNSAT")
                    + remedy;
        }
        return Math.abs(labelLoss / formulas - Math.log(2)) < NEAR_LN_2
                ? "training is stuck: the label's loss stays at ln 2, as for a coin" + remedy
                : null;
    }

    /** Takes the share of the real SAT formulas of {@code valid} that were solved. */
    public synchronized void onSolved(Estimate real) {
        solvesReal = real.value() >= UNSOLVED_REAL;
        if (solvesReal) {
            set("unsolved", null);
        }
    }

    /** Takes the accuracy on the real formulas of {@code valid}. */
    public synchronized void onEvaluation(Estimate real) {
        beatsChance = real.low() > 0.5;
        Estimate stream = streamTally.estimates().get(Metric.ACCURACY);
        streamTally = new Tally();
        if (stream == null) {
            return;
        }
        if (bestReal == null || real.value() >= bestReal.value()) {
            bestReal = real;
            streamAtBest = stream.value();
        }
        String drift = drift(stream, real, bestReal);
        // Twice in a row, so that noise does not set it off.
        drifts = drift == null ? 0 : drifts + 1;
        set("drift", drifts < 2 ? null : drift + ": the model is learning the generator; see 'satstream audit'");
    }

    private @Nullable String drift(Estimate stream, Estimate real, Estimate best) {
        // Out of the interval, and at least halfway back to chance.
        if (real.value() < Math.min(best.low(), (best.value() + 0.5) / 2) && stream.value() > streamAtBest + RISE) {
            return String.format(
                    Locale.ROOT,
                    "accuracy on the stream has climbed from %.0f%% to %.0f%% while real accuracy fell from %.0f%% to %.0f%%",
                    100 * streamAtBest,
                    100 * stream.value(),
                    100 * best.value(),
                    100 * real.value());
        }
        // A fast model learns the generator before its first evaluation, and so has nothing to fall from.
        return !beatsChance && stream.low() > real.high() + WIDE_GAP
                ? String.format(
                        Locale.ROOT,
                        "accuracy is %.0f%% on the stream and %.0f%% on real formulas",
                        100 * stream.value(),
                        100 * real.value())
                : null;
    }

    /** Takes the outcome for a formula that messages call by the given name. */
    public synchronized void checkLabel(Supplier<String> file, Outcome outcome) {
        if (wrongLabels < Notices.MAX_LISTED
                && outcome.disprovesLabel()
                && !warnings.containsKey("label " + file.get())) {
            wrongLabels++;
            set("label " + file.get(), Prediction.wrongLabelWarning(file.get()));
        }
    }

    /** Takes why the model could not be evaluated, or null if it could. */
    public synchronized void onOutput(@Nullable String failure) {
        set("output", failure);
    }

    /** A warning is logged when it first holds, and listed for as long as it does. */
    private void set(String kind, @Nullable String warning) {
        if (warning == null) {
            warnings.remove(kind);
        } else if (warnings.put(kind, warning) == null) {
            LoggerFactory.getLogger(Diagnostics.class).warn("{}", warning);
        }
    }

    public synchronized List<String> warnings() {
        return List.copyOf(warnings.values());
    }
}
