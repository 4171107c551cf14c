package dev.satstream.cli;

import org.junit.jupiter.api.Test;

/** Runs the Python dataset's tests under Lightning, Accelerate and torchdata. */
class FrameworksIT {
    @Test
    void pytestPasses() {
        ClientPytestIT.pytest(
                Outside.python("accelerate, confluent_kafka, lightning, pytest, torchdata"),
                "../python/tests/frameworks");
    }
}
