package dev.satstream.trainer.feed;

import dev.satstream.core.Instance;
import dev.satstream.schemas.avro.DeadLetterRecord;
import java.util.BitSet;

/** A decoded record of the training topic: an example, or a reject. */
public sealed interface FeedRecord {
    /**
     * A formula to train on, over the variables that occur in it.
     *
     * @param origin a few words on its source
     * @param file what to call it if its label proves wrong
     * @param core the variables of its unsatisfiable core; none if the record has no core
     */
    record Example(String id, String origin, String file, Instance instance, BitSet core) implements FeedRecord {}

    /** A record that cannot be trained on. */
    record Reject(DeadLetterRecord letter) implements FeedRecord {}
}
