package dev.satstream.generators.recipes;

import dev.satstream.core.BadInputException;
import dev.satstream.core.Instance;
import dev.satstream.core.Rng;
import dev.satstream.core.Split;
import dev.satstream.core.StopSignal;
import dev.satstream.core.io.AtomicFiles;
import dev.satstream.core.io.InstanceFolder;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.apache.commons.io.file.PathUtils;

/** Writes a solver-labelled benchmark in G4SATBench's layout. */
public record BenchmarkBuilder(Recipe recipe, Recipe.Tier tier, long seed, Map<Split, Integer> pairs) {
    /** The sizes that the paper used. */
    public static final Map<Split, Integer> PAPER_PAIRS = Map.of(Split.TRAIN, 800, Split.VALID, 100, Split.TEST, 100);

    public BenchmarkBuilder {
        BadInputException.require(
                pairs.values().stream().allMatch(count -> count >= 0)
                        && pairs.values().stream().anyMatch(count -> count > 0),
                "the splits need at least one pair between them, and none can have fewer than 0");
    }

    public int total() {
        return pairs.values().stream().mapToInt(Integer::intValue).sum();
    }

    /**
     * Builds beside the target and moves it there at the end, so that half a benchmark never passes for a whole one.
     *
     * @param onPair called from any thread as each pair is done
     */
    public void write(Path out, StopSignal stop, Runnable onPair) {
        String[] present = out.toFile().list();
        BadInputException.require(
                !Files.exists(out) || (present != null && present.length == 0),
                out + " already exists and is not an empty folder; remove it or choose another");
        Path target = out.toAbsolutePath().normalize();
        Path temporary = target.resolveSibling(
                "." + target.getFileName() + "." + ProcessHandle.current().pid());
        try {
            try {
                Set<Long> seen = new HashSet<>();
                for (Split split : Split.values()) {
                    writeSplit(split, temporary.resolve(split.key()), seen, stop, onPair);
                }
                moveInto(temporary, target);
            } finally {
                if (Files.exists(temporary)) {
                    PathUtils.deleteDirectory(temporary);
                }
            }
        } catch (IOException e) {
            throw AtomicFiles.unwritable(out, e);
        }
    }

    /** An empty folder that is already there may be someone's working directory, so it is filled, not replaced. */
    private static void moveInto(Path temporary, Path target) throws IOException {
        if (!Files.exists(target)) {
            Files.move(temporary, target);
            return;
        }
        for (Split split : Split.values()) {
            if (Files.exists(temporary.resolve(split.key()))) {
                PathUtils.copyDirectory(temporary.resolve(split.key()), target.resolve(split.key()));
            }
        }
    }

    private void writeSplit(Split split, Path root, Set<Long> seen, StopSignal stop, Runnable onPair) {
        int count = pairs.getOrDefault(split, 0);
        if (count == 0) {
            return;
        }
        InstanceFolder folder = new InstanceFolder(root, false);
        // One hard formula can take minutes, and Sat4j does not look at the signal.
        List<List<Instance>> drawn = stop.await(
                "benchmark",
                () -> IntStream.range(0, count)
                        .parallel()
                        .mapToObj(index -> {
                            stop.check();
                            List<Instance> pair = draw(split, index, Set.of());
                            onPair.run();
                            return pair;
                        })
                        .toList());
        for (int index = 0; index < count; index++) {
            for (Instance instance : isNew(drawn.get(index), seen) ? drawn.get(index) : draw(split, index, seen)) {
                seen.add(instance.formula().fingerprint());
                folder.write(InstanceFolder.stem(index), instance);
            }
        }
    }

    private List<Instance> draw(Split split, int index, Set<Long> seen) {
        Rng rng = new Rng(seed, split.ordinal(), index);
        Supplier<List<Instance>> draws = recipe.pairs(tier, rng);
        for (int tries = 0; tries < Recipe.MAX_TRIES; tries++) {
            List<Instance> pair = draws.get();
            if (pair.size() == 2 && isNew(pair, seen)) {
                return pair;
            }
        }
        throw new IllegalStateException("no new " + recipe + " pair came up");
    }

    private static boolean isNew(List<Instance> pair, Set<Long> seen) {
        return pair.stream()
                .noneMatch(instance -> seen.contains(instance.formula().fingerprint()));
    }
}
