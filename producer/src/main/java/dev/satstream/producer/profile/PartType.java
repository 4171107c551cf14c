package dev.satstream.producer.profile;

import com.fasterxml.jackson.databind.JsonNode;
import dev.satstream.producer.benchmark.Benchmark;
import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Function;

/** The parts that a profile can have, with the preferred one first. */
@SuppressWarnings("ImmutableEnumChecker") // Pure functions.
enum PartType {
    PARENTS(StructureProfiler::measure, ParentJson::read),
    SHAPES(
            (profiler, training) -> Optional.of(ShapeProfiler.measure(profiler, training)),
            root -> Optional.of(ShapeJson.read(root)));

    /** Takes the train split. Empty if the part does not suit it. */
    final BiFunction<Profiler, List<Benchmark.Entry>, Optional<ProfilePart>> measure;
    /** Takes the whole profile's JSON object. */
    final Function<JsonNode, Optional<ProfilePart>> reader;

    PartType(
            BiFunction<Profiler, List<Benchmark.Entry>, Optional<ProfilePart>> measure,
            Function<JsonNode, Optional<ProfilePart>> reader) {
        this.measure = measure;
        this.reader = reader;
    }
}
