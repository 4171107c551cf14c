package dev.satstream.web;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import dev.satstream.core.BadInputException;
import dev.satstream.core.Ports;
import dev.satstream.core.ServiceException;
import io.javalin.Javalin;
import io.javalin.config.JavalinConfig;
import io.javalin.http.Context;
import io.javalin.http.Handler;
import io.javalin.http.HttpResponseException;
import java.io.IOException;
import java.net.InetAddress;
import java.util.concurrent.Semaphore;
import java.util.function.Consumer;

/** A service's routes behind the guard, beside those for health and metrics. Errors are JSON with one key, {@code error}. */
public final class WebServer implements AutoCloseable {
    /** The most bytes of DIMACS that a request may have, also after it is unpacked. */
    public static final int MAX_BODY = 8 << 20;

    static final String HEALTH = "/health/";

    private final Javalin server;
    private final InetAddress address;

    public WebServer(ListenAddress listen, Monitor monitor, Consumer<JavalinConfig> routes) {
        address = listen.address;
        server = Javalin.create(config -> {
            config.startup.showJavalinBanner = false;
            config.startup.showOldJavalinVersionWarning = false;
            config.routes.before(new AccessGuard(listen)::check);
            config.routes.exception(HttpResponseException.class, (e, context) -> fail(context, e.getStatus(), e));
            config.routes.exception(BadInputException.class, (e, context) -> fail(context, 400, e));
            config.routes.exception(ServiceException.class, (e, context) -> fail(context, 503, e));
            config.routes.get(HEALTH + "live", context -> {
                monitor.checkLive();
                context.result("live\n");
            });
            config.routes.get(HEALTH + "ready", context -> {
                boolean ready = monitor.isReady();
                context.status(ready ? 200 : 503).result(ready ? "ready\n" : "not ready\n");
            });
            config.routes.get(
                    "/metrics",
                    context -> context.contentType("text/plain; version=0.0.4; charset=utf-8")
                            .result(monitor.scrape()));
            routes.accept(config);
        });
        server.start(address.getHostAddress(), listen.port);
    }

    private static void fail(Context context, int status, Exception cause) {
        if (status == 429 || status == 503) {
            context.header("Retry-After", "1");
        }
        json(context.status(status), JsonNodeFactory.instance.objectNode().put("error", cause.getMessage()));
    }

    public static void json(Context context, JsonNode body) {
        context.contentType("application/json").result(body + "\n");
    }

    /** Reads a request's body, with or without a declared length, and refuses one past the limit. */
    public static byte[] body(Context context) throws IOException {
        if (context.req().getContentLengthLong() <= MAX_BODY) {
            byte[] body = context.bodyInputStream().readNBytes(MAX_BODY + 1);
            if (body.length <= MAX_BODY) {
                return body;
            }
        }
        throw new HttpResponseException(413, "the body is larger than " + (MAX_BODY >> 20) + " MiB");
    }

    /** Limits the number of concurrent requests, and answers the others with 429. */
    public static Handler limited(int max, Handler handler) {
        Semaphore room = new Semaphore(max);
        return context -> {
            if (!room.tryAcquire()) {
                throw new HttpResponseException(429, "too many requests at once; try again shortly");
            }
            try {
                handler.handle(context);
            } finally {
                room.release();
            }
        };
    }

    public String url() {
        String host = address.isAnyLocalAddress() ? Ports.LOOPBACK : address.getHostAddress();
        return "http://" + (host.contains(":") ? "[" + host + "]" : host) + ":" + server.port() + "/";
    }

    @Override
    public void close() {
        server.stop();
    }
}
