package dev.satstream.evaluator.scoring;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.satstream.core.Formula;
import dev.satstream.core.Instance;
import dev.satstream.core.Label;
import dev.satstream.core.StopSignal;
import dev.satstream.core.UnsatCore;
import dev.satstream.core.score.Metric;
import dev.satstream.evaluator.curves.RunCatalog;
import dev.satstream.kafka.ClientSettings;
import dev.satstream.kafka.Dataset;
import dev.satstream.kafka.RecordCodec;
import dev.satstream.kafka.Topics;
import dev.satstream.local.EmbeddedRegistry;
import dev.satstream.schemas.PointKeys;
import dev.satstream.schemas.avro.DeadLetterRecord;
import dev.satstream.schemas.avro.PointRecord;
import dev.satstream.schemas.avro.PredictionRecord;
import dev.satstream.schemas.avro.RunStateRecord;
import dev.satstream.schemas.avro.SampleRecord;
import dev.satstream.schemas.avro.SampledFormula;
import dev.satstream.schemas.avro.ShardRate;
import dev.satstream.schemas.avro.SizeBand;
import dev.satstream.schemas.avro.StepRecord;
import dev.satstream.schemas.avro.StreamRecord;
import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.apache.avro.Schema;
import org.apache.avro.io.DecoderFactory;
import org.apache.avro.specific.SpecificDatumReader;
import org.apache.avro.specific.SpecificRecordBase;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.TopologyTestDriver;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ScoringTopologyTest {
    private static final Map<String, Dataset.Entry> FORMULAS = Map.of(
            "yes",
            new Dataset.Entry("yes.cnf", Instance.uncertified(Formula.of(1, 1, 0), Label.SAT)),
            "no",
            new Dataset.Entry("no.cnf", Instance.uncertified(Formula.of(1, 1, 0, -1, 0), Label.UNSAT)));
    private static final Map<String, Dataset.Entry> MISLABELLED = Map.of(
            "wrong",
            new Dataset.Entry("unsat/wrong.cnf", Instance.uncertified(Formula.of(1, 1, 0), Label.UNSAT)),
            "no",
            FORMULAS.get("no"));

    @TempDir
    Path folder;

    private EmbeddedRegistry registry;
    private RecordCodec codec;
    private TopologyTestDriver driver;
    private int sample;
    private HeldOutSplit split = new HeldOutSplit(FORMULAS);

    @BeforeEach
    void start() {
        registry = new EmbeddedRegistry(folder.resolve("schemas.json"), 0);
        codec = new RecordCodec(ClientSettings.of("unused", registry.url()), new StopSignal());
        Properties config = new Properties();
        config.put("state.dir", folder.toString());

        driver = new TopologyTestDriver(ScoringTopology.build(codec, (dataset, which) -> split), config);
    }

    @AfterEach
    void stop() {
        driver.close();
        registry.close();
    }

    private void send(Topics.Spec topic, String key, byte[] value) {
        driver.createInputTopic(topic.name(), new StringSerializer(), new ByteArraySerializer())
                .pipeInput(key, value);
    }

    private PredictionRecord.Builder prediction(long step, String id) {
        return PredictionRecord.newBuilder()
                .setRun("r")
                .setStep(step)
                .setInstances(step)
                .setSeconds(1)
                .setDataset("d")
                .setSplit("test")
                .setId(id)
                .setSample(sample);
    }

    private void send(PredictionRecord.Builder prediction) {
        send(Topics.PREDICTIONS, "r", codec.encode(Topics.PREDICTIONS.name(), prediction.build()));
    }

    private void predict(long attempt, long resumed, long step, String id, double probability, Boolean... assignment) {
        send(prediction(step, id)
                .setAttempt(attempt)
                .setResumedStep(resumed)
                .setSatProbability(probability)
                .setAssignment(List.of(assignment)));
    }

    private static StepRecord.Builder report(long step, Map<String, Double> values) {
        return StepRecord.newBuilder()
                .setRun("r")
                .setStep(step)
                .setInstances(step)
                .setSeconds(1)
                .setValues(values);
    }

    private void send(StepRecord.Builder step) {
        send(Topics.STEPS, step.getRun(), codec.encode(Topics.STEPS.name(), step.build()));
    }

    private void step(long attempt, long resumed, long step, long settled) {
        send(report(step, step == resumed ? Map.of() : Map.of("loss", 1.0))
                .setAttempt(attempt)
                .setResumedStep(resumed)
                .setSettledStep(settled));
    }

    private <T extends SpecificRecordBase> List<KeyValue<String, T>> read(Topics.Spec topic, Class<T> type) {
        return driver.createOutputTopic(
                        topic.name(),
                        new StringDeserializer(),
                        codec.serde(type).deserializer())
                .readKeyValuesToList();
    }

    /** A step for each point that has been emitted, negative for one that has been withdrawn. */
    private List<Long> changes() {
        return read(Topics.METRICS, PointRecord.class).stream()
                .map(point -> PointKeys.step(point.key) * (point.value == null ? -1 : 1))
                .toList();
    }

    private int remembered() {
        List<Object> entries = new ArrayList<>();
        try (KeyValueIterator<Object, Object> all =
                driver.getKeyValueStore(ScoringTopology.EMITTED).all()) {
            all.forEachRemaining(entries::add);
        }
        return entries.size();
    }

    @Test
    void aPointGoesOutOnceWithItsLastPrediction() {
        predict(1, 0, 5, "yes", 0.9, true);
        predict(1, 0, 5, "yes", 0.1, false);
        assertThat(changes()).isEmpty();
        predict(1, 0, 5, "no", 0.9, true);
        PointRecord point = read(Topics.METRICS, PointRecord.class).get(0).value;
        assertThat(Metric.HEADLINE.stream()
                        .map(metric -> point.getMetrics().get(metric.key()).getValue()))
                .containsExactly(0.5, 1.0, 1.0, 0.5);
        assertThat(point.getMetrics().get("brier").getValue()).isCloseTo(0.41, within(1e-9));
        assertThat(point.getMetrics().get("auc").getValue()).isEqualTo(0.5);
        assertThat(point.getSizes())
                .singleElement()
                .extracting(SizeBand::getMetrics)
                .isEqualTo(point.getMetrics());
        assertThat(point.getBaselines()).containsOnlyKeys("majority", "random", "search");
        predict(2, 5, 5, "yes", 0.9, true);
        predict(2, 5, 5, "no", 0.9, true);
        assertThat(changes()).isEmpty();
    }

    @Test
    void aModelIsScoredOnTheTasksThatItDoes() {
        Formula formula = Formula.of(2, 1, 0, -1, 0, 2, 0);
        split = new HeldOutSplit(Map.of(
                "no",
                new Dataset.Entry(
                        "no.cnf",
                        Instance.uncertified(formula, Label.UNSAT)
                                .withCore(UnsatCore.of(formula, IntStream.of(0, 1))))));
        send(prediction(1, "no").setSatProbability(0.1).setAssignment(List.of()).setOmitted(List.of("assignment")));
        send(prediction(2, "no")
                .setSatProbability(Double.NaN)
                .setAssignment(List.of())
                .setOmitted(List.of("sat_probability", "assignment"))
                .setCoreProbabilities(List.of(0.9f, 0.6f)));
        send(prediction(3, "no")
                .setSatProbability(0.1)
                .setAssignment(List.of(true, true))
                .setCoreProbabilities(List.of(0.9f)));

        List<KeyValue<String, PointRecord>> points = read(Topics.METRICS, PointRecord.class);
        assertThat(points)
                .extracting(point -> point.value.getMetrics().keySet())
                .containsExactly(Set.of("accuracy", "brier"), Set.of("core_accuracy", "core_auc"));
        PointRecord cores = points.get(1).value;
        assertThat(cores.getMetrics().get("core_accuracy").getValue()).isEqualTo(0.5);
        assertThat(cores.getMetrics().get("core_auc").getValue()).isOne();
        assertThat(cores.getBaselines().get("every_variable")).containsEntry("core_auc", 0.5);
        assertThat(cores.getBaselines().get("occurrence")).containsEntry("core_accuracy", 1.0);
        assertThat(read(Topics.DEAD_LETTERS, DeadLetterRecord.class))
                .singleElement()
                .asString()
                .contains("1 core probabilities for 2 variables");
    }

    @Test
    void theFirstReportOfAStepCountsUnlessAnotherReplacesIt() {
        send(report(1, Map.of("loss", 1.0)));
        send(report(1, Map.of("loss", 2.0)));
        send(report(1, Map.of("loss", 1.0, "grad/norm", 3.0, "no good", 4.0)).setReplaces(true));
        List<PointRecord> points = read(Topics.METRICS, PointRecord.class).stream()
                .map(point -> point.value)
                .toList();
        assertThat(points).extracting(point -> point.getValues().size()).containsExactly(1, 3);
        assertThat(remembered()).isOne();
    }

    @Test
    void aPointThatVersion1LeftUnfinishedIsCompleted() throws IOException {
        // The state in the first release's schema, after the prediction for "no" alone, which it called SAT.
        Schema first =
                new Schema.Parser().parse(new File("../cli/src/test/resources/fixtures/v1/avro/RunStateRecord.avsc"));
        String sums = "1,0,0, 0,0,0, 1,0.5,0.25, 0,0,0";
        String json = """
{"version": 1, "touched": 0, "settled_step": 0, "resumes": {"1": 0}, "remembered": 0,
 "pending": {"%s": {"attempt": 1, "step": 5, "seen": "\\u000%d", "sums": [%s, %3$s]}}}
""".formatted(
                        PointKeys.of("r", 5, "d", "test"),
                        1 << new HeldOutSplit(FORMULAS).member("no").index(),
                        sums);
        RunStateRecord stored = new SpecificDatumReader<RunStateRecord>(first, RunStateRecord.getClassSchema())
                .read(null, DecoderFactory.get().jsonDecoder(first, json));
        driver.getKeyValueStore(ScoringTopology.RUNS).put("r", stored);

        predict(1, 0, 5, "yes", 0.9, true);

        PointRecord point = read(Topics.METRICS, PointRecord.class).get(0).value;
        assertThat(Metric.HEADLINE.stream()
                        .map(metric -> point.getMetrics().get(metric.key()).getValue()))
                .containsExactly(0.5, 1.0, 1.0, 0.5);
        assertThat(point.getMetrics()).doesNotContainKeys("brier", "auc");
        assertThat(driver.<String, RunStateRecord>getKeyValueStore(ScoringTopology.RUNS)
                        .get("r")
                        .getVersion())
                .isEqualTo(2);
    }

    @Test
    void aSatisfiedUnsatFormulaIsNamedUntilTheEnd() {
        split = new HeldOutSplit(MISLABELLED);
        for (long step = 1; step <= 2; step++) {
            predict(1, 0, step, "wrong", 0.1, step == 1);
            predict(1, 0, step, "no", 0.1, true);
        }
        List<KeyValue<String, PointRecord>> points = read(Topics.METRICS, PointRecord.class);
        assertThat(points)
                .extracting(point -> point.value.getMislabelled())
                .containsExactly(List.of("unsat/wrong.cnf"), List.of());
        RunCatalog catalog = new RunCatalog();
        points.forEach(point -> catalog.onPoint(point.key, point.value));
        assertThat(catalog.run("r").orElseThrow().json(0).path("warnings"))
                .singleElement()
                .asString()
                .contains("unsat/wrong.cnf of dataset 'd' is labelled UNSAT");
    }

    @Test
    void aSampleGivesAPointThatTheWholeSplitReplacesAndAResumeWithdraws() {
        List<String> ids = List.copyOf(FORMULAS.keySet());
        sample = 1;
        predict(1, 0, 5, ids.get(1), 0.9, true);
        predict(1, 0, 5, ids.get(0), 0.9, true);
        predict(1, 0, 5, ids.get(0), 0.9, true);
        predict(1, 0, 9, ids.get(0), 0.9, true);
        sample = 0;
        ids.forEach(id -> predict(1, 0, 5, id, 0.9, true));
        sample = 1;
        predict(1, 0, 5, ids.get(0), 0.9, true);
        assertThat(read(Topics.METRICS, PointRecord.class))
                .extracting(point ->
                        point.value.getStep() + "/" + point.value.getFormulas() + "/" + point.value.getSampled())
                .containsExactly("5/1/true", "9/1/true", "5/2/false");
        assertThat(read(Topics.DEAD_LETTERS, DeadLetterRecord.class))
                .singleElement()
                .asString()
                .contains("not among the first 1");
        step(2, 0, 0, 0);
        assertThat(changes()).containsExactly(-5L, -9L);
    }

    @Test
    void aResumeWithdrawsTheStepsThatItRolledBack() {
        LongStream.of(10, 20, 30).forEach(step -> step(1, 0, step, 0));
        step(2, 10, 10, 0);
        step(2, 10, 20, 0);
        assertThat(changes()).containsExactly(10L, 20L, 30L, -20L, -30L, 20L);
    }

    @Test
    void latePredictionsCountOnlyIfTheirStepSurvived() {
        step(2, 10, 10, 0);
        for (long step : new long[] {10, 20}) {
            FORMULAS.keySet().forEach(id -> predict(1, 0, step, id, 0.5, true));
        }
        assertThat(changes()).containsExactly(10L);
    }

    @Test
    void halfAPointIsNotFinishedByAnotherAttempt() {
        predict(1, 0, 20, "yes", 0.5, true);
        predict(2, 10, 20, "no", 0.5, true);
        assertThat(changes()).isEmpty();
    }

    @Test
    void badRecordsAreSetAsideAndTheWorkGoesOn() {
        send(Topics.PREDICTIONS, "r", "junk".getBytes(UTF_8));
        predict(1, 0, 1, "unknown", 0.5, true);
        predict(1, 0, 1, "yes", Double.NaN, true);
        predict(1, 0, 1, "yes", 0.5, true, true);
        send(report(1, Map.of("loss", 1.0)).setRun("../x"));
        step(1, 0, 1, 0);
        assertThat(read(Topics.DEAD_LETTERS, DeadLetterRecord.class).stream().map(letter -> letter.value.getCause()))
                .zipSatisfy(
                        List.of(
                                "wire format",
                                "no formula with the id",
                                "sat_probability",
                                "2 values for 1",
                                "cannot name a run"),
                        (cause, part) -> assertThat(cause).contains(part));
        assertThat(changes()).containsExactly(1L);
    }

    @Test
    void stateStaysBounded() {
        for (long step = 1; step <= 200; step++) {
            step(step, step - 1, step, step - 5);
            predict(step, step - 1, step, "yes", 0.5, true);
        }
        RunStateRecord state = driver.<String, RunStateRecord>getKeyValueStore(ScoringTopology.RUNS)
                .get("r");
        assertThat(remembered()).isEqualTo(6);
        assertThat(state.getPending()).hasSize(16);
        assertThat(state.getResumes()).hasSize(64);
        driver.advanceWallClockTime(ScoringProcessor.FORGET_AFTER.plusDays(1));
        assertThat(remembered()).isZero();
        assertThat(driver.getKeyValueStore(ScoringTopology.RUNS).get("r")).isNull();
    }

    @Test
    void aStreamIsMeasuredFromItsSamples() {
        SampledFormula formula = new SampledFormula(2, List.of(1, 2, 0, 1, -2, 0, 2, 0), List.of(true, true));
        send(Topics.SAMPLES, "t", "junk".getBytes(UTF_8));
        send(
                Topics.SAMPLES,
                "t",
                codec.encode(
                        Topics.SAMPLES.name(),
                        new SampleRecord(1, "t", 0, 7.0, List.of(formula), Map.of("2", 1.0), Map.of())));
        StreamRecord stream = read(Topics.STREAMS, StreamRecord.class).get(0).value;
        assertThat(stream.getWidths()).isEqualTo(Map.of("1", 1.0, "2", 2.0));
        assertThat(stream.getSlack()).isEqualTo(Map.of("0", 2.0, "1", 1.0));
        assertThat(stream.getShards()).extracting(ShardRate::getRate).containsExactly(7.0);
        assertThat(read(Topics.DEAD_LETTERS, DeadLetterRecord.class)).hasSize(1);
    }
}
