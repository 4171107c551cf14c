package dev.satstream.generators.encoding;

import dev.satstream.core.BadSettingException;
import dev.satstream.core.Formula;
import dev.satstream.core.Instance;
import dev.satstream.core.Label;
import dev.satstream.core.Rng;
import dev.satstream.core.Setting;
import dev.satstream.generators.encoding.draw.DataConstraints;
import dev.satstream.generators.encoding.draw.Planter;
import dev.satstream.generators.encoding.encoder.Encoding;
import dev.satstream.generators.encoding.encoder.InstanceSize;
import dev.satstream.generators.encoding.read.Recovery;
import dev.satstream.generators.encoding.size.Scaling;
import dev.satstream.generators.encoding.size.SizeDistribution;
import dev.satstream.generators.encoding.size.ThresholdScaling;
import dev.satstream.generators.family.Draw;
import dev.satstream.generators.family.Family;
import dev.satstream.generators.family.InstanceTest;
import dev.satstream.generators.family.Nature;
import dev.satstream.generators.family.Template;
import dev.satstream.generators.structure.Shuffle;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * An encoding with the constraints and the sizes of its instances.
 *
 * @param shuffled whether the benchmark's variables are in random order, as the stream's then are
 * @param atThreshold whether the benchmark has both labels
 * @param unsatLimit the most variables that an UNSAT formula can have, if the sizes were grown past that; else 0
 */
record EncodingFamily(
        Encoding encoding,
        boolean shuffled,
        List<DataConstraints> constraints,
        SizeDistribution distribution,
        boolean atThreshold,
        int unsatLimit)
        implements Family {
    /** The instances of one size of the domains. Their numbers of tuples differ, and each label has its own. A draw takes those of both. */
    private record Sized(
            EncodingFamily family, Planter planter, List<InstanceSize> ofLabel, List<InstanceSize> all, int size)
            implements Template {
        @Override
        public Instance construct(Label label, Rng rng) {
            List<Integer> tuples = anyTuples(ofLabel, rng);
            Instance instance =
                    label == Label.SAT ? planter.satisfiable(tuples, rng) : planter.unsatisfiable(tuples, rng);
            return family.shuffled ? Shuffle.of(instance, rng) : instance;
        }

        @Override
        public Draw draw(Rng rng) {
            Formula formula = planter.candidate(anyTuples(all, rng), rng);
            return new Draw(family.shuffled ? Shuffle.of(formula, rng) : formula);
        }

        private static List<Integer> anyTuples(List<InstanceSize> own, Rng rng) {
            return own.get(rng.nextInt(own.size())).tuples();
        }

        @Override
        public boolean drawsLike(Template other) {
            return other instanceof Sized sized && sized.all.get(0).equals(all.get(0)) && sized.family.equals(family);
        }
    }

    @Override
    public String name() {
        return EncodingGenerator.NAME;
    }

    /** The first revision lost clauses of large formulas, did not always keep equal degrees, and had another solver. */
    @Override
    public int revision() {
        return 2;
    }

    @Override
    public Nature nature() {
        return Nature.INSTANCES;
    }

    @Override
    public boolean holdsClauses() {
        return !encoding.fixed().isEmpty();
    }

    @Override
    public Optional<InstanceTest> instanceTest() {
        return Optional.of(formula -> Recovery.isInstance(encoding, shuffled, formula));
    }

    @Override
    public boolean has(Label label) {
        return !distribution.of(label).isEmpty();
    }

    @Override
    public List<Template> templates(Label label) {
        BadSettingException.require(
                label == Label.SAT || unsatLimit == 0,
                String.format(
                        Locale.ROOT,
                        "UNSAT formulas of this encoding can be proved up to about %,d variables, since their proofs grow"
                                + " exponentially; ask for fewer variables, or for SAT formulas alone with a SAT share of 1",
                        unsatLimit),
                Setting.VARIABLES,
                Setting.SAT_SHARE);
        List<Template> templates = new ArrayList<>();
        Map<List<Integer>, List<InstanceSize>> ofOther =
                distribution.bySize(label == Label.SAT ? Label.UNSAT : Label.SAT);
        distribution.bySize(label).forEach((domains, own) -> {
            List<InstanceSize> other = ofOther.getOrDefault(domains, List.of());
            List<InstanceSize> all = (label == Label.SAT ? Stream.of(own, other) : Stream.of(other, own))
                    .flatMap(List::stream)
                    .toList();
            Planter planter = new Planter(encoding, constraints, own.get(0).sizes());
            Formula fullest = planter.candidate(
                    Collections.max(all, Comparator.comparingLong(EncodingFamily::tuples))
                            .tuples(),
                    new Rng(0));
            templates.addAll(Collections.nCopies(
                    own.size(), new Sized(this, planter, own, all, Math.max(fullest.variables(), fullest.literals()))));
        });
        return templates;
    }

    private static long tuples(InstanceSize size) {
        return size.tuples().stream().mapToLong(Integer::longValue).sum();
    }

    @Override
    public Optional<Family> withVariables(int variables) {
        if (!encoding.fixed().isEmpty()) {
            return Optional.empty();
        }
        Scaling scaling = new Scaling(encoding, constraints, distribution.all());
        InstanceSize first = distribution.all().get(0);
        int least = scaling.variables(scaling.scale(first, 1));
        BadSettingException.require(
                variables >= least,
                "formulas of this encoding have at least " + least + " variables",
                Setting.VARIABLES);
        encoding.requireWritable(scaling.scale(first, variables));
        ThresholdScaling growth = ThresholdScaling.of(encoding, constraints, distribution, atThreshold, variables);
        // Two digits are all that an extrapolation is good for.
        int limit =
                new BigDecimal(growth.unsatLimit()).round(new MathContext(2)).intValue();
        return Optional.of(new EncodingFamily(
                encoding, shuffled, constraints, growth.distribution(), atThreshold, variables > limit ? limit : 0));
    }

    @Override
    public Family withBothLabels() {
        return has(Label.SAT) && has(Label.UNSAT)
                ? this
                : new EncodingFamily(
                        encoding,
                        shuffled,
                        constraints,
                        new SizeDistribution(distribution.all(), distribution.all()),
                        atThreshold,
                        unsatLimit);
    }

    @Override
    public List<String> details() {
        return new EncodingText(encoding, constraints, distribution.all()).lines();
    }
}
