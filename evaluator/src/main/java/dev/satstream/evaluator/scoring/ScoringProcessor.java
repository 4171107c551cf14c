package dev.satstream.evaluator.scoring;

import static java.util.Objects.requireNonNullElse;

import dev.satstream.core.BadInputException;
import dev.satstream.core.Names;
import dev.satstream.core.Notices;
import dev.satstream.core.Split;
import dev.satstream.core.score.Outcome;
import dev.satstream.core.score.VariableProbabilities;
import dev.satstream.kafka.Dataset;
import dev.satstream.kafka.RecordCodec;
import dev.satstream.kafka.Topics;
import dev.satstream.schemas.InstanceRecords;
import dev.satstream.schemas.PointKeys;
import dev.satstream.schemas.avro.PendingPoint;
import dev.satstream.schemas.avro.PointRecord;
import dev.satstream.schemas.avro.PredictionRecord;
import dev.satstream.schemas.avro.RunStateRecord;
import dev.satstream.schemas.avro.StepRecord;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.processor.PunctuationType;
import org.apache.kafka.streams.processor.api.Processor;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.apache.kafka.streams.state.KeyValueStore;
import org.jspecify.annotations.Nullable;

/** Turns steps and predictions into points. A point goes out with its last prediction, and waits for nothing else. */
final class ScoringProcessor implements Processor<String, byte[], String, byte[]> {
    static final Duration FORGET_AFTER = Duration.ofDays(30);
    private static final String SAT_PROBABILITY = "sat_probability";
    private static final String ASSIGNMENT = "assignment";
    // No name may have this character.
    private static final String SAMPLE_MARK = "~";

    private final RecordCodec codec;
    private final HeldOutSplit.Source splits;
    private ProcessorContext<String, byte[]> context;
    private KeyValueStore<String, RunStateRecord> runs;
    private KeyValueStore<String, Long> emitted;

    ScoringProcessor(RecordCodec codec, HeldOutSplit.Source splits) {
        this.codec = codec;
        this.splits = splits;
    }

    @Override
    public void init(ProcessorContext<String, byte[]> context) {
        this.context = context;
        runs = context.getStateStore(ScoringTopology.RUNS);
        emitted = context.getStateStore(ScoringTopology.EMITTED);
        context.schedule(Duration.ofHours(1), PunctuationType.WALL_CLOCK_TIME, this::forgetIdleRuns);
    }

    @Override
    public void process(Record<String, byte[]> record) {
        String topic = context.recordMetadata().orElseThrow().topic();
        ScoringTopology.withDeadLetters(codec, context, record, () -> {
            if (record.value() == null && record.key() != null) {
                onDeletion(Names.check("run", record.key()), topic.equals(Topics.STEPS.name()));
            } else if (topic.equals(Topics.STEPS.name())) {
                onStep(record.key(), codec.decode(topic, record.value(), StepRecord.class));
            } else {
                onPrediction(record.key(), codec.decode(topic, record.value(), PredictionRecord.class));
            }
        });
    }

    /** A deleted run has a tombstone in both topics. Each withdraws what came from its own, since they are read in no common order. */
    private void onDeletion(String run, boolean ofSteps) {
        ScoringState scoring = new ScoringState(run, runs.get(run), emitted);
        scoring.startAfresh(point -> point.endsWith(PointKeys.STREAM) == ofSteps).stream()
                .map(ScoringProcessor::pointKey)
                .distinct()
                .forEach(point -> forward(ScoringTopology.POINTS, point, null));
        runs.put(run, scoring.state.getRemembered() == 0 ? null : scoring.state);
    }

    private void onStep(@Nullable String key, StepRecord step) {
        check(key, step.getRun(), step.getStep(), step.getSeconds());
        BadInputException.require(
                step.getValues().values().stream().allMatch(Double::isFinite), "a value is not finite");
        ScoringState scoring = open(step.getRun(), step.getAttempt(), step.getResumedStep());
        String point = PointKeys.of(step.getRun(), step.getStep(), "", PointKeys.STREAM);
        if (!scoring.isVoid(step.getAttempt(), step.getStep())) {
            if (!step.getValues().isEmpty()
                    && (Boolean.TRUE.equals(step.getReplaces()) || !scoring.hasEmitted(point))) {
                emit(
                        scoring,
                        point,
                        step.getAttempt(),
                        PointRecord.newBuilder()
                                .setRun(step.getRun())
                                .setStep(step.getStep())
                                .setInstances(step.getInstances())
                                .setSeconds(step.getSeconds())
                                .setDataset("")
                                .setSplit(PointKeys.STREAM)
                                .setFormulas(0)
                                .setValues(step.getValues())
                                .build());
            }
            scoring.settle(Math.min(step.getSettledStep(), step.getStep()));
        }
        runs.put(step.getRun(), scoring.state);
    }

