package dev.satstream.generators.audit;

import dev.satstream.core.Formula;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Draws an audit as HTML with inline SVG. All its text is the project's own, but for the benchmark's name. */
final class AuditPage {
    private static final int MAX_BARS = 24;
    private static final String HEAD = """
        <!doctype html><html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
        <title>satstream audit</title><style>
        :root { color-scheme: light dark; font: 15px/1.5 system-ui, sans-serif }
        body { max-width: 1100px; margin: 2rem auto; padding: 0 1rem }
        .charts { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(300px, 100%), 1fr)); gap: 1.5rem }
        figure { margin: 0 } text { font-size: 11px; fill: currentColor } line { stroke: #8885 }
        .real { fill: #2f6fde; color: #2f6fde } .synthetic { fill: #d9730d; color: #d9730d }
        table { border-collapse: collapse } td, th { padding: .3rem .8rem .3rem 0; text-align: left; border-bottom: 1px solid #8885 }
        h1, code { overflow-wrap: anywhere } .scroll { overflow-x: auto } tr.fault { background: #d9303022; font-weight: 600 }
        .verdict { padding: .1rem 1rem; border-left: .4rem solid #1a8f4a; background: #8881 }
        .verdict.fair { border-color: #d9a00d } .verdict.poor { border-color: #d93030 }
        @media (max-width: 500px) { table { font-size: 12px } td, th { padding-right: .4rem } }
        </style>
        """;

    private AuditPage() {}

    static String render(Audit audit, String benchmark) {
        StringBuilder page = new StringBuilder(HEAD).append(verdict(audit.verdict(), benchmark));
        page.append(text(
                "<p><b class=real>&#9632; %d real</b> formulas from the train split, and <b class=synthetic>&#9632; %d synthetic</b> ones from the generator <b title='%s'>%s</b>, which makes %s.</p>",
                audit.realFormulas(),
                audit.syntheticFormulas(),
                audit.generator(),
                audit.generatorName(),
                audit.nature().words()));
        page.append(structure(audit.likeness()))
                .append(
                        "<h2>Distributions</h2><p>Distances are in total variation, from 0 (the same) to 1.</p><div class=charts>");
        audit.comparisons().forEach(comparison -> page.append(chart(comparison)));
        page.append("</div><h2>What gives the label away</h2>");
        Audit.Classifier classifier = audit.classifier();
        page.append(
                classifier == null
                        ? "<p>The stream has only one label.</p>"
                        : text(
                                "<p>A classifier of these features, trained on synthetic labels, is right on <b>%.1f%%</b> of fresh synthetic formulas and on <b>%.1f%%</b> of real ones. An AUC of 0.5 means that a feature says nothing.</p>",
                                100 * classifier.syntheticAccuracy(), 100 * classifier.realAccuracy()));
        page.append("<div class=scroll><table><tr><th>feature<th>measures<th>synthetic AUC<th>real AUC<th>verdict");
        audit.signals()
                .forEach(signal -> page.append(text(
                        "<tr%s><td><code>%s</code><td>%s<td>%.2f<td>%.2f<td>%s",
                        signal.givesAway() ? " class=fault" : "",
                        signal.feature(),
                        signal.meaning(),
                        signal.syntheticAuc(),
                        signal.realAuc(),
                        signal.givesAway() ? "gives it away" : "")));
        return page.append("</table></div></html>\n").toString();
    }

    private static String verdict(Verdict verdict, String benchmark) {
        return text(
                "<h1>Audit of the stream for %s</h1><div class='verdict %s'><p>The stream is a <b>%2$s</b> likeness of the benchmark.%s</p>%s</div>",
                benchmark.replace("&", "&amp;").replace("<", "&lt;"),
                verdict.grade().key(),
                verdict.consequence().isEmpty() ? "" : " This means that " + verdict.consequence() + ".",
                verdict.faults().isEmpty()
                        ? "<p>That is because " + Verdict.WHY_GOOD + ".</p>"
                        : "<ul><li>" + String.join("<li>", verdict.faults()) + "</ul>");
    }

