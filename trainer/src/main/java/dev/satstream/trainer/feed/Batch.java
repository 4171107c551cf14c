package dev.satstream.trainer.feed;

import dev.satstream.model.network.Model;
import dev.satstream.model.network.Targets;
import dev.satstream.schemas.avro.DeadLetterRecord;
import java.util.ArrayList;
import java.util.List;

/** The formulas of one step, and the records that were rejected while they were read. */
public final class Batch {
    private final List<FeedRecord.Example> examples = new ArrayList<>();
    private final List<DeadLetterRecord> rejects = new ArrayList<>();
    private final int formulas;
    private final int edges;
    private long size;

    Batch(int formulas, int edges) {
        this.formulas = formulas;
        this.edges = edges;
    }

    /** Adds the item if there is room. Rejects are bounded too, or a topic of only bad records would never give a batch. */
    boolean offer(FeedRecord item) {
        if (isFull()) {
            return false;
        }
        if (item instanceof FeedRecord.Example example) {
            int added = Model.sizeOf(example.instance().formula());
            if (!examples.isEmpty() && size + added > edges) {
                return false;
            }
            size += added;
            return examples.add(example);
        }
        return rejects.add(((FeedRecord.Reject) item).letter());
    }

    boolean isFull() {
        return examples.size() >= formulas || rejects.size() >= 256;
    }

    public List<FeedRecord.Example> examples() {
        return examples;
    }

    public Targets targets() {
        return new Targets(
                examples.stream().map(FeedRecord.Example::instance).toList(),
                examples.stream().map(FeedRecord.Example::core).toList());
    }

    public List<DeadLetterRecord> rejects() {
        return rejects;
    }
}
