package dev.satstream.pipeline.experiments;

import dev.satstream.core.score.Estimate;
import dev.satstream.core.score.Metric;
import dev.satstream.schemas.avro.PointRecord;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** An experiment's figures, as a table, as CSV, as LaTeX and as a chart. */
public final class ExperimentResult {
    /** The unit ends the measure's name, after a comma. The paper's figure is null where it prints none. */
    record Figure(
            String series,
            int x,
            String measure,
            Estimate ours,
            @Nullable Double paper) {}

    final String axis;
    final List<Figure> figures = new ArrayList<>();
    /** What follows from the figures, in sentences, which the chart repeats. */
    final List<String> verdicts = new ArrayList<>();

    final int seeds;
    private final String method;

    ExperimentResult(String axis, String method) {
        this(axis, method, 1);
    }

    ExperimentResult(String axis, String method, int seeds) {
        this.seeds = seeds;
        this.axis = axis;
        this.method = method.strip()
                + (seeds > 1 ? " Each figure is the mean of " + seeds + " seeds, with their range." : "");
    }

    /** A metric of each point that has it. */
    static List<Estimate> percentages(List<PointRecord> points, Metric metric) {
        return points.stream()
                .map(point -> point.getMetrics().get(metric.key()))
                .filter(Objects::nonNull)
                .map(one -> new Estimate(100 * one.getValue(), 100 * one.getLow(), 100 * one.getHigh()))
                .toList();
    }

    /** One seed keeps its interval over the formulas. Several give their mean, their lowest and their highest. */
    static Estimate overSeeds(List<Estimate> seeds) {
        DoubleSummaryStatistics values =
                seeds.stream().mapToDouble(Estimate::value).summaryStatistics();
        return seeds.size() == 1 ? seeds.get(0) : new Estimate(values.getAverage(), values.getMin(), values.getMax());
    }

    void add(String series, int x, String measure, Estimate ours, @Nullable Double paper) {
        figures.add(new Figure(series, x, measure, ours, paper));
    }

    /** How the figures were got, and how that falls short of the paper's budget. */
    public String method() {
        return method;
    }

    <T> List<T> distinct(Function<Figure, T> part) {
        return figures.stream().map(part).distinct().toList();
    }

    /** A row for each series and x, and a column for each measure with the paper's beside it. */
    public List<List<String>> table() {
        List<String> head = new ArrayList<>(List.of("", axis));
        Map<String, Integer> columns = new HashMap<>();
        for (String measure : distinct(Figure::measure)) {
            columns.put(measure, head.size());
            head.add(measure + (seeds > 1 ? " (range)" : " (95%)"));
            if (figures.stream().anyMatch(figure -> figure.measure().equals(measure) && figure.paper() != null)) {
                head.add("paper");
            }
        }
        Map<String, List<String>> rows = new LinkedHashMap<>();
        List<String> order = distinct(Figure::series);
        for (Figure figure : figures.stream()
                .sorted(Comparator.comparingInt(one -> order.indexOf(one.series())))
                .toList()) {
            List<String> row = rows.computeIfAbsent(
                    figure.series() + "/" + figure.x(), key -> new ArrayList<>(Collections.nCopies(head.size(), "")));
            int column = columns.getOrDefault(figure.measure(), 0);
            row.set(0, figure.series());
            row.set(1, Integer.toString(figure.x()));
            row.set(
                    column,
                    brief(figure.ours().value()) + " (" + brief(figure.ours().low()) + " to "
                            + brief(figure.ours().high()) + ")");
            if (figure.paper() != null) {
                row.set(column + 1, brief(figure.paper()));
            }
        }
        return Stream.concat(Stream.of(head), rows.values().stream()).toList();
    }

    static String brief(double value) {
        return BigDecimal.valueOf(value).round(new MathContext(3)).toPlainString();
    }

    /** Percentages become fractions, as in every file. */
    public String csv() {
        StringBuilder text = new StringBuilder("series," + axis + ",measure,value,low,high,paper\n");
        for (Figure figure : figures) {
            double unit = figure.measure().endsWith("%") ? 100 : 1;
            text.append(String.format(
                    Locale.ROOT,
                    "\"%s\",%d,\"%s\",%.6f,%.6f,%.6f,%s\n",
                    figure.series(),
                    figure.x(),
                    figure.measure().replace(", %", ""),
                    figure.ours().value() / unit,
                    figure.ours().low() / unit,
                    figure.ours().high() / unit,
                    figure.paper() == null ? "" : String.format(Locale.ROOT, "%.6f", figure.paper() / unit)));
        }
        return text.toString();
    }

    /** The table as a {@code tabular}, which needs no package. */
    public String latex() {
        List<String> rows = table().stream()
                .map(row -> String.join(" & ", row).replace("%", "\\%").replace(" to ", "--") + " \\\\\n")
                .toList();
        return "\\begin{tabular}{l" + "r".repeat(table().get(0).size() - 1) + "}\n\\hline\n" + rows.get(0) + "\\hline\n"
                + String.join("", rows.subList(1, rows.size())) + "\\hline\n\\end{tabular}\n";
    }

    public String svg() {
        return ResultChart.draw(this);
    }
}
