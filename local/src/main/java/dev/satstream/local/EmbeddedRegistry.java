package dev.satstream.local;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.satstream.core.BadInputException;
import dev.satstream.core.Ports;
import dev.satstream.local.SchemaStore.Entry;
import dev.satstream.local.SchemaStore.Refusal;
import dev.satstream.schemas.registry.RegistryClient;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URLDecoder;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** The part of Confluent's schema registry protocol that clients and Kafka UIs use, on loopback. */
public final class EmbeddedRegistry implements AutoCloseable {
    private static final ObjectMapper JSON = new ObjectMapper();
    private static final int MAX_BODY = 1 << 20;

    /** Answers from the parts that the path's wildcards matched and the schema in the body. */
    private interface Handler {
        Object answer(List<String> parts, String schema);
    }

    private record Route(String method, Pattern path, Handler handler) {}

    private final List<Route> routes = new ArrayList<>();
    private final ExecutorService threads = Executors.newFixedThreadPool(4);
    private final HttpServer server;

    /** Keeps its schemas in the file. Port 0 takes a free one. */
    public EmbeddedRegistry(Path file, int port) {
        SchemaStore store = new SchemaStore(file);
        route("GET", "/", (parts, schema) -> Map.of());
        route("GET", "/subjects", (parts, schema) -> store.subjects());
        route("POST", "/subjects/*", (parts, schema) -> store.lookUp(parts.get(0), schema));
        route(
                "GET",
                "/subjects/*/versions",
                (parts, schema) -> store.versions(parts.get(0)).stream()
                        .map(Entry::version)
                        .toList());
        route("POST", "/subjects/*/versions", (parts, schema) -> Map.of("id", store.register(parts.get(0), schema)));
        route("GET", "/subjects/*/versions/*", (parts, schema) -> store.version(parts.get(0), parts.get(1)));
        route("GET", "/schemas/types", (parts, schema) -> List.of("AVRO"));
        route(
                "GET",
                "/schemas/ids/(-?\\d{1,10})",
                (parts, schema) -> Map.of("schema", store.schema(Long.parseLong(parts.get(0)))));
        route(
                "GET",
                "/schemas/ids/(\\d{1,10})/versions",
                (parts, schema) -> uses(store, store.schema(Long.parseLong(parts.get(0)))));
        route("GET", "/config(?:/[^/]+)?", (parts, schema) -> Map.of("compatibilityLevel", "BACKWARD"));
        route("POST", "/compatibility/subjects/*/versions/*", (parts, schema) -> {
            List<String> conflicts = SchemaStore.conflicts(store.version(parts.get(0), parts.get(1)), schema);
            return Map.of("is_compatible", conflicts.isEmpty(), "messages", conflicts);
        });
        try {
            server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), port), 0);
        } catch (IOException e) {
            throw new BadInputException("the schema registry cannot listen on port " + port + ": " + e.getMessage(), e);
        }
        server.createContext("/", this::handle);
        server.setExecutor(threads);
        server.start();
    }

    public String url() {
        return "http://" + Ports.LOOPBACK + ":" + server.getAddress().getPort();
    }

    private void route(String method, String path, Handler handler) {
        routes.add(new Route(method, Pattern.compile(path.replace("*", "([^/]+)") + "/?"), handler));
    }

    private static List<Map<String, Object>> uses(SchemaStore store, String schema) {
        return store.subjects().stream()
                .flatMap(subject -> store.versions(subject).stream())
                .filter(entry -> entry.schema().equals(schema))
                .map(entry -> Map.<String, Object>of("subject", entry.subject(), "version", entry.version()))
                .toList();
    }

    private void handle(HttpExchange exchange) throws IOException {
        try (exchange) {
            int status = 200;
            Object answer;
            try {
                answer = dispatch(exchange);
            } catch (Refusal e) {
                status = e.status();
                answer = Map.of("error_code", e.code, "message", "" + e.getMessage());
            } catch (UncheckedIOException e) {
                status = 500;
                answer = Map.of("error_code", 50001, "message", "" + e.getMessage());
            }
            byte[] body = JSON.writeValueAsBytes(answer);
            exchange.getResponseHeaders().set("Content-Type", RegistryClient.CONTENT_TYPE);
            exchange.sendResponseHeaders(status, body.length);
            exchange.getResponseBody().write(body);
        }
    }

    private Object dispatch(HttpExchange exchange) throws IOException {
        // Only browsers send an Origin, and no web page has any business here.
        if (exchange.getRequestHeaders().containsKey("Origin")) {
            throw new Refusal(403, "Requests from web pages are refused.");
        }
        for (Route route : routes) {
            Matcher path = route.path().matcher(exchange.getRequestURI().getRawPath());
            if (route.method().equals(exchange.getRequestMethod()) && path.matches()) {
                List<String> parts = IntStream.rangeClosed(1, path.groupCount())
                        .mapToObj(i -> URLDecoder.decode(path.group(i).replace("+", "%2B"), UTF_8))
                        .toList();
                return route.handler().answer(parts, route.method().equals("POST") ? schemaIn(exchange) : "");
            }
        }
        throw new Refusal(
                404,
                "This registry has no " + exchange.getRequestMethod() + " "
                        + exchange.getRequestURI().getRawPath());
    }

    private static String schemaIn(HttpExchange exchange) throws IOException {
        byte[] body = exchange.getRequestBody().readNBytes(MAX_BODY + 1);
        if (body.length > MAX_BODY) {
            throw new Refusal(413, "A request may have 1 MiB.");
        }
        try {
            JsonNode request = JSON.readTree(new String(body, UTF_8));
            if (!request.path("schemaType").asText("AVRO").equals("AVRO")) {
                throw new Refusal(42201, "This registry takes only Avro.");
            }
            return request.path("schema").asText();
        } catch (JsonProcessingException e) {
            throw new Refusal(400, "The body is not JSON.");
        }
    }

    @Override
    public void close() {
        server.stop(0);
        threads.shutdown();
    }
}
