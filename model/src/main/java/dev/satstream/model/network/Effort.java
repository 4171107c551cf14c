package dev.satstream.model.network;

import dev.satstream.core.BadSettingException;
import dev.satstream.core.Setting;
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
    // Under a time limit, a start ends after this many rounds so that fresh noise gets its turn.
    private static final int ROUNDS_UNDER_LIMIT = 1024;

    public Effort {
        BadSettingException.require(
                rounds >= 1 && restarts >= 1,
                "the rounds and the restarts must be at least 1",
                Setting.ROUNDS,
                Setting.RESTARTS);
    }

    /** One start of so many rounds. */
    public static Effort of(int rounds) {
        return new Effort(rounds, 1, null);
    }

    /** As many starts as fit the time. */
    public static Effort within(Duration time) {
        return new Effort(ROUNDS_UNDER_LIMIT, Integer.MAX_VALUE, time);
    }
}
