package dev.satstream.trainer.feed;

import dev.satstream.schemas.avro.DeadLetterRecord;
import dev.satstream.trainer.network.Model;
import java.util.ArrayList;
import java.util.List;

/** The formulas of one step, and the records that were set aside on the way to them. */
public final class Batch {
    private final List<Item.Example> examples = new ArrayList<>();
    private final List<DeadLetterRecord> rejects = new ArrayList<>();
    private final int formulas;
    private final int edges;
    private long size;

    Batch(int formulas, int edges) {
        this.formulas = formulas;
        this.edges = edges;
    }

    /** Adds the item if there is room. Rejects are bounded too, or a topic of nothing else would never yield. */
    boolean offer(Item item) {
        if (isFull()) {
            return false;
        }
        if (item instanceof Item.Example example) {
            int added = Model.sizeOf(example.instance().formula());
            if (!examples.isEmpty() && size + added > edges) {
                return false;
            }
            size += added;
            return examples.add(example);
        }
        return rejects.add(((Item.Reject) item).letter());
    }

    boolean isFull() {
        return examples.size() >= formulas || rejects.size() >= 256;
    }

    public List<Item.Example> examples() {
        return examples;
    }

    public List<DeadLetterRecord> rejects() {
        return rejects;
    }
}
