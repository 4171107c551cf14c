package dev.satstream.generators.circuit;

import dev.satstream.core.BadInputException;
import dev.satstream.core.BadSettingException;
import dev.satstream.core.Label;
import dev.satstream.core.Rng;
import dev.satstream.core.Setting;
import dev.satstream.core.Split;
import dev.satstream.core.io.TextFiles;
import dev.satstream.producer.benchmark.Benchmark;
import dev.satstream.producer.profile.GeneratorChoice;
import dev.satstream.producer.profile.Profile;
import dev.satstream.producer.profile.ProfilePart;
import dev.satstream.producer.profile.Profiler;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Circuit designs in AIGER files, of which a profile can be made with no formula at all. */
public final class Designs {
    private static final String COMPRESSED = "(\\.(gz|bz2|xz|lzma|lz|zst|zstd))?";
    private static final Pattern DESIGN = Pattern.compile("(?is).*\\.(aig|aag)" + COMPRESSED);
    private static final Pattern FORMULA = Pattern.compile("(?is).*\\.(cnf|dimacs)" + COMPRESSED);
    private static final int SHAPES = 16;
    private static final int SHAPE_VARIABLES = 300;

    private Designs() {}

    /** The designs that these paths name: AIGER files, and those of a folder that has no formulas. */
    public static List<Path> in(List<Path> paths) {
        List<List<Path>> found = paths.stream().map(Designs::in).toList();
        int others = found.indexOf(List.of());
        BadInputException.require(
                others < 0 || found.stream().allMatch(List::isEmpty),
                "designs and formulas cannot be profiled together, and " + paths.get(Math.max(0, others))
                        + " is no AIGER design; make two profiles, and mix them");
        return found.stream().flatMap(List::stream).toList();
    }

    private static List<Path> in(Path path) {
        if (!Files.isDirectory(path)) {
            return DESIGN.matcher(path.toString()).matches() ? List.of(path) : List.of();
        }
        try (Stream<Path> files = Files.list(path)) {
            List<Path> all = files.sorted().toList();
            return all.stream()
                            .anyMatch(file -> Files.isDirectory(file)
                                    || FORMULA.matcher(file.toString()).matches())
                    ? List.of()
                    : all.stream()
                            .filter(file -> DESIGN.matcher(file.toString()).matches())
                            .toList();
        } catch (IOException e) {
            throw TextFiles.unreadable(path.toString(), e);
        }
    }

    public static Profile profile(List<Path> files, Profiler profiler) {
        BadSettingException.require(
                profiler.choice().allows(CircuitGenerator.NAME),
                "only the circuit generator takes a design",
                Setting.GENERATOR);
        return ofCircuits(files.stream().map(Aiger::read).toList(), profiler);
    }

    /** Of an array multiplier, for measurements that need no file. */
    public static Profile multiplier(int bits, Profiler profiler) {
        Aig aig = new Aig();
        int[] factors = IntStream.generate(aig::addInput).limit(2L * bits).toArray();
        int[] sum = IntStream.generate(() -> -Aig.TRUE).limit(2L * bits).toArray();
        for (int row = 0; row < bits; row++) {
            int carry = -Aig.TRUE;
            for (int column = 0; column < bits; column++) {
                int product = aig.and(factors[row], factors[bits + column]);
                int half = aig.ifThenElse(product, -sum[row + column], sum[row + column]);
                sum[row + column] = aig.ifThenElse(half, -carry, carry);
                carry = aig.ifThenElse(half, carry, product);
            }
            sum[row + bits] = carry;
        }
        return ofCircuits(List.of(aig.circuit(sum)), profiler);
    }

    /** Every profile has shapes too. Here they are those of some small miters. */
    private static Profile ofCircuits(List<Circuit> designs, Profiler profiler) {
        CircuitPart part = new CircuitPart(
                designs.size() == 1
                        ? "the input is a circuit design"
                        : "the input is " + designs.size() + " circuit designs",
                designs.stream().map(Source::new).toList(),
                Style.PLAIN,
                Effort.USUAL,
                0);
        ProfilePart small = part.withVariables(SHAPE_VARIABLES).orElseThrow();
        List<Benchmark.Entry> miters = Stream.of(Label.values())
                .map(small::templates)
                .flatMap(templates -> IntStream.range(0, SHAPES)
                        .mapToObj(i -> templates.get(i % templates.size()).generate(new Rng(i))))
                .map(miter -> new Benchmark.Entry("a miter", miter))
                .toList();
        Profile shapes = new Profiler(
                        GeneratorChoice.SHAPES, profiler.solveLimit(), profiler.notices(), profiler.progress())
                .measure(new Benchmark(Map.of(Split.TRAIN, miters)));
        return new Profile(shapes.satShare(), List.of(part, shapes.parts().get(0)));
    }
}
