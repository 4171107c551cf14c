package dev.satstream.cli.options;

import dev.satstream.cli.console.BaseCommand;
import dev.satstream.kafka.Cluster;
import dev.satstream.pipeline.Connection;
import picocli.CommandLine.Mixin;

/** A command that uses a cluster: the one that its options name, or else that of its home. */
public abstract class KafkaCommand extends BaseCommand {
    @Mixin
    protected HomeOption home;

    @Mixin
    protected KafkaOptions kafka;

    /** To a cluster that is running. */
    protected final Cluster connect() {
        return kafka.connect(home.path, stopSignal());
    }

    /** Starts the home's own cluster if none is named and none is running. */
    protected final Connection connectOrStart() {
        return Connection.toExisting(kafka.named(), home.path, stopSignal());
    }
}
