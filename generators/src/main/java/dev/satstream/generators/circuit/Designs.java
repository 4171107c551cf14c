package dev.satstream.generators.circuit;

import dev.satstream.core.BadInputException;
import dev.satstream.core.BadSettingException;
import dev.satstream.core.Setting;
import dev.satstream.core.io.FormulaTree;
import dev.satstream.producer.profile.Profile;
import dev.satstream.producer.profile.ProfilePart;
import dev.satstream.producer.profile.Profiler;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Circuit designs in AIGER files, of which a profile can be made with no formula at all. */
public final class Designs {

    private Designs() {}

    /**
     * Of the designs in these files, folders and archives.
     *
     * @param frames how far to unroll them; null for miters
     */
    public static Profile profile(List<Path> paths, @Nullable Integer frames, Profiler profiler) {
        BadSettingException.require(
                profiler.choice().allows(frames == null ? CircuitGenerator.NAME : BmcGenerator.NAME),
                "only the circuit generator takes a design, or with a number of frames the bmc generator",
                Setting.GENERATOR,
                Setting.FRAMES);
        if (frames == null) {
            return ofCircuits(read(paths, Aiger::read, "output", profiler));
        }
        List<Design> designs = read(
                paths,
                (file, name) -> Optional.of(Aiger.readSequential(file, name)).filter(design -> {
                    BmcGenerator.requireWritable(design, frames);
                    return design.unroll(frames).isPresent();
                }),
                "bad state",
                profiler);
        ProfilePart part = new BmcGenerator().part(designs, frames, profiler.progress());
        return new Profile(profiler.reachableShare(0.5, part.family()), List.of(part));
    }

    /** The reader gives nothing for a design in which no root, such as an output, depends on a gate. */
    private static <T> List<T> read(
            List<Path> paths, BiFunction<Path, String, Optional<T>> reader, String root, Profiler profiler) {
        List<T> designs = new ArrayList<>();
        for (Path path : paths) {
            try (FormulaTree tree = FormulaTree.openDesigns(path, profiler.notices())) {
                for (Path file : tree.files()) {
                    reader.apply(file, tree.name(file))
                            .ifPresentOrElse(
                                    designs::add,
                                    () -> profiler.notices()
                                            .accept(tree.name(file) + ": passed over: no " + root
                                                    + " depends on a gate"));
                }
            }
        }
        BadInputException.require(
                !designs.isEmpty(),
                "in no design does any " + root + " depend on a gate, so there is nothing to make formulas of");
        return designs;
    }

    static String reason(int designs) {
        return designs == 1 ? "the input is a circuit design" : "the input is " + designs + " circuit designs";
    }

    /** Of an array multiplier, for measurements that need no file. */
    public static Profile multiplier(int bits) {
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
        return ofCircuits(List.of(aig.circuit(sum)));
    }

    private static Profile ofCircuits(List<Circuit> designs) {
        return new Profile(
                0.5,
                List.of(new ProfilePart(
                        new CircuitFamily(designs.stream().map(Source::new).toList(), Style.PLAIN, Effort.USUAL, 0),
                        reason(designs.size()))));
    }
}
