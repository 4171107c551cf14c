package dev.satstream.schemas.registry;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.satstream.core.ServiceException;
import dev.satstream.core.Setting;
import dev.satstream.core.StopSignal;
import java.io.IOException;
import java.net.ConnectException;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ConcurrentHashMap;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Speaks Confluent's schema registry protocol, with its setting names. Thread-safe. */
public final class RegistryClient {
    public static final String CONTENT_TYPE = "application/vnd.schemaregistry.v1+json";
    private static final Logger LOG = LoggerFactory.getLogger(RegistryClient.class);
    private static final ObjectMapper JSON = new ObjectMapper();
    private static final Duration TIMEOUT = Duration.ofSeconds(5);
    // How long a follower of the registry may take to learn of a new schema.
    private static final Duration FOLLOWER_LAG = Duration.ofSeconds(10);
    // Bounds the time that a topic full of unknown ids can cost.
    private static final int MAX_MISSING = 3;
    private static final Duration REMEMBER_MISSING = Duration.ofMinutes(10);

    private final RegistrySettings settings;
    private final StopSignal stop;
    private final HttpClient http;
    // The ids that were waited for in vain, and when each is forgotten.
    private final Map<Integer, Instant> missing = new ConcurrentHashMap<>();

    /** Calls wait through an outage until the signal says to stop. */
    public RegistryClient(RegistrySettings settings, SSLContext tls, StopSignal stop) {
        this.settings = settings;
        this.stop = stop;
        http = HttpClient.newBuilder()
                .version(HttpClient.Version.HTTP_1_1)
                .connectTimeout(TIMEOUT)
                .sslContext(tls)
                .build();
    }

    private record Reply(int status, JsonNode body) {}

    /** Fails unless a registry answers, and accepts our credentials, before the deadline. */
    public void probe(Instant deadline) {
        Reply reply = call("/subjects", null, deadline);
        if (reply.status() != 200 || !reply.body().isArray()) {
            throw new ServiceException(
                    settings.describe() + " does not answer like a schema registry (HTTP " + reply.status()
                            + "); check the address and its path",
                    Setting.SCHEMA_REGISTRY);
        }
    }

    /** The id of a schema under a subject, registering it unless {@code auto.register.schemas} is false. */
    public int idOf(String subject, String schema) {
        String path = "/subjects/" + URLEncoder.encode(subject, UTF_8) + (settings.autoRegister() ? "/versions" : "");
        Reply reply = call(path, JSON.createObjectNode().put("schema", schema).toString(), Instant.MAX);
        if (reply.status() != 200 || !reply.body().path("id").isInt()) {
            throw new ServiceException("the schema registry " + (settings.autoRegister() ? "refused" : "does not have")
                    + " the schema for " + subject + ": "
                    + reply.body().path("message").asText("HTTP " + reply.status()));
        }
        return reply.body().path("id").asInt();
    }

    /** The text of a schema; empty only if the registry itself keeps saying that there is none. */
    public Optional<String> schema(int id) {
        missing.values().removeIf(Instant.now()::isAfter);
        boolean waits = !missing.containsKey(id) && missing.size() < MAX_MISSING;
        Instant deadline = Instant.now().plus(waits ? FOLLOWER_LAG : Duration.ZERO);
        Reply reply = call("/schemas/ids/" + id, null, Instant.MAX);
        for (int server = 1;
                reply.status() == 404
                        && (server < settings.urls().size() || Instant.now().isBefore(deadline));
                server++) {
            stop.pause(waits ? Duration.ofMillis(250) : Duration.ZERO);
            reply = call("/schemas/ids/" + id, null, Instant.MAX, server);
        }
        if (reply.status() == 404) {
            if (waits) {
                missing.put(id, Instant.now().plus(REMEMBER_MISSING));
            }
            return Optional.empty();
        }
        if (reply.status() != 200 || !reply.body().has("schema")) {
            throw new ServiceException("the schema registry answered HTTP " + reply.status() + " for schema " + id);
        }
        return Optional.of(reply.body().path("schema").asText());
    }

    private Reply call(String path, @Nullable String body, Instant deadline) {
        return call(path, body, deadline, 0);
    }

    private Reply call(String path, @Nullable String body, Instant deadline, int firstServer) {
        boolean noDeadline = deadline.equals(Instant.MAX);
        for (int attempt = 0; ; attempt++) {
            String problem;
            try {
                Reply reply = send(
                        settings.urls()
                                        .get((firstServer + attempt)
                                                % settings.urls().size())
                                + path,
                        body);
                if (reply.status() == 401 || reply.status() == 403) {
                    throw new ServiceException(
                            "the schema registry at " + settings.describe() + " refused our credentials (HTTP "
                                    + reply.status()
                                    + "); check basic.auth.user.info or bearer.auth.token in the client properties",
                            Setting.CLIENT_CONFIG);
                }
                // A 404 with no error code comes from a proxy whose registry is down, not from the registry.
                boolean unavailable = reply.status() >= 500
                        || reply.status() == 408
                        || reply.status() == 429
                        || (noDeadline && reply.status() == 404 && !reply.body().has("error_code"));
                if (!unavailable) {
                    return reply;
                }
                problem = "HTTP " + reply.status();
            } catch (IOException e) {
                problem = e instanceof ConnectException ? "no connection" : ServiceException.rootMessage(e);
            }
            if (Instant.now().isAfter(deadline)) {
                throw new ServiceException(
                        "cannot reach the schema registry at " + settings.describe() + " (" + problem
                                + "); check the address",
                        Setting.SCHEMA_REGISTRY);
            }
            if (noDeadline && attempt % 60 == 0) {
                LOG.warn("waiting for the schema registry at {} ({})", settings.describe(), problem);
            }
            stop.pause(Duration.ofMillis(500));
        }
    }

    private Reply send(String url, @Nullable String body) throws IOException {
        HttpRequest.Builder request = HttpRequest.newBuilder(URI.create(url))
                .timeout(TIMEOUT)
                .header("Accept", CONTENT_TYPE + ", application/json");
        settings.headers().forEach(request::header);
        if (body != null) {
            request.header("Content-Type", CONTENT_TYPE).POST(HttpRequest.BodyPublishers.ofString(body));
        }
        try {
            HttpResponse<String> response = http.send(request.build(), HttpResponse.BodyHandlers.ofString());
            return new Reply(response.statusCode(), parse(response.body()));
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new CancellationException("interrupted");
        }
    }

    private static JsonNode parse(String text) {
        try {
            return JSON.readTree(text);
        } catch (JsonProcessingException e) {
            return JSON.missingNode();
        }
    }
}
