package dev.satstream.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.ByteArrayInputStream;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import org.junit.jupiter.api.Assertions;

/** A reply from one of our servers. */
record Http(int status, String body) {
    private static final HttpClient CLIENT =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

    static Http get(String url) {
        return send(HttpRequest.newBuilder(URI.create(url)));
    }

    /** With no declared length, so that the server has to count. */
    static Http post(String url, String body) {
        return send(HttpRequest.newBuilder(URI.create(url))
                .POST(HttpRequest.BodyPublishers.ofInputStream(() -> new ByteArrayInputStream(body.getBytes(UTF_8)))));
    }

    private static Http send(HttpRequest.Builder request) {
        HttpResponse<String> response = CLIENT.sendAsync(request.build(), HttpResponse.BodyHandlers.ofString())
                .join();
        return new Http(response.statusCode(), response.body());
    }

    JsonNode json() {
        assertThat(status).as(body).isEqualTo(200);
        return Assertions.assertDoesNotThrow(() -> new ObjectMapper().readTree(body));
    }
}
