package dev.satstream.pipeline;

import dev.satstream.core.BadSettingException;
import dev.satstream.core.Setting;
import dev.satstream.core.StopSignal;
import dev.satstream.kafka.ClientSettings;
import dev.satstream.kafka.Cluster;
import dev.satstream.local.LocalCluster;
import java.nio.file.Path;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A connection to the cluster that the user named, or else to the embedded one of a home. */
public record Connection(Cluster cluster, @Nullable LocalCluster started) implements AutoCloseable {
    /** Joins the home's cluster if it is running, and starts it otherwise. */
    static Connection to(@Nullable ClientSettings named, Path home, StopSignal stop) {
        Optional<ClientSettings> running = Optional.ofNullable(named).or(() -> LocalCluster.runningIn(home));
        if (running.isPresent()) {
            return new Connection(Cluster.connect(running.get(), stop), null);
        }
        LocalCluster local = LocalCluster.atLastAddresses(home);
        try {
            return new Connection(Cluster.connect(local.settings(), stop), local);
        } catch (RuntimeException e) {
            local.close();
            throw e;
        }
    }

    /** The same for a home that a cluster has run in before. */
    public static Connection toExisting(@Nullable ClientSettings named, Path home, StopSignal stop) {
        BadSettingException.require(
                named != null || LocalCluster.existsIn(home),
                "no cluster has run in " + home + "; give the run's home, or the addresses of its cluster",
                Setting.HOME,
                Setting.BOOTSTRAP_SERVERS,
                Setting.SCHEMA_REGISTRY);
        return to(named, home, stop);
    }

    @Override
    public void close() {
        cluster.close();
        if (started != null) {
            started.close();
        }
    }
}
