package dev.satstream.producer.generate;

import dev.satstream.core.BadInputException;
import dev.satstream.producer.profile.ProfilePart;
import java.util.List;
import java.util.function.BiFunction;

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
    /** None is ever removed. */
    static final List<GeneratorRevision> ALL = List.of(new GeneratorRevision("shapes", 1, ShapeGenerator::new));

    /** The revision that the first part of each profile asks for. */
    static GeneratorRevision of(List<FormulaStream.Source> sources, List<GeneratorRevision> known) {
        List<GeneratorRevision> asked = sources.stream()
                .map(source -> find(source.profile().parts().get(0), known))
                .distinct()
                .toList();
        BadInputException.require(
                asked.size() == 1,
                "these profiles were made for different generators or revisions; make them again with one release");
        return asked.get(0);
    }

    private static GeneratorRevision find(ProfilePart part, List<GeneratorRevision> known) {
        return known.stream()
                .filter(revision -> revision.name.equals(part.generator()) && revision.number == part.revision())
                .findFirst()
                .orElseThrow(() -> new BadInputException("the profile needs revision " + part.revision() + " of the '"
                        + part.generator() + "' generator, which this release does not have; upgrade satstream"));
    }
}
