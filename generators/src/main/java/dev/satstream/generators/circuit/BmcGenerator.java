package dev.satstream.generators.circuit;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.satstream.core.BadSettingException;
import dev.satstream.core.Formula;
import dev.satstream.core.Rng;
import dev.satstream.core.Setting;
import dev.satstream.generators.family.Draw;
import dev.satstream.generators.family.Nature;
import dev.satstream.generators.family.Ranges;
import dev.satstream.generators.variation.Example;
import dev.satstream.generators.variation.Variation;
import dev.satstream.generators.variation.VariationGenerator;
import dev.satstream.producer.profile.JsonFields;
import dev.satstream.producer.profile.ProfilePart;
import dev.satstream.producer.profile.TrainSplit;
import java.util.List;
import java.util.Optional;

/** Bounded model checking: it puts a few bugs into a sequential design, unrolls it, and asks whether a bad state can be reached. */
public final class BmcGenerator extends VariationGenerator {
    static final String NAME = "bmc";

    @Override
    public String name() {
        return NAME;
    }

    @Override
    protected boolean mayFit(TrainSplit split) {
        return false;
    }

    @Override
    protected String lack() {
        return "the bmc generator needs AIGER designs and a number of frames, and no formulas";
    }

    /** Each design's property must depend on a gate within the frames. */
    ProfilePart part(List<Design> designs, int frames, Runnable progress) {
        return part(List.of(), unrollings(designs, frames).orElseThrow(), progress);
    }

    @Override
    protected Optional<Variation> vary(List<Example> examples, JsonNode stored) {
        return stored.isMissingNode()
                ? Optional.empty()
                : unrollings(
                        JsonFields.list(stored, "designs")
                                .valueStream()
                                .map(Design::read)
                                .toList(),
                        JsonFields.integer(stored.path("frames"), "frames"));
    }

    /** Refuses at once what would be past the limits of a formula. */
    static void requireWritable(Design design, int frames) {
        BadSettingException.require(
                frames >= 1 && 7L * frames * design.ands().length / 2 <= Formula.MAX_CLAUSES,
                "there must be at least 1 frame, and few enough for a formula of " + Formula.MAX_CLAUSES + " literals",
                Setting.FRAMES);
    }

    private static Optional<Variation> unrollings(List<Design> designs, int frames) {
        designs.forEach(design -> requireWritable(design, frames));
        // An AND has seven literals, and the property adds a few to each frame.
        int size = designs.stream()
                .mapToInt(design -> design.latchCount()
                        + 1
                        + 7 * frames * (design.gates() + 2 * design.bad().length + design.constraints().length))
                .max()
                .orElse(0);
        return !designs.isEmpty()
                        && designs.stream()
                                .allMatch(design -> design.unroll(frames).isPresent())
                ? Optional.of(new Unrollings(designs, frames, size))
                : Optional.empty();
    }

    private record Unrollings(List<Design> designs, int frames, int size) implements Variation {
        private static final int MAX_MUTATIONS = 3;

        @Override
        public Draw draw(Rng rng) {
            Design design = designs.get(rng.nextInt(designs.size()));
            return new Draw(design.mutated(1 + rng.nextInt(MAX_MUTATIONS), rng)
                    .unroll(frames)
                    .or(() -> design.unroll(frames))
                    .orElseThrow());
        }

        @Override
        public Nature nature() {
            return Nature.CIRCUITS;
        }

        @Override
        public String reason() {
            return Designs.reason(designs.size()) + ", to be unrolled for " + frames
                    + (frames == 1 ? " frame" : " frames");
        }

        @Override
        public List<String> details() {
            return List.of("designs   " + designs.size() + ", with "
                    + Ranges.of(designs.stream().mapToInt(Design::latchCount)) + " latches and "
                    + Ranges.of(designs.stream().mapToInt(Design::gates)) + " gates");
        }

        @Override
        public void store(ObjectNode json) {
            ArrayNode list = json.put("frames", frames).putArray("designs");
            designs.forEach(design -> list.add(JsonFields.oneLine(design.json())));
        }
    }
}
