package dev.satstream.generators.subformulas;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.satstream.core.BadInputException;
import dev.satstream.core.Rng;
import dev.satstream.generators.family.Draw;
import dev.satstream.generators.family.Nature;
import dev.satstream.generators.parents.PackedInts;
import dev.satstream.generators.variation.Example;
import dev.satstream.generators.variation.Variation;
import dev.satstream.generators.variation.VariationGenerator;
import dev.satstream.producer.profile.TrainSplit;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/** The fallback for structured formulas. It needs to read nothing, so it can break nothing. */
public final class SubformulaGenerator extends VariationGenerator {
    @Override
    public String name() {
        return "subformulas";
    }

    /** Random formulas have generators of their own, but those need labels. */
    @Override
    protected boolean mayFit(TrainSplit split) {
        return super.mayFit(split) || split.sample().isEmpty();
    }

    @Override
    protected boolean needsWitnesses() {
        return true;
    }

    @Override
    protected String lack() {
        return "the formulas are empty, or too large for a profile";
    }

    @Override
    protected Optional<Variation> vary(List<Example> examples, JsonNode stored) {
        List<Dive> dives = examples.stream().map(Dive::new).toList();
        int[] depths = stored.isMissingNode()
                ? dives.parallelStream().mapToInt(Dive::leastDepth).toArray()
                : PackedInts.unpack(stored, "depths");
        BadInputException.require(
                depths.length == dives.size()
                        && IntStream.range(0, depths.length)
                                .allMatch(i -> depths[i] >= 0
                                        && depths[i]
                                                <= examples.get(i).formula().variables()),
                "'depths' does not fit the formulas");
        return Optional.of(new Subformulas(
                dives, IntStream.of(depths).boxed().toList(), Math.min(Dive.MAX_LITERALS, Example.largest(examples))));
    }

    /** Each dive has its least number of decisions. */
    private record Subformulas(List<Dive> dives, List<Integer> depths, int size) implements Variation {
        private static final int DRAWS_PER_WHOLE_FORMULA = 32;
        private static final int FURTHER_DECISIONS = 3;

        @Override
        public Draw draw(Rng rng) {
            int number = rng.nextInt(dives.size());
            int depth = depths.get(number);
            boolean isWhole = depth == 0 && rng.nextInt(DRAWS_PER_WHOLE_FORMULA) == 0;
            return isWhole
                    ? dives.get(number).whole()
                    : dives.get(number).draw(depth + 1 + rng.nextInt(FURTHER_DECISIONS + depth / 4), rng);
        }

        @Override
        public Nature nature() {
            return Nature.PARTS;
        }

        @Override
        public String reason() {
            return "parts of real formulas are sound whatever their structure";
        }

        @Override
        public List<String> details() {
            long deep = depths.stream().filter(depth -> depth > 0).count();
            return List.of("formulas  " + dives.size() + ", each after 1 to " + FURTHER_DECISIONS + " decisions"
                    + (deep == 0
                            ? ""
                            : "; " + deep + " are too large or too hard for that, and get up to "
                                    + Collections.max(depths) + " more"));
        }

        @Override
        public void store(ObjectNode json) {
            json.put("depths", PackedInts.pack(depths.stream().mapToInt(Integer::intValue)));
        }
    }
}
