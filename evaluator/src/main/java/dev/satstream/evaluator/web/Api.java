package dev.satstream.evaluator.web;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.satstream.core.BadInputException;
import dev.satstream.core.Names;
import dev.satstream.core.StopSignal;
import dev.satstream.evaluator.curves.Download;
import dev.satstream.evaluator.curves.RunCatalog;
import dev.satstream.evaluator.curves.RunView;
import dev.satstream.evaluator.scoring.ScoringLag;
import dev.satstream.kafka.Cluster;
import dev.satstream.schemas.Answers;
import dev.satstream.web.WebServer;
import io.javalin.config.JavalinConfig;
import io.javalin.http.Context;
import io.javalin.http.HttpResponseException;
import io.javalin.http.staticfiles.Location;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
import org.apache.commons.io.function.Uncheck;
import org.slf4j.LoggerFactory;

/** The dashboard's HTTP API, and its internal routes under {@code /page}. Nothing is pushed, so a slow browser holds nothing up. */
public final class Api {
    static final int DEFAULT_SAMPLES = 1200;

    // A page in a hidden tab polls every 2 s.
    private static final Duration LAST_POLL = Duration.ofMillis(2500);
    private static final int MIN_SAMPLES = 8;
    private static final int DOWNLOADS_AT_ONCE = 4;
    private static final int QUESTIONS_AT_ONCE = 16;

    private final Cluster cluster;
    private final RunCatalog catalog;
    private final AnswerClient answerClient;
    private final ScoringLag scoring;
    private final BooleanSupplier hasAllPoints;
    private volatile Instant lastPoll = Instant.MIN;

    public Api(
            Cluster cluster,
            RunCatalog catalog,
            AnswerClient answerClient,
            ScoringLag scoring,
            BooleanSupplier hasAllPoints) {
        this.scoring = scoring;
        this.hasAllPoints = hasAllPoints;
        this.cluster = cluster;
        this.catalog = catalog;
        this.answerClient = answerClient;
    }

    public void routes(JavalinConfig config) {
        config.staticFiles.add(Report.PAGE, Location.CLASSPATH);
        // The library's jar has no entry for its folder, so that cannot be served as one.
        Map.of(
                        "/uplot/uPlot.min.css", Report.resource(Report.UPLOT + "/uPlot.min.css"),
                        "/uplot/uPlot.iife.min.js", Report.resource(Report.UPLOT + "/uPlot.iife.min.js"),
                        "/metrics.js", Report.metricsModule())
                .forEach((path, text) -> config.routes.get(
                        path,
                        context -> context.contentType(
                                        (path.endsWith(".css") ? "text/css" : "text/javascript") + "; charset=utf-8")
                                .result(text)));
        config.routes.get("/page/revision", context -> {
            lastPoll = Instant.now();
            WebServer.json(
                    context,
                    JsonNodeFactory.instance
                            .objectNode()
                            .put("revision", Long.toString(catalog.revision()))
                            .put("kafka_is_silent", scoring.isKafkaSilent()));
        });
        config.routes.get(
                "/api/runs",
                context -> WebServer.json(
                        context,
                        JsonNodeFactory.instance
                                .arrayNode()
                                .addAll(catalog.runs().stream().map(this::json).toList())));
        config.routes.get("/api/runs/{name}", context -> WebServer.json(context, json(run(context))));
        config.routes.get(
                "/api/runs/{name}/curves",
                context -> WebServer.json(context, catalog.curves(run(context).name(), samples(context))));
        config.routes.get("/api/runs/{name}/points.{format}", WebServer.limited(DOWNLOADS_AT_ONCE, this::download));
        config.routes.get("/api/runs/{name}/report.html", context -> {
            String name = run(context).name();
            attach(context, name + ".html")
                    .contentType("text/html; charset=utf-8")
                    .result(Report.of(catalog, name));
        });
        config.routes.post("/api/runs/{name}/answer", WebServer.limited(QUESTIONS_AT_ONCE, context -> {
            WebServer.json(context, Answers.json(answerClient.ask(run(context).name(), WebServer.body(context))));
        }));
    }

    private ObjectNode json(RunView run) {
        return run.json(System.currentTimeMillis())
                .put("scoring_behind", run.isAheadOfPoints() && (scoring.isBehind() || !hasAllPoints.getAsBoolean()));
    }

    /** Gives an open page the time to fetch the last figures, before the server closes. */
    public void awaitLastPoll() {
        if (Instant.now().isBefore(lastPoll.plus(LAST_POLL))) {
            new StopSignal().sleep(LAST_POLL);
        }
    }

    private RunView run(Context context) {
        String name = Names.check("run", context.pathParam("name"));
        return catalog.run(name)
                .orElseThrow(() -> new HttpResponseException(404, "there is no run named '" + name + "'"));
    }

    private static int samples(Context context) {
        String asked = requireNonNullElse(context.queryParam("samples"), Integer.toString(DEFAULT_SAMPLES));
        BadInputException.require(
                asked.matches("\\d{1,9}") && Integer.parseInt(asked) >= MIN_SAMPLES,
                "samples must be a whole number from " + MIN_SAMPLES);
        return Integer.parseInt(asked);
    }

    private void download(Context context) {
        String format = context.pathParam("format");
        BadInputException.require(format.equals("csv") || format.equals("json"), "the format must be csv or json");
        String name = Names.check("run", context.pathParam("name"));
        boolean csv = format.equals("csv");
        try {
            Download.write(cluster, List.of(name), csv ? Download.Format.CSV : Download.Format.JSON, piece -> {
                Uncheck.run(() -> attach(context, name + "." + format)
                        .contentType(csv ? "text/csv; charset=utf-8" : "application/json")
                        .outputStream()
                        .write(piece.getBytes(UTF_8)));
            });
        } catch (BadInputException e) {
            throw new HttpResponseException(404, String.valueOf(e.getMessage()));
        } catch (UncheckedIOException e) {
            LoggerFactory.getLogger(Api.class).debug("a download was broken off", e);
        }
    }

    private static Context attach(Context context, String file) {
        return context.header("Content-Disposition", "attachment; filename=\"" + file + "\"");
    }
}
