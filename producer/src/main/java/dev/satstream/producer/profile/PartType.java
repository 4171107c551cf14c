package dev.satstream.producer.profile;

import com.fasterxml.jackson.databind.JsonNode;
import dev.satstream.producer.benchmark.Benchmark;
import java.time.Duration;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;

/** The parts that a profile can have, one for each generator, with the preferred generator first. */
@SuppressWarnings("ImmutableEnumChecker") // Pure functions.
enum PartType {
    SHAPES(ShapeProfiler::measure, ShapeJson::read);

    /** Measures a part on the train split. */
    interface Profiler {
        ProfilePart measure(List<Benchmark.Entry> training, Duration solveLimit, Consumer<String> notices);
    }

    final Profiler profiler;
    /** Takes the whole profile's JSON object. */
    final Function<JsonNode, ProfilePart> reader;

    PartType(Profiler profiler, Function<JsonNode, ProfilePart> reader) {
        this.profiler = profiler;
        this.reader = reader;
    }
}
