package dev.satstream.cli;

import java.time.Duration;
import org.awaitility.Awaitility;
import org.awaitility.core.ConditionFactory;

/** Waiting for a condition, without taking the processor from the work that brings it about. */
final class Waits {
    private Waits() {}

    /** Looks often at first, and then once a second. */
    static ConditionFactory await() {
        return Awaitility.await()
                .atMost(Child.TIMEOUT)
                .pollInterval((count, last) -> Duration.ofMillis(Math.min(1000, 10L * count * count)));
    }
}
