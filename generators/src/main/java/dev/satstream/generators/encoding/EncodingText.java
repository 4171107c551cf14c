package dev.satstream.generators.encoding;

import dev.satstream.generators.encoding.draw.DataConstraints;
import dev.satstream.generators.encoding.encoder.DataRule;
import dev.satstream.generators.encoding.encoder.Encoding;
import dev.satstream.generators.encoding.encoder.Guard;
import dev.satstream.generators.encoding.encoder.InstanceSize;
import dev.satstream.generators.encoding.encoder.Layout;
import dev.satstream.generators.encoding.encoder.Pattern;
import dev.satstream.generators.encoding.encoder.Relation;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.IntSummaryStatistics;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.ToIntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** An encoding in the notation that its author might have used. Indices count from 1. */
final class EncodingText {
    private static final List<String> SIZES = List.of("n", "k", "m", "l", "p", "q");
    private static final List<String> INDICES = List.of("uvwx", "ijhg", "rstz", "efyo");

    private final Encoding encoding;
    private final List<DataConstraints> constraints;
    private final List<InstanceSize> seen;
    // The layout's domains from the largest down, and then the others.
    private final List<Integer> order;

    EncodingText(Encoding encoding, List<DataConstraints> constraints, List<InstanceSize> seen) {
        this.encoding = encoding;
        this.constraints = constraints;
        this.seen = seen;
        order = IntStream.range(0, encoding.domains())
                .boxed()
                .sorted(Comparator.comparing(
                                (Integer domain) -> domain >= encoding.layout().domains())
                        .thenComparingDouble(domain ->
                                -range(one -> one.domains().get(domain)).getAverage()))
                .toList();
    }

    List<String> lines() {
        List<String> lines = new ArrayList<>();
        lines.add("variables  " + join(", ", encoding.layout().arrays().size(), this::array));
        lines.add("sizes      " + join(", ", order.size(), place -> sizeRange(order.get(place))));
        List<List<String>> clauses = new ArrayList<>();
        encoding.rules()
                .forEach(rule -> clauses.add(List.of(clause(rule.pattern(), ""), loop(rule.pattern(), rule.guard()))));
        encoding.dataRules().forEach(rule -> rule.guards().forEach(guard -> clauses.add(dataRule(rule, guard))));
        int width = clauses.stream().mapToInt(row -> row.get(0).length()).max().orElse(0);
        for (List<String> row : clauses) {
            lines.add(((lines.size() == 2 ? "clauses" : "       ") + "    " + row.get(0)
                            + " ".repeat(width + 3 - row.get(0).length())
                            + (row.get(1).isEmpty() ? "" : "for " + row.get(1)))
                    .stripTrailing());
        }
        if (!encoding.fixed().isEmpty()) {
            lines.add("           and " + encoding.fixed().size() + " others, which are the same in every formula");
        }
        IntStream.range(0, constraints.size())
                .forEach(r -> lines.add((r == 0 ? "data" : "    ") + "       " + relation(r)));
        return lines;
    }

    private static String join(String separator, int count, IntFunction<String> part) {
        return IntStream.range(0, count).mapToObj(part).collect(Collectors.joining(separator));
    }

    private IntSummaryStatistics range(ToIntFunction<InstanceSize> value) {
        return seen.stream().mapToInt(value).summaryStatistics();
    }

    private static String words(IntSummaryStatistics range) {
        return range.getMin() == range.getMax() ? "" + range.getMin() : range.getMin() + " to " + range.getMax();
    }

    private String size(int domain, int less) {
        int place = order.indexOf(domain);
        return (place < SIZES.size() ? SIZES.get(place) : "n" + place)
                + (less == 0 ? "" : less > 0 ? "-" + less : "+" + -less);
    }

    private String sizeRange(int domain) {
        IntSummaryStatistics own = range(one -> one.domains().get(domain));
        for (int other : order.subList(0, order.indexOf(domain))) {
            IntSummaryStatistics less =
                    range(one -> one.domains().get(other) - one.domains().get(domain));
            if (own.getMin() < own.getMax() && less.getMin() == less.getMax()) {
                return size(domain, 0) + " = " + size(other, less.getMin());
            }
        }
        return size(domain, 0) + " = " + words(own);
    }

    private String array(int array) {
        List<Layout.Axis> axes = encoding.layout().arrays().get(array);
        return (char) ('a' + array)
                + join(
                        "",
                        axes.size(),
                        axis -> "["
                                + size(axes.get(axis).domain(), axes.get(axis).shorter()) + "]");
    }

