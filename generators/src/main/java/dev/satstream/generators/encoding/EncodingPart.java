package dev.satstream.generators.encoding;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.satstream.core.BadSettingException;
import dev.satstream.core.Formula;
import dev.satstream.core.Instance;
import dev.satstream.core.Label;
import dev.satstream.core.Rng;
import dev.satstream.core.Setting;
import dev.satstream.generators.structure.Shuffle;
import dev.satstream.producer.profile.InstanceTest;
import dev.satstream.producer.profile.JsonFields;
import dev.satstream.producer.profile.ProfilePart;
import dev.satstream.producer.profile.Template;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/**
 * An encoding with the laws and the sizes of its instances.
 *
 * @param shuffled whether the benchmark's variables are in random order, as the stream's then are
 * @param atThreshold whether the benchmark has both labels
 * @param unsatLimit the most variables that an UNSAT formula can have, if the sizes were grown past that; else 0
 */
record EncodingPart(
        String reason,
        Encoding encoding,
        boolean shuffled,
        List<DataLaw> laws,
        Census census,
        boolean atThreshold,
        int unsatLimit,
        boolean prefersSolver)
        implements ProfilePart {
    private record Sized(Planter planter, boolean shuffled, Label label, List<Integer> tuples, int size, long sortKey)
            implements Template {
        @Override
        public Instance generate(Rng rng) {
            Instance instance =
                    label == Label.SAT ? planter.satisfiable(tuples, rng) : planter.unsatisfiable(tuples, rng);
            return shuffled ? Shuffle.of(instance, rng) : instance;
        }

        @Override
        public Formula candidate(Rng rng) {
            Formula formula = planter.candidate(tuples, rng);
            return shuffled ? Shuffle.of(formula, rng) : formula;
        }
    }

    @Override
    public String generator() {
        return EncodingGenerator.NAME;
    }

    /** The first revision lost clauses of large formulas, and did not always keep equal degrees. */
    @Override
    public int revision() {
        return 2;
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
    public boolean canGenerate(Label label) {
        return !census.of(label).isEmpty();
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
        census.bySize(label).values().forEach(group -> {
            Planter planter = new Planter(encoding, laws, group.get(0).sizes());
            InstanceSize fullest = Collections.max(group, Comparator.comparingLong(EncodingPart::tuples));
            Formula example = planter.candidate(fullest.tuples(), new Rng(0));
            int size = Math.max(example.variables(), example.literals());
            group.forEach(one -> templates.add(
                    new Sized(planter, shuffled, label, one.tuples(), size, (long) size << 32 | tuples(one))));
        });
        return templates;
    }

    private static long tuples(InstanceSize size) {
        return size.tuples().stream().mapToLong(Integer::longValue).sum();
    }

    @Override
    public Optional<ProfilePart> withVariables(int variables) {
        if (!encoding.fixed().isEmpty()) {
            return Optional.empty();
        }
        Scaling scaling = new Scaling(encoding, laws, census.all());
        InstanceSize first = census.all().get(0);
        int least = scaling.variables(scaling.scale(first, 1));
        BadSettingException.require(
                variables >= least,
                "formulas of this encoding have at least " + least + " variables",
                Setting.VARIABLES);
        encoding.requireWritable(scaling.scale(first, variables));
        Growth growth = Growth.of(encoding, laws, census, atThreshold, variables);
        // Two digits are all that an extrapolation is good for.
        int limit =
                new BigDecimal(growth.unsatLimit()).round(new MathContext(2)).intValue();
        return Optional.of(new EncodingPart(
                reason,
                encoding,
                shuffled,
                laws,
                growth.census(),
                atThreshold,
                variables > limit ? limit : 0,
                atThreshold && growth.isCheap() && PlantingBias.callsForSolver(encoding, laws, growth.census())));
    }

    @Override
    public ProfilePart withBothLabels() {
        return canGenerate(Label.SAT) && canGenerate(Label.UNSAT)
                ? this
                : new EncodingPart(
                        reason,
                        encoding,
                        shuffled,
                        laws,
                        new Census(census.all(), census.all()),
                        atThreshold,
                        unsatLimit,
                        prefersSolver);
    }

    @Override
    public List<String> details() {
        return new EncodingText(encoding, laws, census.all()).lines();
    }

    @Override
    public long hash(long before) {
        return JsonFields.hash(this, before);
    }

    @Override
    public void write(ObjectNode json) {
        EncodingJson.write(this, json);
    }
}
