package dev.satstream.generators.sampler;

import dev.satstream.core.BadInputException;
import dev.satstream.core.FormulaSet;
import dev.satstream.core.Instance;
import dev.satstream.core.Label;
import dev.satstream.core.Rng;
import dev.satstream.core.Split;
import dev.satstream.core.StopSignal;
import dev.satstream.core.io.AtomicFiles;
import dev.satstream.core.io.InstanceFolder;
import dev.satstream.generators.family.Draw;
import dev.satstream.generators.family.Family;
import dev.satstream.generators.family.Template;
import dev.satstream.generators.label.Labeller;
import dev.satstream.generators.label.Labelling;
import dev.satstream.producer.profile.Profile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collection;
import java.util.EnumMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.io.file.PathUtils;

/**
 * Writes a solver-labelled benchmark in G4SATBench's layout. No formula is in it twice.
 *
 * @param labels those that a pair has, which is one for a sampler that gives only one
 */
public record BenchmarkBuilder(
        Sampler sampler, Set<Label> labels, Labeller labeller, long seed, Map<Split, Integer> pairs) {
    private static final int MAX_DRAWS = 2000;

    /** The sizes that the paper used. */
    public static final Map<Split, Integer> PAPER_PAIRS = Map.of(Split.TRAIN, 800, Split.VALID, 100, Split.TEST, 100);

    public BenchmarkBuilder {
        BadInputException.require(
                pairs.values().stream().allMatch(count -> count >= 0)
                        && pairs.values().stream().anyMatch(count -> count > 0),
                "the splits need at least one pair between them, and none can have fewer than 0");
    }

    /** It never gives up on a formula, since that would bias the benchmark towards easy ones. */
    public BenchmarkBuilder(Sampler sampler, long seed, Map<Split, Integer> pairs) {
        this(sampler, Set.of(Label.values()), new Labeller(Labelling.DEFAULT, Integer.MAX_VALUE), seed, pairs);
    }

    /** From the draws of a profile's family, with the labels of its stream. */
    public static BenchmarkBuilder of(Profile profile, Labeller labeller, long seed, Map<Split, Integer> pairs) {
        Set<Label> labels = Stream.of(Label.values())
                .filter(label -> profile.share(label) > 0)
                .collect(Collectors.toSet());
        Family family = profile.first().family();
        List<Template> templates = labels.stream()
                .sorted()
                .flatMap(label -> family.templates(label).stream())
                .toList();
        Sampler sampler = family instanceof SamplerFamily own
                ? own.sampler()
                : (rng, forBenchmark) ->
                        () -> templates.get(rng.nextInt(templates.size())).draw(rng);
        return new BenchmarkBuilder(sampler, labels, labeller, seed, pairs);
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
        // One hard formula can take minutes, and the solver does not look at the signal.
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
                seen.add(FormulaSet.hash(instance.formula()));
                folder.write(InstanceFolder.stem(index), instance);
            }
        }
    }

    private List<Instance> draw(Split split, int index, Set<Long> seen) {
        Supplier<Draw> draws = sampler.draws(new Rng(seed, split.ordinal(), index), true);
        Map<Label, Instance> pair = new EnumMap<>(Label.class);
        for (int tries = 0; tries < MAX_DRAWS; tries++) {
            labeller.label(draws.get())
                    .filter(found -> labels.contains(found.label()))
                    .ifPresent(found -> pair.putIfAbsent(found.label(), found));
            if (pair.size() == labels.size()) {
                if (isNew(pair.values(), seen)) {
                    return pair.values().stream().map(labeller::withTargets).toList();
                }
                pair.clear();
            }
        }
        throw new BadInputException("no new formula of each label came up in " + MAX_DRAWS
                + " draws, so the sampler has too few for a benchmark of this size");
    }

    private static boolean isNew(Collection<Instance> pair, Set<Long> seen) {
        return pair.stream().noneMatch(instance -> seen.contains(FormulaSet.hash(instance.formula())));
    }
}
