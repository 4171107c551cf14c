package dev.satstream.cli.options;

import dev.satstream.cli.console.Heading;
import dev.satstream.core.BadInputException;
import dev.satstream.core.BadSettingException;
import dev.satstream.core.Setting;
import dev.satstream.core.StopSignal;
import dev.satstream.kafka.ClientSettings;
import dev.satstream.kafka.Cluster;
import dev.satstream.local.LocalCluster;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** How to reach a cluster. */
@Heading("Your own cluster")
public final class KafkaOptions {
    @Option(
            names = "--bootstrap-servers",
            paramLabel = "HOSTS",
            order = 801,
            description = "Kafka's address, as in 127.0.0.1:9092.")
    @Nullable
    String bootstrapServers;

    @Option(
            names = "--schema-registry",
            paramLabel = "URL",
            order = 802,
            description = "The registry's address, as in http://127.0.0.1:8081.")
    @Nullable
    String schemaRegistry;

    @Option(
            names = "--client-config",
            paramLabel = "FILE",
            order = 803,
            description = "Kafka and registry client properties, for TLS, SASL and basic auth.")
    @Nullable
    Path clientConfig;

    /** The cluster that the user has named; null where the embedded one is meant. */
    public @Nullable ClientSettings named() {
        BadInputException.require(
                clientConfig != null || (bootstrapServers == null) == (schemaRegistry == null),
                "--bootstrap-servers and --schema-registry go together; give both, or neither for the embedded cluster");
        return bootstrapServers != null || clientConfig != null ? settings() : null;
    }

    /** The options that were given, by their names in Python, without any password. */
    public Map<String, String> shown() {
        Map<String, String> shown = new TreeMap<>();
        Optional.ofNullable(bootstrapServers).ifPresent(servers -> shown.put("bootstrap_servers", servers));
        Optional.ofNullable(schemaRegistry)
                .ifPresent(url -> shown.put("schema_registry", url.replaceAll("[^/,]*@", "USER:PASSWORD@")));
        Optional.ofNullable(clientConfig)
                .ifPresent(
                        file -> shown.put("client_config", file.toAbsolutePath().toString()));
        return shown;
    }

    private ClientSettings settings() {
        return ClientSettings.of(bootstrapServers, schemaRegistry, clientConfig);
    }

    /** To the cluster that is named, or else to the one that is running in the home. */
    public Cluster connect(Path home, StopSignal stop) {
        return Cluster.connect(
                Optional.ofNullable(named())
                        .or(() -> LocalCluster.runningIn(home))
                        .orElseThrow(() -> new BadSettingException(
                                "no cluster is running in " + home
                                        + "; start one there with 'satstream cluster', or name another home or your own cluster",
                                Setting.HOME,
                                Setting.BOOTSTRAP_SERVERS,
                                Setting.SCHEMA_REGISTRY)),
                stop);
    }
}
