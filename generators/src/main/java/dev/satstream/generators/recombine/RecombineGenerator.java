package dev.satstream.generators.recombine;

import com.fasterxml.jackson.databind.JsonNode;
import dev.satstream.core.BadSettingException;
import dev.satstream.core.Formula;
import dev.satstream.core.Setting;
import dev.satstream.generators.family.Family;
import dev.satstream.generators.parents.Original;
import dev.satstream.generators.parents.ParentJson;
import dev.satstream.generators.parents.Parents;
import dev.satstream.generators.rewire.RewireGenerator;
import dev.satstream.generators.rewire.Rewired;
import dev.satstream.producer.benchmark.Benchmark;
import dev.satstream.producer.profile.JsonFields;
import dev.satstream.producer.profile.ProfilePart;
import dev.satstream.producer.profile.TrainSplit;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/** The skeleton that an encoder's formulas share, with blocks from several of them. */
public final class RecombineGenerator extends ParentJson {
    // In a small benchmark of many sizes most formulas are alone in theirs, and recombining the others still pays.
    private static final double MIN_GROUPED_SHARE = 0.25;
    // Random formulas often come as twins that share most clauses, which is no sign of an encoder.
    private static final int MIN_RANDOM_GROUP = 5;

    @Override
    public String name() {
        return "recombine";
    }

    @Override
    public Optional<ProfilePart> measure(TrainSplit split) {
        List<Benchmark.Entry> sample = split.sample();
        boolean randomSigns = split.randomness().hasRandomSigns();
        List<Optional<Recombined>> found = EncoderGroups.of(
                sample.stream().map(RecombineGenerator::inOwnNumbering).toList());
        long grouped = found.stream().flatMap(Optional::stream).count();
        List<BlockPool> pools = found.stream()
                .flatMap(Optional::stream)
                .map(Recombined::pool)
                .distinct()
                .toList();
        long poolBytes =
                pools.stream().map(BlockPool::json).mapToLong(ParentJson::bytes).sum();
        boolean suits = grouped > MIN_GROUPED_SHARE * sample.size()
                && (!randomSigns || grouped >= (long) MIN_RANDOM_GROUP * pools.size());
        if (poolBytes > Parents.MAX_BYTES / 2 || (split.isChosen() ? grouped == 0 : !suits)) {
            BadSettingException.require(
                    !split.isChosen(),
                    "no two train formulas share an encoder and its numbering, so there is nothing to recombine",
                    Setting.GENERATOR);
            return Optional.empty();
        }
        String reason =
                grouped + " of " + sample.size() + " train formulas share an encoder and its numbering with others, in "
                        + pools.size() + (pools.size() == 1 ? " group" : " groups")
                        + (grouped < sample.size() ? "; the rest are rewired" : "");
        // Leaving out the formulas that are alone in their size would lose those sizes.
        List<Original> originals = IntStream.range(0, sample.size())
                .mapToObj(f -> found.get(f)
                        .map(variant -> new Original(sample.get(f), () -> variant))
                        .orElseGet(() -> RewireGenerator.original(sample.get(f), randomSigns)))
                .toList();
        return Optional.of(Parents.solve(name(), reason, split, originals, true, Parents.MAX_BYTES - poolBytes));
    }

    /** Closing the gaps in each formula's numbering would shift shared variables apart, so only vast gaps are closed. */
    private static Formula inOwnNumbering(Benchmark.Entry entry) {
        Formula formula = entry.instance().formula();
        return formula.variables() <= formula.literals() ? formula.normalized() : TrainSplit.compact(entry);
    }

    @Override
    public Family read(JsonNode json) {
        List<BlockPool> pools = JsonFields.list(json, "pools")
                .valueStream()
                .map(BlockPool::read)
                .toList();
        return read(json, parent -> parent.has("pool") ? Recombined.read(parent, pools) : Rewired.read(parent));
    }
}
