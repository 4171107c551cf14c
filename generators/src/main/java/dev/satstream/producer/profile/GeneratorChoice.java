package dev.satstream.producer.profile;

import dev.satstream.core.BadInputException;
import dev.satstream.core.BadSettingException;
import dev.satstream.core.Setting;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.ServiceLoader;
import java.util.stream.Stream;

/** Which generator a user asks for: one by its name, or whichever suits the benchmark. */
public record GeneratorChoice(String name) {
    /** The preferred one comes first. */
    static final List<Generator> ALL = ServiceLoader.load(Generator.class, Generator.class.getClassLoader()).stream()
            .map(ServiceLoader.Provider::get)
            .toList();

    static final Generator.Fallback FALLBACK = (Generator.Fallback) ALL.get(ALL.size() - 1);

    public static final GeneratorChoice AUTO = new GeneratorChoice("auto");
    public static final GeneratorChoice SHAPES = new GeneratorChoice(FALLBACK.name());

    public GeneratorChoice {
        name = name.toLowerCase(Locale.ROOT);
        BadInputException.require(
                names().contains(name), "there is no generator '" + name + "'; choose one of " + names());
    }

    /** All that can be chosen. */
    public static List<String> names() {
        return Stream.concat(Stream.of("auto"), ALL.stream().map(Generator::name))
                .toList();
    }

    static Optional<Generator> named(String name) {
        return ALL.stream().filter(generator -> generator.name().equals(name)).findFirst();
    }

    public boolean allows(String generator) {
        return equals(AUTO) || name.equals(generator);
    }

    /** The profile without the parts that would be preferred to this generator's. */
    public Profile select(Profile profile) {
        List<ProfilePart> parts = profile.parts().stream()
                .dropWhile(part -> !allows(part.generator()))
                .toList();
        BadSettingException.require(
                !parts.isEmpty(),
                "the profile has nothing for the " + name
                        + " generator; profile the benchmark again, and choose that generator there",
                Setting.GENERATOR);
        return profile.with(profile.satShare(), parts);
    }

    @Override
    public String toString() {
        return name;
    }
}
