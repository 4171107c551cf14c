package dev.satstream.producer.generate;

import dev.satstream.core.BadInputException;
import dev.satstream.producer.profile.ProfilePart;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.stream.Collectors;

/**
 * One frozen behaviour of a generator.
 *
 * <p>A profile names the revision that it was made for, and always gets that one. So a change that alters any formula
 * is registered as a further revision, new profiles name it, and old profiles and their topics go on as they were.
 *
 * @param name as in {@link ProfilePart#generator}
 */
record GeneratorRevision(
        String name, int number, BiFunction<List<FormulaStream.Source>, GeneratorSettings, Generator> factory) {
    private static final String SHAPES = "shapes";

    /** None is ever removed. */
    static final List<GeneratorRevision> ALL = List.of(
            new GeneratorRevision(SHAPES, 1, ShapeGenerator::new),
            new GeneratorRevision("recombine", 1, (sources, settings) -> new ChildGenerator(sources)),
            new GeneratorRevision("rewire", 1, (sources, settings) -> new ChildGenerator(sources)));

    /** The profiles by the revision that the first part of each asks for. */
    static Map<GeneratorRevision, List<FormulaStream.Source>> of(
            List<FormulaStream.Source> sources, List<GeneratorRevision> known) {
        return sources.stream()
                .collect(Collectors.groupingBy(
                        source -> find(source.profile().parts().get(0), known),
                        LinkedHashMap::new,
                        Collectors.toList()));
    }

    /** As provenance records it. Only the shapes have settings. */
    String describe(GeneratorSettings settings) {
        return name.equals(SHAPES) ? settings.describe(number) : "r" + number + "/" + name;
    }

    private static GeneratorRevision find(ProfilePart part, List<GeneratorRevision> known) {
        return known.stream()
                .filter(revision -> revision.name.equals(part.generator()) && revision.number == part.revision())
                .findFirst()
                .orElseThrow(() -> new BadInputException("the profile needs revision " + part.revision() + " of the '"
                        + part.generator() + "' generator, which this release does not have; upgrade satstream"));
    }
}
