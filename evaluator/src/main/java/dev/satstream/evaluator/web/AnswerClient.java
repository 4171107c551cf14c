package dev.satstream.evaluator.web;

import dev.satstream.core.Background;
import dev.satstream.core.ServiceException;
import dev.satstream.kafka.Cluster;
import dev.satstream.kafka.Sender;
import dev.satstream.kafka.TopicFollower;
import dev.satstream.kafka.Topics;
import dev.satstream.schemas.avro.AnswerRecord;
import dev.satstream.schemas.avro.RequestRecord;
import java.time.Duration;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;

/** Sends the dashboard's formulas to a run's model. The evaluator holds no model, so they go through the request topic. Thread-safe. */
public final class AnswerClient implements AutoCloseable {
    private static final Duration TIMEOUT = Duration.ofSeconds(15);

    private final Map<String, CompletableFuture<AnswerRecord>> open = new ConcurrentHashMap<>();
    private final Sender sender;
    private final TopicFollower answers;

    public AnswerClient(Cluster cluster) {
        answers = new TopicFollower(
                cluster, Topics.ANSWERS, false, AnswerRecord.class, open::containsKey, (id, answer) -> {
                    CompletableFuture<AnswerRecord> waiting = open.get(id);
                    if (waiting != null && answer != null) {
                        waiting.complete(answer);
                    }
                });
        sender = new Sender(cluster);
    }

    AnswerRecord ask(String run, String dimacs) {
        String id = UUID.randomUUID().toString();
        CompletableFuture<AnswerRecord> answer = new CompletableFuture<>();
        open.put(id, answer);
        try {
            sender.send(
                    Topics.REQUESTS.name(),
                    id,
                    RequestRecord.newBuilder()
                            .setId(id)
                            .setRun(run)
                            .setDimacs(dimacs)
                            .build());
            if (!Background.awaitQuietly(answer, TIMEOUT)) {
                throw new ServiceException("no model has answered within " + TIMEOUT.toSeconds()
                        + " s; start 'satstream serve' for run '" + run + "'");
            }
            return answer.join();
        } finally {
            open.remove(id);
        }
    }

    @Override
    public void close() {
        answers.close();
        sender.close();
    }
}
