package dev.satstream.producer;

import static java.util.Objects.requireNonNull;

import dev.satstream.core.Formula;
import dev.satstream.core.Rng;
import dev.satstream.core.Split;
import dev.satstream.core.StopSignal;
import dev.satstream.core.UnsatCore;
import dev.satstream.producer.benchmark.Benchmark;
import dev.satstream.schemas.InstanceRecords;
import dev.satstream.schemas.avro.Imported;
import dev.satstream.schemas.avro.InstanceRecord;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A benchmark's splits as records, in the order and with the cores of a dataset. */
public final class DatasetRecords {
    private final String name;
    private final Map<Split, List<Benchmark.Entry>> splits = new EnumMap<>(Split.class);
    private final Map<Formula, UnsatCore> cores;

    /** Looks for the cores, which may take their whole time. */
    public DatasetRecords(Benchmark benchmark, String name, DatasetCores finder, StopSignal stop) {
        this.name = name;
        for (Split split : Split.values()) {
            List<Benchmark.Entry> entries = new ArrayList<>(benchmark.split(split));
            // Folders list one label after the other, which would be a poor order to train in.
            new Rng(0).shuffle(entries);
            splits.put(split, entries);
        }
        cores = finder.find(splits, stop);
    }

    public Stream<InstanceRecord> of(Split split) {
        List<Benchmark.Entry> entries = requireNonNull(splits.get(split));
        return IntStream.range(0, entries.size()).mapToObj(index -> {
            Benchmark.Entry entry = entries.get(index);
            return InstanceRecords.of(
                    entry.instance().withCore(cores.get(entry.instance().formula())),
                    new Imported(name, split.key(), entry.file(), (long) index));
        });
    }
}
