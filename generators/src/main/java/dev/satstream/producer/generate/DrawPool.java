package dev.satstream.producer.generate;

import static java.util.Objects.requireNonNull;

import dev.satstream.core.Background;
import dev.satstream.core.Instance;
import dev.satstream.core.Label;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.IntFunction;

/**
 * A sequence of labelled draws that several neighbouring formulas of a stream share: the first SAT draw goes to the first that must
 * be SAT, and so on. If each formula drew until its own label came up, half of all solving would be thrown away. A draw is made only
 * when it is asked for, and depends on its number alone. Thread-safe.
 */
final class DrawPool {
    /** A formula gives up after so many draws, on average over those that share them. */
    static final int DRAWS_PER_FORMULA = 32;

    // A thread that would wait for another's draw makes one of the next few meanwhile.
    private static final int AHEAD = 4;

    private final IntFunction<Optional<Instance>> maker;
    private final int maxDraws;
    private final Map<Integer, CompletableFuture<Optional<Instance>>> draws = new ConcurrentHashMap<>();

    /** The maker gives nothing for a draw that is held out, or that the solver gives up on. */
    DrawPool(int formulas, IntFunction<Optional<Instance>> maker) {
        this.maker = maker;
        maxDraws = DRAWS_PER_FORMULA * formulas;
    }

    /** The draw that has this label after so many others have had it; empty if there is none. */
    Optional<Instance> get(Label label, int skipped) {
        int left = skipped;
        boolean isAnyDecided = false;
        for (int number = 0; number < (isAnyDecided ? maxDraws : DRAWS_PER_FORMULA); number++) {
            Optional<Instance> draw = await(number);
            if (draw.isPresent() && draw.get().label() == label && left-- == 0) {
                return draw;
            }
            isAnyDecided |= draw.isPresent();
        }
        return Optional.empty();
    }

    private Optional<Instance> await(int number) {
        makeIfNew(number);
        CompletableFuture<Optional<Instance>> wanted = requireNonNull(draws.get(number));
        for (int next = number + 1; !wanted.isDone() && next <= number + AHEAD; next++) {
            makeIfNew(next);
        }
        return Background.join(wanted);
    }

    private void makeIfNew(int number) {
        CompletableFuture<Optional<Instance>> mine = new CompletableFuture<>();
        if (draws.putIfAbsent(number, mine) == null) {
            try {
                mine.complete(maker.apply(number));
            } catch (RuntimeException | Error e) {
                // It counts only for a formula that needs this draw.
                mine.completeExceptionally(e);
            }
        }
    }
}
