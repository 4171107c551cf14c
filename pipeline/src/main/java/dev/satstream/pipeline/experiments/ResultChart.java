package dev.satstream.pipeline.experiments;

import static java.util.Objects.requireNonNullElse;

import dev.satstream.core.score.Estimate;
import dev.satstream.core.score.Metric;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Locale;
import java.util.function.DoubleUnaryOperator;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;

/** Draws findings as SVG, a panel for each measure. Its text is the project's own or a dataset's name, so nothing needs escaping. */
final class ResultChart {
    private static final List<String> COLOURS = List.of(
            "#2563d9", "#cf6a0a", "#0d8f74", "#c92f5e", "#7250d4", "#0b87ad", "#7d8210", "#8a5a3c", "#555555",
            "#d14fc0");
    private static final int PANEL = 360;
    private static final int LEFT = 56;
    private static final int WIDTH = 290;
    private static final int TOP = 30;
    private static final int HEIGHT = 200;
    private static final int ROW = TOP + HEIGHT + 56;

    private final StringBuilder svg = new StringBuilder();
    private final ExperimentResult result;
    // With more series than colours, the first part of a series' name picks a row of panels, and the rest a colour.
    private final boolean inRows;
    private final List<String> series;
    private final List<Integer> xs;

    private ResultChart(ExperimentResult result) {
        this.result = result;
        inRows = result.distinct(ExperimentResult.Figure::series).size() > COLOURS.size();
        series = result.distinct(this::seriesOf);
        xs = result.distinct(ExperimentResult.Figure::x).stream().sorted().toList();
    }

    static String draw(ExperimentResult result) {
        return new ResultChart(result).draw();
    }

    private String draw() {
        List<String> measures = result.distinct(ExperimentResult.Figure::measure);
        List<String> rows = result.distinct(this::rowOf);
        int legend = ROW * rows.size();
        int width = PANEL * Math.max(2, measures.size());
        List<String> title = result.verdicts.isEmpty()
                ? List.of()
                : Stream.concat(
                                wrapped(result.method(), width),
                                result.verdicts.stream().flatMap(verdict -> wrapped(verdict, width)))
                        .toList();
        int top = title.isEmpty() ? 0 : 16 * title.size() + 16;
        put(
                "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 %d %d %d' font-family='sans-serif' font-size='11'><rect y='%1$d' width='100%%' height='100%%' fill='white'/>",
                -top, width, top + legend + 16 * series.size() + 12);
        for (int line = 0; line < title.size(); line++) {
            put(
                    "<text x='%d' y='%d' font-weight='%s'>%s</text>",
                    LEFT,
                    16 * (line + 1) - top,
                    result.method().contains(title.get(line)) ? "normal" : "bold",
                    title.get(line));
        }
        for (String row : rows) {
            for (String measure : measures) {
                put("<g transform='translate(%d %d)'>", PANEL * measures.indexOf(measure), ROW * rows.indexOf(row));
                panel(row, measure);
                put("</g>");
            }
        }
        series.forEach(name -> put(
                "<text x='%d' y='%d' fill='%s'>&#9679; %s</text>",
                LEFT, legend + 16 * series.indexOf(name), colour(name), name));
        put(
                "<text x='%d' y='%d'>Bars are %s.%s</text></svg>",
                LEFT,
                legend + 16 * series.size(),
                result.seeds > 1 ? "the range of " + result.seeds + " seeds" : "95% intervals",
                result.figures.stream().anyMatch(figure -> figure.paper() != null)
                        ? " A ring is the paper's figure."
                        : "");
        return svg.toString();
    }

    /** In lines that fit the width, since SVG wraps no text. */
    private static Stream<String> wrapped(String text, int width) {
        return Pattern.compile("\\S.{0," + (width - LEFT) / 7 + "}(?= |$)")
                .matcher(text)
                .results()
                .map(MatchResult::group);
    }

    private String rowOf(ExperimentResult.Figure figure) {
        return inRows ? figure.series().substring(0, figure.series().indexOf(' ') + 1) : "";
    }

    private String seriesOf(ExperimentResult.Figure figure) {
        return figure.series().substring(rowOf(figure).length());
    }