    /** Everything that can refuse the record comes before the first change of state. */
    private void onPrediction(@Nullable String key, PredictionRecord record) {
        check(key, record.getRun(), record.getStep(), record.getSeconds());
        Split split = Dataset.HELD_OUT.stream()
                .filter(heldOut -> heldOut.key().equals(record.getSplit()))
                .findFirst()
                .orElseThrow(() -> new BadInputException("the split must be valid or test"));
        HeldOutSplit whole = splits.get(record.getDataset(), split);
        HeldOutSplit formulas = whole.sample(requireNonNullElse(record.getSample(), 0));
        HeldOutSplit.Member member = whole.member(record.getId());
        BadInputException.require(
                member.index() < formulas.size(),
                "the formula is not among the first " + formulas.size() + " of its split");
        Outcome outcome = outcome(member.entry(), record);
        ScoringState scoring = open(record.getRun(), record.getAttempt(), record.getResumedStep());
        String point = PointKeys.of(record.getRun(), record.getStep(), record.getDataset(), split.key());
        boolean sampled = formulas.size() < whole.size();
        // A sample has a state of its own, so that the whole split can still be scored at the same step.
        String stateKey = sampled ? point + SAMPLE_MARK : point;
        if (!scoring.isVoid(record.getAttempt(), record.getStep())
                && !scoring.hasEmitted(point)
                && !scoring.hasEmitted(stateKey)) {
            PendingPoint pending = scoring.pending(stateKey, record.getAttempt(), record.getStep());
            SplitTally tally = add(pending, formulas, member, outcome);
            if (tally.isComplete()) {
                emit(
                        scoring,
                        stateKey,
                        record.getAttempt(),
                        PointRecord.newBuilder()
                                .setRun(record.getRun())
                                .setStep(record.getStep())
                                .setInstances(record.getInstances())
                                .setSeconds(record.getSeconds())
                                .setDataset(record.getDataset())
                                .setSplit(split.key())
                                .setFormulas(formulas.size())
                                .setMetrics(tally.metrics())
                                .setBaselines(formulas.baselines())
                                .setSizes(tally.sizes())
                                .setSampled(sampled)
                                .setMislabelled(pending.getMislabelled())
                                .build());
            }
        }
        runs.put(record.getRun(), scoring.state);
    }

    private static Outcome outcome(Dataset.Entry formula, PredictionRecord record) {
        List<String> omitted = requireNonNullElse(record.getOmitted(), List.of());
        BadInputException.require(
                Set.of(SAT_PROBABILITY, ASSIGNMENT).containsAll(omitted),
                "only sat_probability and assignment can be omitted");
        Outcome outcome = new Outcome(formula.instance(), formula.instance().core());
        if (!omitted.contains(SAT_PROBABILITY)) {
            outcome.withSatProbability(record.getSatProbability());
        }
        if (!omitted.contains(ASSIGNMENT)) {
            outcome.withAssignment(InstanceRecords.assignment(record.getAssignment()));
        }
        List<Float> core = record.getCoreProbabilities();
        return core == null ? outcome : outcome.withCore(VariableProbabilities.of(core.size(), v -> core.get(v - 1)));
    }

    /** The first prediction for a formula counts, and a repeat does not. */
    private static SplitTally add(
            PendingPoint pending, HeldOutSplit split, HeldOutSplit.Member member, Outcome outcome) {
        BitSet seen = BitSet.valueOf(pending.getSeen());
        SplitTally tally = new SplitTally(split, pending);
        if (!seen.get(member.index())) {
            seen.set(member.index());
            tally.add(member.entry().instance().formula(), outcome);
            pending.setSeen(ByteBuffer.wrap(seen.toByteArray()));
            tally.storeIn(pending);
            if (outcome.disprovesLabel() && pending.getMislabelled().size() < Notices.MAX_LISTED) {
                pending.setMislabelled(Stream.concat(
                                pending.getMislabelled().stream(),
                                Stream.of(member.entry().file()))
                        .toList());
            }
        }
        return tally;
    }

    private static void check(@Nullable String key, String run, long step, double seconds) {
        BadInputException.require(Names.check("run", run).equals(key), "the record's key must be the name of its run");
        BadInputException.require(
                step >= 0 && seconds >= 0 && Double.isFinite(seconds),
                "the step and the seconds must be finite and not negative");
    }

    private ScoringState open(String run, long attempt, long resumedStep) {
        ScoringState scoring = new ScoringState(run, runs.get(run), emitted);
        scoring.state.setTouched(context.currentSystemTimeMs());
        scoring.resume(attempt, resumedStep).stream()
                .map(ScoringProcessor::pointKey)
                .distinct()
                .forEach(point -> forward(ScoringTopology.POINTS, point, null));
        return scoring;
    }

    private void emit(ScoringState scoring, String key, long attempt, PointRecord point) {
        scoring.emit(key, attempt);
        forward(ScoringTopology.POINTS, pointKey(key), codec.encode(Topics.METRICS.name(), point));
        context.commit();
    }

    private static String pointKey(String stateKey) {
        return stateKey.replace(SAMPLE_MARK, "");
    }

    private void forward(String sink, String key, byte @Nullable [] value) {
        context.forward(new Record<>(key, value, context.currentSystemTimeMs()), sink);
    }

    private void forgetIdleRuns(long now) {
        List<KeyValue<String, RunStateRecord>> all = new ArrayList<>();
        try (KeyValueIterator<String, RunStateRecord> stored = runs.all()) {
            stored.forEachRemaining(all::add);
        }
        for (KeyValue<String, RunStateRecord> run : all) {
            if (now - run.value.getTouched() > FORGET_AFTER.toMillis()) {
                new ScoringState(run.key, run.value, emitted).forgetAll();
                runs.delete(run.key);
            }
        }
    }
}
