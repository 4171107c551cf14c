package dev.satstream.producer.generate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.satstream.core.Digests;
import dev.satstream.core.Label;
import dev.satstream.core.io.AtomicFiles;
import dev.satstream.core.io.TextFiles;
import dev.satstream.generators.label.Labeller;
import dev.satstream.generators.label.Labelling;
import dev.satstream.producer.profile.Generator;
import dev.satstream.producer.profile.Profile;
import dev.satstream.producer.profile.Shape;
import java.io.File;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.ServiceLoader;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class GeneratorRevisionTest {
    // A failure here means that a stream has changed. Raise its revision(), and name that in the changelog; never edit
    // just a digest.
    private static final Map<String, String> DIGESTS = Map.ofEntries(
            Map.entry("shapes/1", "6b838df47ffe8b4b"),
            Map.entry("recombine/1", "80d1b3d12b1c25b7"),
            Map.entry("rewire/1", "cf311027c86dfd0c"),
            Map.entry("encoding/2", "d39304634ae1a6c2"),
            Map.entry("circuit/2", "31e3c7a625ca453b"),
            Map.entry("constraints/1", "c5bc3be299535957"),
            Map.entry("simulation/1", "3329861ff3d60b95"),
            Map.entry("assertions/1", "e08048c568222bcc"),
            Map.entry("bmc/1", "daa2410c1a994b37"),
            Map.entry("subformulas/1", "cdec63694771d5f9"),
            Map.entry("r2/solver-1", "39115d248ee3ec5f"));

    @TempDir
    Path folder;

    /** Through its file, which is how a revision is kept. */
    private Profile profile(int revision) {
        Profile.Side sat = new Profile.Side(
                List.of(new Shape(
                        30, List.of(new Shape.Kind(3, 0, 60), new Shape.Kind(3, 1, 50), new Shape.Kind(3, 2, 18)))),
                List.of(1.0));
        Profile.Side unsat = new Profile.Side(
                List.of(
                        new Shape(
                                12,
                                List.of(new Shape.Kind(2, -1, 1), new Shape.Kind(2, 0, 9), new Shape.Kind(5, 2, 70))),
                        new Shape(80, List.of(new Shape.Kind(3, 1, 340)), 0.5)),
                List.of(0.4, 1.0, 1.6));
        Path file = folder.resolve("p.json");
        new Profile(0.4, sat, unsat).write(file);
        AtomicFiles.write(file, TextFiles.read(file).replaceFirst("\\{", "{\"shapes_revision\": " + revision + ","));
        Profile.read(file).write(file);
        return Profile.read(file);
    }

    private static String digest(Profile profile) {
        StringBuilder text = new StringBuilder(profile.id());
        for (UnsatMethod unsat : List.of(UnsatMethod.REFUTATION, UnsatMethod.CUBE, UnsatMethod.RESOLUTION)) {
            for (SlackPreset slack : List.of(SlackPreset.TARGET, SlackPreset.PLAIN, SlackPreset.QUIET)) {
                FormulaStream stream = FormulaStream.of(profile, new GeneratorSettings(unsat, slack, 4), 5);
                LongStream.range(0, 100)
                        .forEach(
                                index -> text.append(stream.get(index).formula().fingerprint()));
            }
        }
        return Digests.shortId(text.toString());
    }

    private static Stream<File> storedProfiles() {
        return Stream.of("v2", "v3")
                .flatMap(version -> Stream.of(new File("src/test/resources/fixtures/" + version).listFiles()));
    }

    /** Of the stored profiles of a revision. */
    private static Map.Entry<String, String> digestOfStored(String generator, Labelling.Labels labels) {
        File[] files = storedProfiles()
                .filter(file -> file.getName().startsWith(generator + "-1-"))
                .toArray(File[]::new);
        int revision = Profile.read(files[0].toPath()).first().family().revision();
        return Map.entry(
                generator + "/" + revision,
                Digests.shortId(Stream.of(files)
                        .sorted()
                        .map(file -> FormulaStream.of(Profile.read(file.toPath()), GeneratorSettings.DEFAULT, 5))
                        .map(stream -> labels == Labelling.Labels.PLANTED
                                        && !stream.family().constructs(Label.UNSAT)
                                ? stream
                                : stream.labelledBy(labels))
                        .flatMap(stream -> LongStream.range(0, 50)
                                .mapToObj(index -> stream.profileId()
                                        + stream.get(index).formula().fingerprint()))
                        .collect(Collectors.joining())));
    }

    @Test
    void aStreamChangesOnlyWithItsRevision() {
        Map<String, String> digests = new HashMap<>();
        for (Generator generator : ServiceLoader.load(Generator.class)) {
            Map.Entry<String, String> digest = generator instanceof Generator.Fallback
                    ? Map.entry(
                            generator.name() + "/" + profile(1).first().family().revision(), digest(profile(1)))
                    : digestOfStored(generator.name(), Labelling.Labels.PLANTED);
            digests.put(digest.getKey(), digest.getValue());
        }

        digests.put(
                new Labeller(Labelling.DEFAULT, 1).describe(),
                digestOfStored("rewire", Labelling.Labels.SOLVER).getValue());
        assertThat(digests).isEqualTo(DIGESTS);
    }

    @Test
    void aStoredEncodingGrowsToTheFormulasOfItsRevision() {
        String fingerprints = Stream.of("domset", "cover", "flat")
                .map(name -> Profile.read(Path.of("src/test/resources/fixtures/v2/encoding-1-" + name + ".json")))
                .flatMap(profile -> Stream.of(
                        profile.withVariables(100), profile.withSatShare(1).withVariables(900)))
                .map(profile -> FormulaStream.of(profile, GeneratorSettings.DEFAULT, 5))
                .flatMap(stream -> LongStream.range(0, 4)
                        .mapToObj(index -> "" + stream.get(index).formula().fingerprint()))
                .collect(Collectors.joining());
        assertThat(Digests.shortId(fingerprints)).isEqualTo("305585b98063848a");
    }

    @Test
    void aStoredProfileKeepsItsIdAndItsTextWhenItIsWrittenAgain() {
        assertThat(storedProfiles()).hasSize(19).allSatisfy(file -> {
            Profile.read(file.toPath()).write(folder.resolve("again.json"));
            assertThat(Profile.read(folder.resolve("again.json")).id())
                    .isEqualTo(Profile.read(file.toPath()).id());
            assertThat(folder.resolve("again.json"))
                    .content()
                    .isEqualToIgnoringWhitespace(TextFiles.read(file.toPath()));
        });
    }

    @Test
    void aRevisionFromALaterReleaseIsRefused() {
        assertThatThrownBy(() -> FormulaStream.of(profile(99), GeneratorSettings.DEFAULT, 0))
                .hasMessageContainingAll("revision 99", "upgrade");
    }
}
