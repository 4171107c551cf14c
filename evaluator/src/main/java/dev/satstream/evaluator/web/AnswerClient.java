package dev.satstream.evaluator.web;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.satstream.core.Background;
import dev.satstream.core.ServiceException;
import dev.satstream.core.StopSignal;
import dev.satstream.core.io.Dimacs;
import dev.satstream.core.io.TextFiles;
import dev.satstream.kafka.Cluster;
import dev.satstream.kafka.Sender;
import dev.satstream.kafka.TopicFollower;
import dev.satstream.kafka.Topics;
import dev.satstream.schemas.avro.AnswerRecord;
import dev.satstream.schemas.avro.RequestRecord;
import dev.satstream.web.WebServer;
import java.io.ByteArrayInputStream;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.kafka.common.errors.GroupIdNotFoundException;

/** Sends the dashboard's formulas to a run's model. The evaluator holds no model, so they go through the request topic. Thread-safe. */
public final class AnswerClient implements AutoCloseable {
    private static final Duration TIMEOUT = Duration.ofSeconds(13);

    private final Map<String, CompletableFuture<AnswerRecord>> open = new ConcurrentHashMap<>();
    private final Cluster cluster;
    private final TopicFollower answers;

    public AnswerClient(Cluster cluster) {
        answers = new TopicFollower(
                cluster, Topics.ANSWERS, false, AnswerRecord.class, open::containsKey, (id, answer) -> {
                    CompletableFuture<AnswerRecord> waiting = open.get(id);
                    if (waiting != null && answer != null) {
                        waiting.complete(answer);
                    }
                });
        this.cluster = cluster;
    }

    /** The file may be compressed. It is checked here, so that a bad one is refused at once. */
    AnswerRecord ask(String run, byte[] file) {
        String dimacs = TextFiles.read(new ByteArrayInputStream(file), "formula", WebServer.MAX_BODY);
        Dimacs.read(new ByteArrayInputStream(dimacs.getBytes(UTF_8)), "formula", servingRepeatsIt -> {});
        RequestRecord request = RequestRecord.newBuilder()
                .setId(UUID.randomUUID().toString())
                .setRun(run)
                .setDimacs(dimacs)
                .build();
        CompletableFuture<AnswerRecord> answer = new CompletableFuture<>();
        open.put(request.getId(), answer);
        // Sending waits through an outage, so it is done apart, and given up with the question.
        StopSignal givenUp = new StopSignal();
        CompletableFuture<Void> sent = Background.run("ask", () -> {
            try (Sender sender = new Sender(cluster.stoppedBy(givenUp))) {
                sender.send(Topics.REQUESTS.name(), request.getId(), request);
            }
        });
        try {
            CompletableFuture<AnswerRecord> answered = sent.thenCompose(done -> answer);
            if (!Background.awaitQuietly(answered, TIMEOUT)) {
                if (!sent.isDone()) {
                    throw new ServiceException("Kafka at " + cluster.settings().bootstrapServers()
                            + " or its registry is not answering, so no model can be asked");
                }
                withdraw(request.getId());
                throw new ServiceException("no model has answered within " + TIMEOUT.toSeconds() + " s; "
                        + (isServed(run)
                                ? "the model is busy, or this formula takes it longer than that; 'satstream predict' has no time limit"
                                : "start 'satstream serve' for run '" + run + "'"));
            }
            return Background.join(answered);
        } finally {
            givenUp.request();
            open.remove(request.getId());
        }
    }

    /** So that later questions do not wait behind one whose answer nobody wants any more. */
    private void withdraw(String id) {
        try (Sender sender = new Sender(cluster)) {
            sender.delete(Topics.REQUESTS.name(), null, List.of(id));
        }
    }

    private boolean isServed(String run) {
        String group = Topics.groupOfServers(run);
        try {
            return !cluster.call(admin -> requireNonNull(admin.describeConsumerGroups(List.of(group))
                            .describedGroups()
                            .get(group)))
                    .members()
                    .isEmpty();
        } catch (GroupIdNotFoundException never) {
            return false;
        }
    }

    @Override
    public void close() {
        answers.close();
    }
}