    private static String structure(Likeness likeness) {
        List<List<String>> rows = likeness.table();
        return text(
                        "<h2>Structure and hardness</h2><p>Distances here are Kolmogorov-Smirnov's. Few formulas can be far apart by chance, so a row is marked only if its distance is too large for that. Conflicts are the solver's, up to %,d a formula.</p><div class=scroll><table><tr><th>%s",
                        Hardness.MAX_CONFLICTS, String.join("<th>", rows.get(0)))
                + rows.stream()
                        .skip(1)
                        .map(row -> (row.get(row.size() - 1).isEmpty() ? "<tr><td>" : "<tr class=fault><td>")
                                + String.join("<td>", row))
                        .collect(Collectors.joining())
                + "</table></div><p>" + String.join(" ", likeness.remarks()) + "</p>"
                + text(
                        "<p>A cell is filled where two variables share a clause: <b style='color:%s'>both positive</b>, <b style='color:%s'>mixed</b> or <b style='color:%s'>both negative</b>. Clear communities are put together.</p><div class=charts>",
                        FormulaPicture.COLOURS.toArray())
                + picture("real", likeness.realExample()) + picture("synthetic", likeness.syntheticExample())
                + "</div>";
    }

    private static String picture(String side, Formula formula) {
        return text(
                "<figure><figcaption><b class=%s>A %1$s formula</b> of %,d variables and %,d clauses</figcaption>%s</figure>",
                side, formula.variables(), formula.clauses(), FormulaPicture.svg(formula, side));
    }

    private static String chart(Comparison comparison) {
        List<Integer> bins = comparison.bins();
        // Empty bins get their place too, or the axis would not be to scale.
        int spanned = (bins.get(bins.size() - 1) - bins.get(0)) / comparison.step() + 1;
        int bars = Math.min(MAX_BARS, spanned);
        double[][] shares = new double[2][bars];
        for (int bin : bins) {
            int bar = Math.min((bin - bins.get(0)) / comparison.step(), bars - 1);
            shares[0][bar] += comparison.real().getOrDefault(bin, 0.0);
            shares[1][bar] += comparison.synthetic().getOrDefault(bin, 0.0);
        }
        double top = Math.ceil(10
                                * Stream.of(shares)
                                        .flatMapToDouble(Arrays::stream)
                                        .max()
                                        .orElse(1)
                        - 1e-9)
                / 10;
        StringBuilder svg = new StringBuilder(text(
                "<figure><figcaption><b>%s</b>, distance %.3f</figcaption><svg viewBox='0 0 340 200' role=img aria-label='%1$s'>",
                comparison.title(), comparison.distance()));
        for (int tick = 0; tick <= 2; tick++) {
            svg.append(text(
                    "<line x1=36 x2=336 y1=%d y2=%1$d /><text x=32 y=%d text-anchor=end>%.0f%%</text>",
                    160 - 75 * tick, 164 - 75 * tick, 50 * top * tick));
        }
        double step = 300.0 / bars;
        double width = Math.min(40, 0.42 * step);
        for (int i = 0; i < bars; i++) {
            double middle = 36 + step * (i + 0.5);
            String bin = (bins.get(0) + i * comparison.step()) + (i == bars - 1 && spanned > bars ? "+" : "");
            for (int side = 0; side < 2; side++) {
                double height = 150 * shares[side][i] / top;
                svg.append(text(
                        "<rect class=%s x=%.1f y=%.1f width=%.1f height=%.1f><title>%s: %.1f%% of %1$s</title></rect>",
                        side == 0 ? "real" : "synthetic",
                        middle + (side - 1) * width,
                        160 - height,
                        width,
                        height,
                        bin,
                        100 * shares[side][i]));
            }
            if (i % (1 + bars / 9) == 0) {
                svg.append(text("<text x=%.1f y=175 text-anchor=middle>%s</text>", middle, bin));
            }
        }
        return svg.append(text("<text x=186 y=194 text-anchor=middle>%s</text></svg></figure>", comparison.axis()))
                .toString();
    }

    @SuppressWarnings("AnnotateFormatMethod") // The annotation would be one more dependency.
    private static String text(String format, Object... values) {
        return String.format(Locale.ROOT, format, values);
    }
}
