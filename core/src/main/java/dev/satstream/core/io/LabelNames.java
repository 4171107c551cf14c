package dev.satstream.core.io;

import static java.util.Objects.requireNonNullElse;

import dev.satstream.core.Label;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** What the names of folders and files say about a label. */
public final class LabelNames {
    // In "3-sat", "k_sat" and "max-sat" the word names the problem, and not the answer.
    private static final Pattern PROBLEM = Pattern.compile("(?<![a-z0-9])([2-9]|k|max|horn)[-_ ]?sat(?![a-z])");
    private static final Pattern SAT = Pattern.compile("(?<![a-z])sat(isfiable)?(?![a-z])");
    private static final Pattern UNSAT = Pattern.compile("(?<![a-z])un[-_]?sat(isfiable)?(?![a-z])");
    private static final Pattern ASSIGNED = Pattern.compile("(?<![a-z])(un)?sat=(0|1|true|false)(?![a-z0-9])");
    private static final Pattern SATLIB = Pattern.compile("^(u?)uf\\d");
    private static final Pattern AIM = Pattern.compile("^aim-.*-(yes\\d*|no)(?![a-z])");

    private LabelNames() {}

    private static String nameOf(Path path) {
        return String.valueOf(path.getFileName()).toLowerCase(Locale.ROOT);
    }

    /** The label of a folder that is named just {@code sat} or {@code unsat}. */
    public static Optional<Label> ofPlainFolder(Path folder) {
        String name = nameOf(folder);
        return UNSAT.matcher(name).matches()
                ? Optional.of(Label.UNSAT)
                : SAT.matcher(name).matches() ? Optional.of(Label.SAT) : Optional.empty();
    }

    /**
     * The label of a folder such as {@code sat}, or {@code unsat_40}. A longer name with {@code sat} in it needs its {@code unsat}
     * twin beside it, since {@code sat-competition} says nothing of the answers.
     */
    public static Optional<Label> ofFolder(Path folder) {
        String name = nameOf(folder);
        return ofPlainFolder(folder)
                .or(() -> UNSAT.matcher(name).find()
                        ? Optional.of(Label.UNSAT).filter(label -> !namesBoth(name))
                        : Optional.of(Label.SAT)
                                .filter(label -> SAT.matcher(name).find() && hasTwin(folder)));
    }

    /** As in {@code sat_and_unsat}. */
    private static boolean namesBoth(String name) {
        return SAT.matcher(PROBLEM.matcher(UNSAT.matcher(name).replaceAll(" ")).replaceAll(" "))
                .find();
    }

    /** Whether the folder has a sibling of the same name but for "un" before "sat". */
    static boolean hasTwin(Path folder) {
        String name = nameOf(folder);
        String[] siblings =
                requireNonNullElse(folder.getParent(), folder).toFile().list();
        return siblings != null
                && Stream.of(siblings)
                        .map(other -> other.toLowerCase(Locale.ROOT))
                        .anyMatch(other -> !other.equals(name)
                                && other.replace("unsat", "sat").equals(name.replace("unsat", "sat")));
    }

    /**
     * The label in a file's name: {@code _sat=0}, SATLIB's {@code uf} and {@code uuf}, aim's {@code yes} and {@code no}, or the word
     * {@code sat} or {@code unsat}.
     *
     * @param bothWords whether other names have the word {@code unsat}; without that, {@code sat} may only name the problem
     */
    static Optional<Label> ofFile(Path file, boolean bothWords) {
        String name = nameOf(file);
        Matcher assigned = ASSIGNED.matcher(name);
        if (assigned.find()) {
            return of(assigned.group(2).matches("1|true") == (assigned.group(1) == null));
        }
        if (hasUnsatWord(file)) {
            return of(false);
        }
        if (bothWords && SAT.matcher(PROBLEM.matcher(name).replaceAll(" ")).find()) {
            return of(true);
        }
        Matcher satlib = SATLIB.matcher(name);
        Matcher aim = AIM.matcher(name);
        return satlib.find()
                ? of(satlib.group(1).isEmpty())
                : aim.find() ? of(!aim.group(1).equals("no")) : Optional.empty();
    }

    static boolean hasUnsatWord(Path file) {
        return UNSAT.matcher(nameOf(file)).find();
    }

    private static Optional<Label> of(boolean sat) {
        return Optional.of(sat ? Label.SAT : Label.UNSAT);
    }
}
