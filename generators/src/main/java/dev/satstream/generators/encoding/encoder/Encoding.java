package dev.satstream.generators.encoding.encoder;

import dev.satstream.core.BadSettingException;
import dev.satstream.core.Formula;
import dev.satstream.core.Setting;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;

/**
 * A benchmark's encoder, as it was read back from the formulas.
 *
 * @param fixed clauses that fit no rule but stand in every formula; the encoding then has one size only
 */
public record Encoding(
        Layout layout,
        List<Rule> rules,
        List<List<Integer>> fixed,
        List<Relation> relations,
        List<DataRule> dataRules) {
    /** The share of a formula's clauses that may fit no rule. */
    public static final double MAX_UNEXPLAINED_SHARE = 0.02;

    // Rules also hold at sizes at which they give hardly a clause, so only those at which they give most are tried.
    public static final int MAX_SIZINGS = 8;

    /**
     * An instance of the problem.
     *
     * @param sizes of the layout's domains, and then of those that only the relations have
     * @param tuples for each relation, sorted
     */
    @SuppressWarnings("ArrayRecordComponent") // It is never compared.
    public record Data(int[] sizes, List<List<int[]>> tuples) {}

    /** An instance whose clauses a formula has, and how many others it has. */
    public record Reading(Data data, int unexplained) {}

    public int domains() {
        return Math.max(
                layout.domains(),
                1
                        + relations.stream()
                                .flatMap(relation -> relation.domains().stream())
                                .reduce(0, Math::max));
    }

    public List<DataRule> rulesOf(int relation) {
        return dataRules.stream().filter(rule -> rule.relation() == relation).toList();
    }

    /** Whether more tuples of a relation make wider clauses, and so a formula that is easier to satisfy. */
    public boolean widens(int relation) {
        return rulesOf(relation).get(0).view() != DataRule.View.TUPLES;
    }

    /** The largest relation whose tuples all pull the label one way, which makes it the one to tighten; -1 if there is none. */
    public int relationToTighten(List<Integer> tuples) {
        int largest = -1;
        for (int r = 0; r < relations.size(); r++) {
            boolean widens = widens(r);
            boolean isOneWay = rulesOf(r).stream().allMatch(rule -> widens == (rule.view() != DataRule.View.TUPLES));
            if (isOneWay && (largest < 0 || tuples.get(r) > tuples.get(largest))) {
                largest = r;
            }
        }
        return largest;
    }

    /** Refuses a size whose formulas would not fit, before any is written. Many encodings have a clause for each pair of variables. */
    public void requireWritable(InstanceSize size) {
        int[] sizes = size.sizes();
        double clauses =
                rules.stream().mapToDouble(rule -> rule.guard().count(sizes)).sum();
        for (DataRule rule : dataRules) {
            clauses += size.tuples().get(rule.relation())
                    * rule.guards().stream()
                            .mapToDouble(guard -> guard.count(sizes))
                            .sum();
        }
        BadSettingException.require(
                clauses <= Formula.MAX_CLAUSES && layout.variables(sizes) <= Formula.MAX_VARIABLES,
                String.format(
                        Locale.ROOT,
                        "at %,.0f variables this encoding has about %,.0f clauses, and the limit is %,d",
                        layout.variables(sizes),
                        clauses,
                        Formula.MAX_CLAUSES),
                Setting.VARIABLES);
    }

    /** The instance that a formula encodes, if encoding it again gives the formula back but for a few unexplained clauses. */
    public Optional<Reading> read(Clauses clauses) {
        List<SizedFormula> sizings = layout.sizesFor(clauses.variables).stream()
                .map(sizes -> new SizedFormula(clauses, new Grid(layout, sizes)))
                .filter(formula ->
                        rules.stream().allMatch(rule -> rule.findIn(formula).isPresent()))
                .map(formula -> Map.entry(formula, formula.covered(rules).cardinality()))
                .sorted(Map.Entry.<SizedFormula, Integer>comparingByValue().reversed())
                .limit(MAX_SIZINGS)
                .map(Map.Entry::getKey)
                .toList();
        List<Reading> readings = new ArrayList<>();
        for (int i = 0; i < sizings.size() && readings.stream().allMatch(one -> one.unexplained > 0); i++) {
            decode(sizings.get(i)).flatMap(data -> check(data, clauses)).ifPresent(readings::add);
        }
        return readings.stream().min(Comparator.comparingInt(Reading::unexplained));
    }

    private Optional<Data> decode(SizedFormula formula) {
        List<int[]> rest = formula.rest(rules);
        ClauseParser parser = new ClauseParser(formula.grid());
        int[] sizes = Arrays.copyOf(formula.grid().sizes, domains());
        List<List<int[]>> tuples = new ArrayList<>();
        for (Relation relation : relations) {
            DataRule first = rulesOf(tuples.size()).get(0);
            int[] open = first.openSlots();
            List<DataRule.Item> items = rest.stream()
                    .flatMap(clause -> first.itemOf(clause, parser, open).stream())
                    .distinct()
                    .toList();
            if (relation.domains().get(0) >= layout.domains()) {
                sizes[relation.domains().get(0)] = items.size();
            }
            Optional<List<int[]>> own = first.tuplesOf(items, relation, sizes);
            if (own.isEmpty()) {
                return Optional.empty();
            }
            tuples.add(own.get());
        }
        return Optional.of(new Data(sizes, tuples));
    }

    private Optional<Reading> check(Data data, Clauses clauses) {
        Formula again = new Encoder(this, data.sizes).encode(data.tuples);
        BitSet places = new BitSet();
        for (int c = 0; c < again.clauses(); c++) {
            int place = clauses.places.find(again.clause(c), 0, again.width(c));
            if (place < 0) {
                return Optional.empty();
            }
            places.set(place);
        }
        int unexplained = clauses.size() - places.cardinality();
        return unexplained <= MAX_UNEXPLAINED_SHARE * clauses.size()
                ? Optional.of(new Reading(data, unexplained))
                : Optional.empty();
    }
}
