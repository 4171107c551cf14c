package dev.satstream.kafka;

import dev.satstream.core.BadInputException;
import dev.satstream.core.Instance;
import dev.satstream.core.Names;
import dev.satstream.core.Split;
import dev.satstream.schemas.InstanceRecords;
import dev.satstream.schemas.avro.ClaimRecord;
import dev.satstream.schemas.avro.Imported;
import dev.satstream.schemas.avro.InstanceRecord;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.slf4j.LoggerFactory;

/**
 * A published benchmark, as its claim describes it. It never changes once it is complete.
 *
 * @param fingerprint a digest of its formulas, labels and splits
 */
public record Dataset(String name, String fingerprint, Map<Split, Integer> sizes) {
    /** The splits that models are scored on and never trained on. */
    public static final List<Split> HELD_OUT = List.of(Split.VALID, Split.TEST);

    private static final String SYNTHETIC = "synthetic.";

    private static final String CLAIM = "dataset/";

    /** A formula of a split, its path below the benchmark's folder, and its core if it was published with one. */
    public record Entry(String file, Instance instance) {}

    /** What messages call a file of a dataset. */
    public static String describe(String dataset, String file) {
        return file + " of dataset '" + dataset + "'";
    }

    public static String claimKey(String name) {
        return CLAIM + Names.check("dataset", name);
    }

    /** The name for a dataset of generated formulas, by which curves and trainers tell it from a real one. */
    public static String synthetic(String name) {
        return SYNTHETIC + name;
    }

    public static boolean isSynthetic(String dataset) {
        return dataset.startsWith(SYNTHETIC);
    }

    /** The dataset of that name, if all of it has been published. */
    public static Optional<Dataset> find(Cluster cluster, String name) {
        // A complete dataset never changes, so if its claim is already visible, nothing later matters.
        return in(Claims.readWithoutWaiting(cluster), name)
                .or(() -> in(Claims.read(cluster, claimKey(name)::equals), name));
    }

    /** Those that are complete, by name. */
    public static List<Dataset> allIn(Map<String, ClaimRecord> claims) {
        return claims.keySet().stream()
                .filter(key -> key.startsWith(CLAIM))
                .sorted()
                .flatMap(key -> in(claims, key.substring(CLAIM.length())).stream())
                .toList();
    }

    private static Optional<Dataset> in(Map<String, ClaimRecord> claims, String name) {
        ClaimRecord claim = claims.get(claimKey(name));
        if (claim == null) {
            return Optional.empty();
        }
        Map<Split, Integer> sizes = new EnumMap<>(Split.class);
        for (Split split : Split.values()) {
            sizes.put(split, Integer.parseInt(claim.getSettings().getOrDefault(split.key(), "0")));
        }
        Dataset dataset = new Dataset(name, claim.getSettings().getOrDefault("fingerprint", ""), sizes);
        return claim.getProgress() == dataset.total() ? Optional.of(dataset) : Optional.empty();
    }

    public int size(Split split) {
        return sizes.getOrDefault(split, 0);
    }

    public int total() {
        return sizes.values().stream().mapToInt(Integer::intValue).sum();
    }

    public Map<String, String> settings() {
        Map<String, String> settings = new TreeMap<>(Map.of("fingerprint", fingerprint));
        sizes.forEach((split, size) -> settings.put(split.key(), size.toString()));
        return settings;
    }

    /** A split's formulas by id, in order. Whatever else was written to its topic is passed over. */
    public Map<String, Entry> load(Cluster cluster, Split split) {
        Map<String, Entry> instances = new LinkedHashMap<>();
        String topic = Topics.dataset(name, split).name();
        if (size(split) > 0) {
            TopicReader.readAll(cluster, topic, raw -> {
                try {
                    InstanceRecord record = cluster.codec().decode(raw.topic(), raw.value(), InstanceRecord.class);
                    if (record.getProvenance() instanceof Imported origin
                            && origin.getDataset().equals(name)
                            && instances.size() < size(split)) {
                        Instance instance = InstanceRecords.instance(record);
                        instances.putIfAbsent(record.getId(), new Entry(origin.getFile(), instance));
                    }
                } catch (BadInputException e) {
                    LoggerFactory.getLogger(Dataset.class)
                            .warn("passing over offset {} of {}: {}", raw.offset(), topic, e.getMessage());
                }
            });
        }
        BadInputException.require(
                instances.size() == size(split),
                topic + " holds " + instances.size() + " of its " + size(split)
                        + " formulas; publish the benchmark again under another name");
        return instances;
    }
}
