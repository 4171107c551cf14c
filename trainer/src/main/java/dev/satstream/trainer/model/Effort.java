package dev.satstream.trainer.model;

import dev.satstream.core.BadInputException;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * How hard a recurrent model tries on each formula.
 *
 * @param rounds the most rounds of one start
 * @param restarts the most starts from fresh noise
 * @param time the most time for one formula over all its starts; null for no limit, which makes answers repeatable
 */
public record Effort(int rounds, int restarts, @Nullable Duration time) {
    public Effort {
        BadInputException.require(rounds >= 1 && restarts >= 1, "--rounds and --restarts must be at least 1");
    }

    /** One start of so many rounds. */
    public static Effort of(int rounds) {
        return new Effort(rounds, 1, null);
    }
}
