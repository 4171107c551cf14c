package dev.satstream.producer.benchmark;

import static java.util.Objects.requireNonNullElse;

import dev.satstream.core.Split;
import dev.satstream.core.io.LabelNames;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;

/** What the names of folders say about a split. */
final class SplitNames {
    /** The words for a split. {@code eval} is the test split, unless another folder is that already. */
    enum Word {
        TRAIN(Split.TRAIN, "train|training"),
        VALID(Split.VALID, "valid|val|validation|validate|dev|devel|development"),
        TEST(Split.TEST, "test|tests|testing"),
        EVAL(Split.TEST, "eval|evaluation|holdout|heldout");

        final Split split;
        private final String forms;

        Word(Split split, String forms) {
            this.split = split;
            this.forms = "(" + forms + ")(set|data)?";
        }
    }

    // How far above a named folder its split's folder may be, as in test/sr40/sat.
    private static final int LEVELS_ABOVE = 3;

    private SplitNames() {}

    /** The split that a name such as {@code dev}, {@code test_40} or {@code sr10-train} has as a word. With two, it has none. */
    static Optional<Word> of(String name) {
        List<Word> found = Stream.of(Word.values())
                .filter(word -> words(name).anyMatch(part -> part.matches(word.forms)))
                .toList();
        return found.stream().map(word -> word.split).distinct().count() == 1
                ? Optional.of(found.get(0))
                : Optional.empty();
    }

    private static Stream<String> words(String name) {
        return Stream.of(name.replaceAll("([a-z])([A-Z])", "$1 $2")
                        .toLowerCase(Locale.ROOT)
                        .replaceAll("(held|hold).out", "$1out")
                        .split("[^a-z]+"))
                .filter(word -> !word.isEmpty());
    }

    private static String nameOf(Path path) {
        return String.valueOf(path.getFileName());
    }

    /** The split of the nearest folder that names one, from a file's own up to just below the root. */
    static Optional<Word> below(Path root, Path file) {
        Path relative = root.relativize(file);
        for (int i = relative.getNameCount() - 2; i >= 0; i--) {
            Optional<Word> word = of(relative.getName(i).toString());
            if (word.isPresent()) {
                return word;
            }
        }
        return Optional.empty();
    }

    /**
     * The split that a named file or folder is itself part of, as {@code easy/test} or {@code easy/test/sat} is. A folder such as
     * {@code my-test-formulas} or {@code ~/dev} is none, so a loose or distant name needs another split's folder beside it.
     */
    static Optional<Word> around(Path root) {
        return aroundPath(root.toAbsolutePath().normalize()).or(() -> {
            try {
                return aroundPath(root.toRealPath());
            } catch (IOException notOnDisk) {
                return Optional.empty();
            }
        });
    }

    private static Optional<Word> aroundPath(Path root) {
        Path folder = Files.isDirectory(root) ? root : root.getParent();
        boolean near = true;
        for (int level = 0; folder != null && level <= LEVELS_ABOVE; level++, folder = folder.getParent()) {
            Optional<Word> word = of(nameOf(folder));
            boolean plain = words(nameOf(folder))
                            .filter(part -> !part.matches("set|data"))
                            .count()
                    == 1;
            if (word.isPresent() && ((near && plain) || hasOtherSplitBeside(folder, word.get()))) {
                return word;
            }
            near &= LabelNames.ofPlainFolder(folder).isPresent();
        }
        return Optional.empty();
    }

    /** The sibling's name must be the same but for the split's word and any numbers, as with sr_train and sr_test. */
    private static boolean hasOtherSplitBeside(Path folder, Word word) {
        File[] siblings =
                requireNonNullElse(folder.getParent(), folder).toFile().listFiles(File::isDirectory);
        return siblings != null
                && Stream.of(siblings)
                        .map(File::getName)
                        .anyMatch(name -> of(name).filter(other -> (other == Word.TRAIN) != (word == Word.TRAIN))
                                        .isPresent()
                                && otherWords(name).equals(otherWords(nameOf(folder))));
    }

    private static List<String> otherWords(String name) {
        return words(name).filter(word -> of(word).isEmpty()).toList();
    }
}
