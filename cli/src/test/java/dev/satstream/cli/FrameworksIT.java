package dev.satstream.cli;

import org.junit.jupiter.api.Test;

/** Runs the Python dataset's tests under Lightning, Accelerate, torchdata and PyTorch Geometric. */
class FrameworksIT {
    @Test
    void pytestPasses() {
        ClientPytestIT.pytest(
                Outside.python("accelerate, confluent_kafka, lightning, pytest, torch_geometric, torchdata"),
                "../python/tests/frameworks");
    }
}
