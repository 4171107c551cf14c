package dev.satstream.producer.benchmark;

import dev.satstream.core.Instance;
import dev.satstream.core.Notices;
import dev.satstream.core.Split;
import dev.satstream.generators.solve.Solver;
import dev.satstream.producer.benchmark.Benchmark.Entry;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** Tests the labels that a benchmark came with, as far as a solver can in a moment. */
public final class LabelCheck {
    private static final Duration TIME = Duration.ofSeconds(2);
    // However slow the machine, a small benchmark is checked whole.
    private static final int ALWAYS_TRIED = 50;
    // A larger formula takes too long to load into the solver.
    private static final int MAX_LITERALS = 100_000;

    private LabelCheck() {}

    /** Names each formula whose label the solver disproves, starting with the held-out ones. Returns a line on how far it got. */
    public static String run(Benchmark benchmark, Consumer<String> notices) {
        List<Entry> entries = Stream.of(Split.TEST, Split.VALID, Split.TRAIN)
                .flatMap(split -> benchmark.split(split).stream())
                .toList();
        Instant deadline = Instant.now().plus(TIME);
        List<String> wrong = new ArrayList<>();
        int decided = 0;
        int tried = 0;
        while (tried < entries.size() && (tried < ALWAYS_TRIED || Instant.now().isBefore(deadline))) {
            Entry entry = entries.get(tried++);
            Instance given = entry.instance();
            Optional<Instance> solved =
                    given.formula().literals() > MAX_LITERALS ? Optional.empty() : Solver.solveIfEasy(given.formula());
            if (solved.isPresent()) {
                decided++;
            }
            if (solved.isPresent() && solved.get().label() != given.label()) {
                wrong.add("wrong label: " + entry.file() + " is labelled " + given.label()
                        + ", but the solver finds it " + solved.get().label());
            }
        }
        Notices.listSome(wrong, "labels are wrong", notices);
        return String.format(
                        Locale.ROOT,
                        "checked: the solver agrees with %,d labels and disproves %,d",
                        decided - wrong.size(),
                        wrong.size())
                + rest(tried - decided, "were too hard for a quick check")
                + rest(entries.size() - tried, "were not tried, since the whole check has " + TIME.toSeconds() + " s");
    }

    private static String rest(int count, String why) {
        return count == 0 ? "" : String.format(Locale.ROOT, "; %,d %s", count, why);
    }
}
