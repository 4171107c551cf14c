package dev.satstream.evaluator.scoring;

import dev.satstream.core.BadInputException;
import dev.satstream.core.Split;
import dev.satstream.kafka.Cluster;
import dev.satstream.kafka.Dataset;
import java.time.Duration;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;

/**
 * Reads splits from their topics when they are first needed, and keeps the few most recent.
 *
 * <p>A published dataset never changes, so this gives what a table join would, without a prediction ever arriving
 * ahead of its formula and without a copy of every dataset in the state store.
 */
final class SplitCache implements HeldOutSplit.Source {
    private static final int KEPT = 16;
    // A writer with a wrong name sends hundreds of records in a row; look the name up once for them.
    private static final Duration REMEMBER_MISSING = Duration.ofSeconds(1);

    private final Cluster cluster;
    private final Map<String, HeldOutSplit> splits = new LinkedHashMap<>(KEPT, 0.75f, true);
    private String missing = "";
    private Instant missingUntil = Instant.MIN;

    SplitCache(Cluster cluster) {
        this.cluster = cluster;
    }

    @Override
    public synchronized HeldOutSplit get(String dataset, Split split) {
        HeldOutSplit found = splits.computeIfAbsent(
                dataset + "/" + split, key -> new HeldOutSplit(find(dataset).load(cluster, split)));
        if (splits.size() > KEPT) {
            splits.remove(splits.keySet().iterator().next());
        }
        return found;
    }

    private Dataset find(String name) {
        if (!name.equals(missing) || Instant.now().isAfter(missingUntil)) {
            Optional<Dataset> dataset = Dataset.find(cluster, name);
            if (dataset.isPresent()) {
                return dataset.get();
            }
            missing = name;
            missingUntil = Instant.now().plus(REMEMBER_MISSING);
        }
        throw new BadInputException("there is no published dataset '" + name + "'");
    }
}
