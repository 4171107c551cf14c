package dev.satstream.generators.encoding;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.satstream.core.BadSettingException;
import dev.satstream.core.Instance;
import dev.satstream.core.Setting;
import dev.satstream.generators.encoding.draw.DataConstraints;
import dev.satstream.generators.encoding.encoder.Encoding;
import dev.satstream.generators.encoding.encoder.InstanceSize;
import dev.satstream.generators.encoding.read.Recovery;
import dev.satstream.generators.encoding.size.SizeDistribution;
import dev.satstream.generators.encoding.size.TupleCounts;
import dev.satstream.generators.family.Family;
import dev.satstream.generators.family.InstanceTest;
import dev.satstream.producer.profile.Generator;
import dev.satstream.producer.profile.ProfilePart;
import dev.satstream.producer.profile.TrainSplit;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/** New instances of the benchmark's problem, written by its own encoding. */
public final class EncodingGenerator implements Generator {
    static final String NAME = "encoding";

    // Enough to measure the constraints on the data, and to see whether the encoding gives the formulas back.
    private static final int MAX_FORMULAS = 1000;
    private static final long MAX_LITERALS = 3_000_000;

    @Override
    public String name() {
        return NAME;
    }

    @Override
    public Optional<ProfilePart> measure(TrainSplit split) {
        if (split.sample().isEmpty() || (!split.isChosen() && isRandom(split))) {
            return Optional.empty();
        }
        List<Instance> real = split.sample(MAX_FORMULAS, MAX_LITERALS);
        try {
            return Optional.of(measure(
                    real,
                    Recovery.of(real.stream().map(Instance::formula).toList()),
                    split.profiler().notices()));
        } catch (Recovery.NotFound e) {
            String lack = "no encoding was read back, since " + e.getMessage();
            BadSettingException.require(!split.isChosen(), lack + "; choose another generator", Setting.GENERATOR);
            split.decline(lack);

            return Optional.empty();
        }
    }

    /** Searching takes a while, and formulas whose signs are tossed for have nothing to find. */
    private static boolean isRandom(TrainSplit split) {
        return split.randomness().hasRandomSigns();
    }

    @Override
    public Optional<InstanceTest> instanceTest(TrainSplit split) {
        try {
            return split.sample().isEmpty() || isRandom(split)
                    ? Optional.empty()
                    : Optional.of(Recovery.of(split.sample().stream()
                            .limit(Recovery.MAX_LEARNT_FROM)
                            .map(entry -> entry.instance().formula())
                            .toList())::isInstance);
        } catch (Recovery.NotFound e) {
            return Optional.empty();
        }
    }

    private static ProfilePart measure(List<Instance> real, Recovery recovery, Consumer<String> notices) {
        Encoding encoding = recovery.encoding();
        SizeDistribution seen = new SizeDistribution(new ArrayList<>(), new ArrayList<>());
        for (int f = 0; f < real.size(); f++) {
            List<InstanceSize> own = seen.of(real.get(f).label());
            recovery.readings()
                    .get(f)
                    .map(Encoding.Reading::data)
                    .ifPresent(data -> own.add(
                            InstanceSize.of(data.sizes(), data.tuples().stream().mapToInt(List::size))));
        }
        List<Encoding.Data> instances = recovery.instances();
        List<DataConstraints> constraints = IntStream.range(
                        0, encoding.relations().size())
                .mapToObj(r -> DataConstraints.of(
                        encoding,
                        r,
                        instances,
                        Math.round(100 * TupleCounts.of(encoding.relations().get(r), r, seen.all()).noise) / 100.0))
                .toList();
        if (instances.size() < real.size()) {
            notices.accept(
                    (real.size() - instances.size()) + " of " + real.size()
                            + " train formulas are no instances of the encoding that the others share; the stream has none like them");
        }
        if (recovery.unexplained() > 0) {
            notices.accept(recovery.unexplained()
                    + " clauses of the train formulas fit no rule of their encoding; the stream has none like them");
        }
        SizeDistribution distribution = seen.smoothed(encoding, constraints, (int) real.stream()
                .mapToInt(one -> one.formula().literals())
                .average()
                .orElseThrow());
        boolean hasBothLabels = !seen.sat().isEmpty() && !seen.unsat().isEmpty();
        return new ProfilePart(
                new EncodingFamily(encoding, recovery.shuffled(), constraints, distribution, hasBothLabels, 0),
                "an encoding gives " + instances.size() + " of " + real.size() + " train formulas back, "
                        + (recovery.unexplained() == 0 ? "clause for clause" : "but for a few clauses")
                        + (recovery.shuffled() ? ", once their variables are sorted" : ""));
    }

    @Override
    public void write(ProfilePart part, ObjectNode json) {
        EncodingJson.write((EncodingFamily) part.family(), part.prefersSolver(), json);
    }

    @Override
    public Family read(JsonNode json) {
        return EncodingJson.read(json);
    }
}
