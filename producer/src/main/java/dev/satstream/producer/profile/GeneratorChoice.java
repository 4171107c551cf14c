package dev.satstream.producer.profile;

import dev.satstream.core.BadSettingException;
import dev.satstream.core.Setting;
import java.util.List;
import java.util.Locale;

/** Which generator a user asks for. */
public enum GeneratorChoice {
    /** The one that suits the benchmark. */
    AUTO,
    /** Random clauses with the benchmark's sizes, widths and slack. Its part of a profile holds no clause of the benchmark. */
    SHAPES,
    /** The skeleton that an encoder's formulas share, with blocks from several of them. */
    RECOMBINE,
    /** One formula with its literals swapped within their communities or roles. */
    REWIRE;

    /** The profile without the parts that would be preferred to this generator's. */
    public Profile select(Profile profile) {
        List<ProfilePart> parts = profile.parts().stream()
                .dropWhile(part -> this != AUTO && !part.generator().equals(toString()))
                .toList();
        BadSettingException.require(
                !parts.isEmpty(),
                "the profile has nothing for the " + this
                        + " generator; profile the benchmark again, and choose that generator there",
                Setting.GENERATOR);
        return new Profile(profile.satShare(), parts);
    }

    /** The name on the command line and in profiles. */
    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }
}
