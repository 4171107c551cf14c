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
import java.util.stream.IntStream;

/** Circuit designs in AIGER files, of which a profile can be made with no formula at all. */
public final class Designs {

    private Designs() {}

    /** Of the designs in these files, folders and archives. */
    public static Profile profile(List<Path> paths, Profiler profiler) {
        BadSettingException.require(
                profiler.choice().allows(CircuitGenerator.NAME),
                "only the circuit generator takes a design",
                Setting.GENERATOR);
        List<Circuit> designs = new ArrayList<>();
        for (Path path : paths) {
            try (FormulaTree tree = FormulaTree.openDesigns(path, profiler.notices())) {
                for (Path file : tree.files()) {
                    Aiger.read(file, tree.name(file))
                            .ifPresentOrElse(
                                    designs::add,
                                    () -> profiler.notices()
                                            .accept(tree.name(file) + ": passed over: no output depends on a gate"));
                }
            }
        }
        BadInputException.require(
                !designs.isEmpty(),
                "no design has an output that depends on a gate, so there is nothing to make miters of");
        return ofCircuits(designs);
    }

    /** How many designs a profile holds. */
    public static int count(Profile profile) {
        return ((CircuitFamily) profile.first().family()).sources().size();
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
                        designs.size() == 1
                                ? "the input is a circuit design"
                                : "the input is " + designs.size() + " circuit designs")));
    }
}
