package dev.satstream.core;

/**
 * A setting that an error can point to. Library code describes a fault in plain words and names the settings that
 * bear on it. The front end knows how its users spell them, and adds that to the message.
 */
public enum Setting {
    BATCH_EDGES,
    BATCH_SIZE,
    BIND,
    BOOTSTRAP_SERVERS,
    CLIENT_CONFIG,
    COUNT,
    DEPTH,
    DEVICE,
    EPOCHS,
    FIRST,
    FORMULAS,
    HOME,
    KAFKA_PORT,
    LEARNING_RATE,
    MAX_EDGES,
    MAX_INSTANCES,
    MAX_LAG,
    METRICS_PORT,
    NAME,
    NO_AUTH,
    PARTITIONS,
    PATIENCE,
    PORT,
    RATE,
    REGISTRY_PORT,
    RESTARTS,
    RETENTION_MIB,
    ROUNDS,
    SCHEDULE,
    SCHEMA_REGISTRY,
    SHARED,
    SHUFFLE_WINDOW,
    SKIP_MISSING,
    SYNC_EVERY,
    THREADS,
    TOKEN,
    TOPIC,
    VARIABLES,
    WAIT,
    WEIGHT_DECAY,
    WIDTH
}