    private String index(Pattern pattern, int slot) {
        int domain = pattern.domains().get(slot);
        int place = order.indexOf(domain);
        int rank = slot - pattern.domains().indexOf(domain);
        return place < INDICES.size() && rank < INDICES.get(place).length()
                ? INDICES.get(place).substring(rank, rank + 1)
                : "i" + (slot + 1);
    }

    private String clause(Pattern pattern, String set) {
        return pattern.atoms().stream()
                .map(atom -> (atom.positive() ? "" : "-")
                        + (char) ('a' + atom.array())
                        + atom.terms().stream()
                                .map(term -> "["
                                        + (term == Pattern.ALL ? "*" : term == Pattern.SET ? set : index(pattern, term))
                                        + "]")
                                .collect(Collectors.joining()))
                .collect(Collectors.joining(" | "));
    }

    private String loop(Pattern pattern, Guard guard) {
        return join(
                        ", ",
                        guard.spans().size(),
                        span -> span(pattern, guard.spans().get(span)))
                + (guard.diagonal() ? ", equally far apart" : "");
    }

    private String span(Pattern pattern, Guard.Span span) {
        int first = pattern.domains().indexOf(span.domain());
        List<Guard.Gap> gaps = span.gaps();
        int last = gaps.size() - 1;
        List<String> terms = new ArrayList<>();
        for (int rank = 0; rank <= last; rank++) {
            Guard.Gap gap = gaps.get(rank);
            String index = index(pattern, first + Math.min(rank, last - 1));
            if (rank > 0 && rank < last) {
                String before = index(pattern, first + rank - 1);
                terms.add(
                        gap.exact() || gap.least() > 1
                                ? index + (gap.exact() ? " = " : " >= ") + before + "+" + gap.least()
                                : before + " < " + index);
            } else if (gap.exact() || gap.least() > 0) {
                terms.add(
                        rank == 0
                                ? index + (gap.exact() ? " = " : " >= ") + (gap.least() + 1)
                                : index + (gap.exact() ? " = " : " <= ") + size(span.domain(), gap.least()));
            }
        }
        return terms.isEmpty() ? "each " + index(pattern, first) : String.join(", ", terms);
    }

    private static String name(int relation) {
        return "R" + (relation + 1);
    }

    private List<String> dataRule(DataRule rule, Guard guard) {
        int[] open = rule.openSlots();
        String values = join(", ", open.length, column -> index(rule.pattern(), open[column]));
        String owner = open.length == 0 ? "vertex" : values;
        String name = name(rule.relation());
        String items = switch (rule.view()) {
            case TUPLES -> (open.length == 1 ? values : "(" + values + ")") + " in " + name;
            case LISTS -> open.length == 0 ? "each set S of " + name : "each " + values + " with its list S in " + name;
            case NEIGHBOURS -> "each " + owner + " with S its neighbours in " + name;
            case CLOSED_NEIGHBOURS -> "each " + owner + " with S itself and its neighbours in " + name;
        };
        return List.of(
                clause(rule.pattern(), "S"),
                items + (guard.spans().isEmpty() ? "" : ", and " + loop(rule.pattern(), guard)));
    }

    private String relation(int place) {
        Relation relation = encoding.relations().get(place);
        DataConstraints required = constraints.get(place);
        String count = words(range(one -> one.tuples().get(place)));
        String first = size(relation.domains().get(0), 0);
        String columns =
                join(" x ", relation.arity(), column -> size(relation.domains().get(column), 0));
        String kind;
        if (relation.isGraph()) {
            kind = (required.connected() ? "a connected graph on " : "a graph on ") + first + " vertices, with " + count
                    + " edges";
        } else if (relation.lists()) {
            kind = "lists, with " + count + " members in all among " + columns;
        } else {
            kind = count + " tuples among " + columns;
        }
        boolean hasSpread =
                required.degrees().stream().anyMatch(side -> !side.spread().isEmpty());
        return name(place) + ": " + kind
                + (required.isRegular()
                        ? ", of equal degrees"
                        : hasSpread ? ", with the benchmark's spread of degrees" : "")
                + (required.inBlocks() ? ", numbered by their part in a solution" : "")
                + (required.clashFree()
                                && encoding.rulesOf(place)
                                        .get(0)
                                        .pattern()
                                        .atoms()
                                        .get(0)
                                        .positive()
                        ? ", which never clash"
                        : "");
    }
}
