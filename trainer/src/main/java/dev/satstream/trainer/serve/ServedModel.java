package dev.satstream.trainer.serve;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.satstream.core.Formula;
import dev.satstream.core.ServiceException;
import dev.satstream.core.io.Dimacs;
import dev.satstream.core.score.Prediction;
import dev.satstream.core.score.VariableProbabilities;
import dev.satstream.kafka.Cluster;
import dev.satstream.kafka.TopicFollower;
import dev.satstream.kafka.Topics;
import dev.satstream.model.file.ModelFile;
import dev.satstream.model.file.TensorFile;
import dev.satstream.model.network.Model;
import dev.satstream.model.tensor.Engine;
import dev.satstream.schemas.avro.AnswerRecord;
import dev.satstream.schemas.avro.ModelRecord;
import dev.satstream.schemas.registry.IntList;
import dev.satstream.web.WebServer;
import java.io.ByteArrayInputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Holds the newest version of a run's model. An answer uses one version throughout, so a swap drops nothing. Thread-safe. */
final class ServedModel implements AutoCloseable {
    // An answer has a literal for each declared variable, and must fit a record.
    private static final int MAX_DECLARED_VARIABLES = 4_000_000;
    // The two scores of each variable triple an answer's size.
    private static final int MAX_SCORED_VARIABLES = 1_000_000;

    /** A formula, and what the parser found irregular about it. */
    record Request(Formula formula, List<String> warnings) {}

    private record Version(ModelFile file, String name) {}

    private final ServeSettings settings;
    private final Engine engine;
    private final TopicFollower models;
    private volatile @Nullable Version current;

    ServedModel(Cluster cluster, Engine engine, ServeSettings settings) {
        this.settings = settings;
        this.engine = engine;
        String key = settings.kind().keyOf(settings.run());
        models = new TopicFollower(cluster, Topics.MODELS, true, ModelRecord.class, key::equals, (same, record) -> {
            if (record != null) {
                ModelFile file = ModelFile.of(record.getFile().array(), key);
                current = new Version(file, file.version());
            }
        });
    }

    /** Not before the topic has been read to its end, or an old version could answer. */
    boolean isReady() {
        return models.isCaughtUp() && current != null;
    }

    void check() {
        models.check();
    }

    private Version version() {
        Version version = current;
        if (version == null || !models.isCaughtUp()) {
            throw new ServiceException(
                    "run '" + settings.run() + "' has no " + settings.kind().key() + " model yet");
        }
        return version;
    }

    ObjectNode describe() {
        Version version = version();
        ObjectNode node =
                TensorFile.JSON.createObjectNode().put("run", settings.run()).put("model_version", version.name());
        node.set("model", TensorFile.JSON.valueToTree(version.file().model().settings()));
        return node.set("provenance", version.file().provenance());
    }

    /** A formula that is too large to answer is refused with the caller's kind of exception. */
    Request read(byte[] dimacs, Function<String, RuntimeException> tooLarge) {
        List<String> warnings = new ArrayList<>();
        Formula formula = Dimacs.read(new ByteArrayInputStream(dimacs), "formula", WebServer.MAX_BODY, warnings::add);
        long most = Math.max(MAX_DECLARED_VARIABLES, settings.maxEdges());
        if (formula.variables() > most) {
            throw tooLarge.apply(
                    "the formula declares " + formula.variables() + " variables, and an answer holds " + most);
        }
        int size = Model.sizeOf(formula);
        if (size > settings.maxEdges()) {
            throw tooLarge.apply(
                    "the formula has " + size + " edges or nodes, and this server takes " + settings.maxEdges());
        }
        return new Request(formula, warnings);
    }

    AnswerRecord answer(String id, Request request, BooleanSupplier cancelled) {
        Formula formula = request.formula();
        Version version = version();
        Model model = version.file().model();
        Prediction prediction = model.predict(
                        engine, List.of(formula), settings.effort().apply(model.settings()), cancelled, predicted -> {})
                .get(0);
        return AnswerRecord.newBuilder()
                .setId(id)
                .setRun(settings.run())
                .setModelVersion(version.name())
                .setSatProbability(prediction.satProbability())
                .setAssignment(new IntList(prediction.assignment().literals()))
                .setViolated(formula.violated(prediction.assignment()))
                .setAnswer(prediction.answer(formula))
                .setWarnings(request.warnings())
                .setTrueProbabilities(scores(prediction.truth()))
                .setCoreProbabilities(scores(prediction.core()))
                .build();
    }

    private static @Nullable List<Float> scores(@Nullable VariableProbabilities scores) {
        return scores == null || scores.variables() > MAX_SCORED_VARIABLES ? null : scores.toList();
    }

    @Override
    public void close() {
        models.close();
    }
}
