package dev.satstream.evaluator.web;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import dev.satstream.evaluator.curves.Curves;
import dev.satstream.evaluator.curves.PointFormats;
import dev.satstream.schemas.Ports;
import io.javalin.Javalin;
import io.javalin.http.Context;
import io.javalin.http.ForbiddenResponse;
import io.javalin.http.staticfiles.Location;
import java.util.regex.Pattern;

/** Serves the page and its data on loopback. The page asks again each second, so a slow browser holds nothing up. */
public final class Dashboard implements AutoCloseable {
    private static final Pattern LOCAL_HOST = Pattern.compile("(?i)(localhost|127\\.0\\.0\\.1|\\[::1])(:\\d+)?");

    private final Javalin server;

    /** Port 0 takes a free one. */
    public Dashboard(Curves curves, int port) {
        server = Javalin.create(config -> {
            config.startup.showJavalinBanner = false;
            config.startup.showOldJavalinVersionWarning = false;
            config.staticFiles.add("/dashboard", Location.CLASSPATH);
            config.staticFiles.add(files -> {
                files.hostedPath = "/uplot";
                files.directory = "/META-INF/resources/webjars/uplot/1.6.30";
            });
            config.routes.before(Dashboard::guard);
            config.routes.get("/page/runs", context -> {
                ArrayNode runs = JsonNodeFactory.instance.arrayNode();
                curves.revisions()
                        .forEach((name, revision) ->
                                runs.insertObject(0).put("name", name).put("revision", revision));
                json(context, runs);
            });
            config.routes.get(
                    "/page/runs/{name}",
                    context -> json(context, PointFormats.json(curves.points(context.pathParam("name")))));
        });
        server.start(Ports.LOOPBACK, port == 0 ? 0 : Ports.requireFree(port, "--port"));
    }

    /** Another site can point its own name at 127.0.0.1; the Host header gives that away. */
    private static void guard(Context context) {
        if (!LOCAL_HOST.matcher(String.valueOf(context.host())).matches()) {
            throw new ForbiddenResponse("this page answers only as localhost");
        }
        context.header("Content-Security-Policy", "default-src 'self'; img-src data:; frame-ancestors 'none'");
        context.header("Cache-Control", "no-cache");
    }

    private static void json(Context context, JsonNode body) {
        context.contentType("application/json").result(body.toString());
    }

    public String url() {
        return "http://" + Ports.LOOPBACK + ":" + server.port() + "/";
    }

    @Override
    public void close() {
        server.stop();
    }
}
