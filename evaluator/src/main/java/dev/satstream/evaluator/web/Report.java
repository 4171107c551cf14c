package dev.satstream.evaluator.web;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.satstream.core.Names;
import dev.satstream.core.score.Metric;
import dev.satstream.evaluator.curves.RunCatalog;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.io.IOUtils;
import org.apache.commons.io.function.Uncheck;

/** A run's dashboard as one file, with its scripts, its styles and its data inside. */
public final class Report {
    static final String PAGE = "/dashboard";
    static final String UPLOT = "/META-INF/resources/webjars/uplot/1.6.30/dist";

    // In the order in which they need each other.
    private static final List<String> MODULES = List.of(
            "metrics", "dom", "view", "source", "selection", "lines", "axes", "chart", "bars", "tables", "ask", "main");

    private Report() {}

    public static String of(RunCatalog catalog, String run) {
        ObjectNode snapshot = JsonNodeFactory.instance.objectNode();
        long now = System.currentTimeMillis();
        catalog.run(run)
                .map(view -> view.json(now))
                .ifPresent(snapshot.put("time", now).putArray("runs")::add);
        snapshot.set("curves", catalog.curves(run, Api.DEFAULT_SAMPLES));
        String script = MODULES.stream()
                .map(name -> (name.equals("metrics") ? metricsModule() : resource(PAGE + "/" + name + ".js"))
                        .replaceAll("(?m)^import .*$|^export ", ""))
                .collect(Collectors.joining());
        // In JSON, "<" can only be inside a string, where its escape cannot end the script element.
        String inline = "<style>" + resource(UPLOT + "/uPlot.min.css") + resource(PAGE + "/style.css") + "</style>\n"
                + "<script>" + resource(UPLOT + "/uPlot.iife.min.js") + "</script>\n"
                + "<script type=\"application/json\" id=\"snapshot\">"
                + snapshot.toString().replace("<", "\\u003c") + "</script>\n"
                + "<script type=\"module\">" + script + "</script>\n";
        // A run's name has no character that HTML would need escaped.
        String page = resource(PAGE + "/index.html").replace("<title>", "<title>" + Names.check("run", run) + " – ");
        return page.substring(0, page.indexOf("<link rel=\"stylesheet\""))
                + inline
                + page.substring(page.indexOf("</head>"));
    }

    /** The page's {@code metrics.js}, with the headline metrics first. */
    static String metricsModule() {
        ArrayNode metrics = JsonNodeFactory.instance.arrayNode();
        Stream.concat(Metric.HEADLINE.stream(), Stream.of(Metric.values()))
                .distinct()
                .forEach(metric -> metrics.addObject()
                        .put("key", metric.key())
                        .put("title", metric.title())
                        .put("about", metric.meaning())
                        .put("sign", metric.sign())
                        .put("digits", metric.decimals()));
        return "export const METRICS = " + metrics + ";\n";
    }

    static String resource(String name) {
        return Uncheck.get(() -> IOUtils.resourceToString(name, UTF_8));
    }
}