    private void panel(String row, String measure) {
        List<ExperimentResult.Figure> figures = result.figures.stream()
                .filter(figure -> rowOf(figure).equals(row) && figure.measure().equals(measure))
                .toList();
        if (figures.isEmpty()) {
            return;
        }
        // Times span several powers of ten.
        boolean log = measure.endsWith("ms");
        DoubleUnaryOperator scale = value -> log ? Math.log10(Math.max(1e-3, value)) : value;
        boolean isAccuracy = measure.contains(Metric.ACCURACY.key());
        // A verdict is read off the chart, so there all percentages share one scale, on which a small gain looks small.
        boolean isFixed = !result.verdicts.isEmpty() && measure.endsWith("%");
        DoubleSummaryStatistics range = isFixed
                ? DoubleStream.of(0, 100).summaryStatistics()
                : figures.stream()
                        .flatMapToDouble(figure -> DoubleStream.of(
                                figure.ours().low(),
                                figure.ours().high(),
                                requireNonNullElse(figure.paper(), figure.ours().value())))
                        .map(scale)
                        .summaryStatistics();
        double step = log ? 1 : roundStep(range.getMax() - range.getMin());
        long lowest = (long) Math.floor(range.getMin() / step);
        long highest = Math.max(lowest + 1, (long) Math.ceil(range.getMax() / step));
        DoubleUnaryOperator height = scaled -> TOP + HEIGHT * (highest - scaled / step) / (highest - lowest);
        DoubleUnaryOperator y = scale.andThen(height);
        put("<text x='%d' y='16' font-weight='bold'>%s</text>", LEFT, row + measure);
        for (long tick = lowest; tick <= highest; tick++) {
            double value = tick * step;
            put(
                    "<path d='M%d %dh%d' stroke='#ddd'/><text x='%d' y='%2$d' dy='4' text-anchor='end'>%s</text>",
                    LEFT,
                    Math.round(height.applyAsDouble(value)),
                    WIDTH,
                    LEFT - 4,
                    BigDecimal.valueOf(log ? Math.pow(10, value) : value)
                            .round(MathContext.DECIMAL32)
                            .stripTrailingZeros()
                            .toPlainString());
        }
        if (isFixed && isAccuracy) {
            put(
                    "<path d='M%d %dh%d' stroke='#555' stroke-dasharray='4 3'/><text x='%d' y='%2$d' dy='12' text-anchor='end'>chance</text>",
                    LEFT, Math.round(y.applyAsDouble(50)), WIDTH, LEFT + WIDTH);
        }
        xs.forEach(x -> put("<text x='%.1f' y='%d' text-anchor='middle'>%d</text>", place(x), TOP + HEIGHT + 18, x));
        put(
                "<text x='%d' y='%d' text-anchor='middle'>%s</text>",
                LEFT + WIDTH / 2, TOP + HEIGHT + 34, result.axis.equals("real") ? "real formulas" : result.axis);
        for (String name : series) {
            // A little apart, so that bars at one x do not hide each other.
            double shift = (series.indexOf(name) - (series.size() - 1) / 2.0) * Math.min(8, 40.0 / series.size());
            List<String> line = new ArrayList<>();
            put("<g stroke='%s' fill='%1$s'>", colour(name));
            figures.stream().filter(figure -> seriesOf(figure).equals(name)).forEach(figure -> {
                double x = place(figure.x()) + shift;
                Estimate ours = figure.ours();
                line.add(x + "," + y.applyAsDouble(ours.value()));
                put(
                        "<path d='M%.1f %.1fV%.1f'/><circle cx='%1$.1f' cy='%.1f' r='2.5'/>",
                        x, y.applyAsDouble(ours.low()), y.applyAsDouble(ours.high()), y.applyAsDouble(ours.value()));
                if (figure.paper() != null) {
                    put("<circle cx='%.1f' cy='%.1f' r='4' fill='none'/>", x, y.applyAsDouble(figure.paper()));
                }
            });
            put("<polyline points='%s' fill='none'/></g>", String.join(" ", line));
        }
    }

    /** 1, 2 or 5 times a power of ten, which cuts the span into five parts at most. */
    private static double roundStep(double span) {
        if (span <= 0) {
            return 1;
        }
        double power = Math.pow(10, Math.floor(Math.log10(span / 5)));
        return power
                * DoubleStream.of(1, 2, 5)
                        .filter(factor -> 5 * factor * power >= span)
                        .findFirst()
                        .orElse(10);
    }

    private double place(int x) {
        return LEFT + WIDTH * (xs.indexOf(x) + 0.5) / xs.size();
    }

    private String colour(String name) {
        return COLOURS.get(series.indexOf(name) % COLOURS.size());
    }

    @SuppressWarnings("AnnotateFormatMethod") // The annotation would be one more dependency.
    private void put(String format, Object... values) {
        svg.append(String.format(Locale.ROOT, format, values)).append('\n');
    }
}
