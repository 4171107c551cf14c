package dev.satstream.pipeline;

import dev.satstream.core.BadSettingException;
import dev.satstream.core.Setting;
import dev.satstream.core.StopSignal;
import dev.satstream.kafka.ClientSettings;
import dev.satstream.kafka.Cluster;
import dev.satstream.local.LocalCluster;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** A connection to the cluster that the user named, or else to the embedded one of a home. */
public record Connection(Cluster cluster, @Nullable LocalCluster started) implements AutoCloseable {
    /** Starts the home's cluster, which no other process may be running. */
    static Connection toOwn(@Nullable ClientSettings named, Path home, StopSignal stop) {
        if (named != null) {
            return new Connection(Cluster.connect(named, stop), null);
        }
        LocalCluster local = LocalCluster.atLastAddresses(home);
        try {
            return new Connection(Cluster.connect(local.settings(), stop), local);
        } catch (RuntimeException e) {
            local.close();
            throw e;
        }
    }

    /** Joins the home's cluster if it is running, and starts it otherwise. */
    public static Connection toExisting(@Nullable ClientSettings named, Path home, StopSignal stop) {
        BadSettingException.require(
                named != null || LocalCluster.existsIn(home),
                "no cluster has run in " + home + "; give the run's home, or the addresses of its cluster",
                Setting.HOME,
                Setting.BOOTSTRAP_SERVERS,
                Setting.SCHEMA_REGISTRY);
        return toOwn(named != null ? named : LocalCluster.runningIn(home).orElse(null), home, stop);
    }

    @Override
    public void close() {
        cluster.close();
        if (started != null) {
            started.close();
        }
    }
}
