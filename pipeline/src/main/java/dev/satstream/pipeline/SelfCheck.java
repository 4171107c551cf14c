package dev.satstream.pipeline;

import dev.satstream.core.Formula;
import dev.satstream.core.Instance;
import dev.satstream.core.Label;
import dev.satstream.core.Rng;
import dev.satstream.core.ServiceException;
import dev.satstream.core.Setting;
import dev.satstream.model.network.Architecture;
import dev.satstream.model.network.Model;
import dev.satstream.model.network.ModelSettings;
import dev.satstream.model.tensor.Engine;
import java.util.List;
import java.util.Locale;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Compares a GPU's engine with the CPU's on a small batch, since a driver, a compiler or a card can be wrong with no error. */
final class SelfCheck {
    // As a share of the gradient's length. Rounding gives about a millionth.
    private static final double TOLERANCE = 1e-3;
    // Between them they use every kernel: fused hops, hops of a width that is not fused, and wide products.
    private static final List<ModelSettings> NETWORKS = List.of(
            Architecture.LPGNN_RECURRENT.defaults().sized(16, 2),
            Architecture.LPGNN.defaults().sized(6, 1),
            Architecture.GIN.defaults().sized(32, 1));

    private SelfCheck() {}

    static void requireAgreement(Engine engine, Engine reference) {
        Rng rng = new Rng(1);
        List<Instance> batch = List.of(
                Instance.uncertified(random(rng, 30, 120), Label.UNSAT),
                Instance.uncertified(random(rng, 8, 20), Label.SAT));
        for (ModelSettings settings : NETWORKS) {
            Model model = new Model(settings, 0);
            double error = distance(
                    model.gradient(engine, batch, 0).values(),
                    model.gradient(reference, batch, 0).values());
            if (Double.isNaN(error) || error > TOLERANCE) {
                throw new ServiceException(
                        String.format(
                                Locale.ROOT,
                                "%s has failed its self-check: its gradient for %s is %.1f%% off the CPU's; try a newer driver or NVRTC, and please report this",
                                engine.describe(),
                                settings.architecture(),
                                100 * error),
                        Setting.DEVICE);
            }
        }
    }

    /** With clauses of two to four literals. */
    private static Formula random(Rng rng, int variables, int clauses) {
        Supplier<int[]> clause =
                () -> IntStream.generate(() -> (1 + rng.nextInt(variables)) * (rng.nextBoolean() ? 1 : -1))
                        .limit(2 + rng.nextInt(3))
                        .toArray();
        return Formula.of(variables, Stream.generate(clause).limit(clauses).toList());
    }

    /** As a share of the expected one's length. */
    private static double distance(float[] actual, float[] expected) {
        double error = 0;
        double length = 0;
        for (int i = 0; i < expected.length; i++) {
            error += Math.pow(actual[i] - expected[i], 2);
            length += Math.pow(expected[i], 2);
        }
        return Math.sqrt(error / length);
    }
}
