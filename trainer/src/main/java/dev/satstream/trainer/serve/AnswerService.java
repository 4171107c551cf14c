package dev.satstream.trainer.serve;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.satstream.core.Background;
import dev.satstream.core.BadInputException;
import dev.satstream.core.StopSignal;
import dev.satstream.kafka.Cluster;
import dev.satstream.kafka.RecordCodec;
import dev.satstream.kafka.Sender;
import dev.satstream.kafka.TopicFollower;
import dev.satstream.kafka.Topics;
import dev.satstream.model.tensor.Engine;
import dev.satstream.model.tensor.NotANumberException;
import dev.satstream.schemas.Answers;
import dev.satstream.schemas.DeadLetters;
import dev.satstream.schemas.avro.AnswerRecord;
import dev.satstream.schemas.avro.DeadLetterRecord;
import dev.satstream.schemas.avro.RequestRecord;
import dev.satstream.web.Monitor;
import dev.satstream.web.WebServer;
import io.javalin.config.JavalinConfig;
import io.javalin.http.HttpResponseException;
import java.time.Duration;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.function.DoubleConsumer;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.KafkaConsumer;

/** Answers a run's requests from the topic, each at least once, and offers the same over HTTP. */
public final class AnswerService implements AutoCloseable {
    private static final int REQUESTS_PER_THREAD = 8;
    private static final int MAX_WITHDRAWN = 1000;

    private final StopSignal closing = new StopSignal();
    private final Set<String> withdrawn = Collections.synchronizedSet(Collections.newSetFromMap(new LinkedHashMap<>() {
        @Override
        protected boolean removeEldestEntry(Map.Entry<String, Boolean> eldest) {
            return size() > MAX_WITHDRAWN;
        }
    }));
    private final TopicFollower withdrawals;
    private final String run;
    private final int maxConcurrent;
    private final ServedModel servedModel;
    private final DoubleConsumer answered;
    private final CompletableFuture<Void> thread;

    public AnswerService(Cluster shared, Engine engine, ServeSettings settings, Monitor monitor) {
        run = settings.run();
        maxConcurrent = REQUESTS_PER_THREAD * engine.parallelism();
        servedModel = new ServedModel(shared, engine, settings);
        answered = monitor.counter("satstream.answers", "Formulas answered", "run", run);
        Cluster cluster = shared.stoppedBy(closing);
        // A reader of its own, since the other one is held up by the very request that is withdrawn.
        withdrawals =
                new TopicFollower(shared, Topics.REQUESTS, true, RequestRecord.class, id -> true, (id, request) -> {
                    if (request == null) {
                        withdrawn.add(id);
                    }
                });
        thread = Background.run("requests", () -> serveTopic(cluster));
    }

    public boolean isReady() {
        return servedModel.isReady();
    }

    /** Throws if a part has stopped for good. */
    public void check() {
        servedModel.check();
        Background.check(thread);
    }

    public void routes(JavalinConfig config) {
        config.routes.get("/api/model", context -> WebServer.json(context, servedModel.describe()));
        config.routes.post("/api/answer", WebServer.limited(maxConcurrent, context -> {
            var read = servedModel.read(WebServer.body(context), excess -> new HttpResponseException(413, excess));
            WebServer.json(context, Answers.json(answer("", read)));
        }));
    }

    private AnswerRecord answer(String id, ServedModel.Request request) {
        AnswerRecord answer = servedModel.answer(id, request, () -> withdrawn.contains(id));
        answered.accept(1);
        return answer;
    }

    /** Requests wait in the topic until there is a model. An offset is committed only after its answer is stored. */
    private void serveTopic(Cluster cluster) {
        while (!servedModel.isReady()) {
            closing.pause(Duration.ofMillis(50));
        }
        KafkaConsumer<String, byte[]> consumer = cluster.groupConsumer(
                Topics.groupOfServers(run), Map.of("auto.offset.reset", "earliest", "max.poll.records", 16));
        try (Sender sender = new Sender(cluster)) {
            consumer.subscribe(List.of(Topics.REQUESTS.name()));
            while (!closing.requested()) {
                ConsumerRecords<String, byte[]> records = consumer.poll(Duration.ofMillis(200));
                for (ConsumerRecord<String, byte[]> record : records) {
                    if (record.value() != null) {
                        onRequest(cluster.codec(), sender, record);
                    }
                }
                if (!records.isEmpty()) {
                    // If this fails, the requests are only answered again.
                    consumer.commitAsync(records.nextOffsets(), (offsets, failure) -> {});
                }
            }
        } finally {
            consumer.close(CloseOptions.timeout(Duration.ofSeconds(2)));
        }
    }

    private void onRequest(RecordCodec codec, Sender sender, ConsumerRecord<String, byte[]> raw) {
        try {
            RequestRecord request = codec.decode(raw.topic(), raw.value(), RequestRecord.class);
            if (request.getRun().equals(run)) {
                sender.send(Topics.ANSWERS.name(), request.getId(), answerOrError(request));
            }
        } catch (CancellationException e) {
            // A request that was withdrawn gets no answer, while one that a stop has cut short must stay in the topic.
            closing.check();
        } catch (BadInputException e) {
            DeadLetterRecord letter =
                    DeadLetters.of("serve." + run, raw.topic(), raw.partition(), raw.offset(), raw.value(), e);
            sender.send(Topics.DEAD_LETTERS.name(), DeadLetters.key(letter), letter);
        }
    }

    private AnswerRecord answerOrError(RequestRecord request) {
        try {
            var read = servedModel.read(request.getDimacs().getBytes(UTF_8), BadInputException::new);
            return answer(request.getId(), read);
        } catch (BadInputException | NotANumberException e) {
            return AnswerRecord.newBuilder()
                    .setId(request.getId())
                    .setRun(run)
                    .setModelVersion("")
                    .setSatProbability(0.5)
                    .setAssignment(List.of())
                    .setViolated(0)
                    .setAnswer("")
                    .setError(e.getMessage())
                    .build();
        }
    }

    @Override
    public void close() {
        closing.request();
        Background.awaitQuietly(thread, Duration.ofSeconds(10));
        withdrawals.close();
        servedModel.close();
    }
}
