package dev.satstream.producer.generate;

import dev.satstream.core.BadSettingException;
import dev.satstream.core.Setting;
import dev.satstream.producer.profile.GeneratorChoice;
import dev.satstream.producer.profile.Profile;
import dev.satstream.producer.profile.ProfilePart;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * What a user may ask of a stream, beside its profiles and its seed. What is null is left to the profile.
 *
 * @param variables the size to scale the formulas to
 */
public record StreamOptions(
        GeneratorChoice generator,
        @Nullable GeneratorSettings settings,
        @Nullable Integer variables,
        @Nullable Double satShare) {

    /** Settings other than the default ones are a choice of the shapes generator. */
    static StreamOptions of(GeneratorSettings settings) {
        return new StreamOptions(
                GeneratorChoice.AUTO, settings.equals(GeneratorSettings.DEFAULT) ? null : settings, null, null);
    }

    /** Only the shapes generator has settings, so asking for one chooses it. */
    public GeneratorChoice choice() {
        if (settings == null) {
            return generator;
        }
        BadSettingException.require(
                generator.allows(GeneratorChoice.SHAPES.name()),
                "only the shapes generator has such options, and " + generator + " was chosen",
                Setting.GENERATOR,
                Setting.UNSAT,
                Setting.SLACK,
                Setting.REFUTATION_DEPTH);
        return GeneratorChoice.SHAPES;
    }

    /** The profile as these options change it. Either the notes or the warnings are told which generator it gets, and why. */
    public Profile adjust(Profile profile, Consumer<String> notes, Consumer<String> warnings) {
        GeneratorChoice choice = choice();
        Profile selected = choice.select(profile);
        Profile balanced = satShare == null ? selected : selected.withSatShare(satShare);
        Profile scaled = variables == null ? balanced : balanced.withVariables(variables);
        ProfilePart part = scaled.first();
        String since = "generator: " + part.generator() + ", since ";
        if (!part.generator().equals(selected.first().generator())) {
            boolean lacksLabel =
                    !balanced.first().generator().equals(selected.first().generator());
            String lack = lacksLabel
                    ? "this profile's " + selected.first().generator()
                            + " generator lacks a label that the SAT share asks for"
                    : "this profile's " + selected.first().generator() + " generator cannot change its formulas' size";
            BadSettingException.require(
                    choice.equals(GeneratorChoice.AUTO),
                    lack,
                    lacksLabel ? Setting.SAT_SHARE : Setting.VARIABLES,
                    Setting.GENERATOR);
            warnings.accept(since + lack + "; the stream loses the benchmark's structure");
        } else if (choice.equals(GeneratorChoice.AUTO)) {
            notes.accept(since + part.reason());
        } else {
            notes.accept(
                    since + (choice.equals(generator) ? "it was chosen" : "only it has the options that were given"));
        }
        return scaled;
    }
}
