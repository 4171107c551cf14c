package dev.satstream.local;

import dev.satstream.core.BadInputException;
import dev.satstream.core.BadSettingException;
import dev.satstream.core.Ports;
import dev.satstream.core.Setting;
import dev.satstream.core.StopSignal;
import dev.satstream.core.io.AtomicFiles;
import dev.satstream.core.io.FolderLock;
import dev.satstream.core.io.TextFiles;
import dev.satstream.kafka.ClientSettings;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import java.util.Properties;
import java.util.function.Consumer;
import java.util.regex.Pattern;

/** A broker and a registry that keep their data under a home folder, which only one of them may use at a time. */
public final class LocalCluster implements AutoCloseable {
    private static final String ADDRESSES = "client.properties";
    private static final Pattern PORT = Pattern.compile(":(\\d{1,5})\\b");

    private final Path folder;
    private final FolderLock lock;
    private final EmbeddedRegistry registry;
    private final EmbeddedBroker broker;
    private final String bootstrapServers;

    /** Starts both; port 0 takes a free one. */
    public LocalCluster(Path home, int kafkaPort, int registryPort) {
        this(home, kafkaPort, registryPort, config -> {});
    }

    /** As above, with a say in the broker's configuration, such as a further listener. */
    public LocalCluster(Path home, int kafkaPort, int registryPort, Consumer<Properties> adjust) {
        folder = folderOf(home);
        // First of all: Kafka takes its own lock too late, and a second broker would wedge the first.
        lock = FolderLock.tryAcquire(folder).or(() -> lockAfterPause(folder)).orElseThrow(() -> inUse(home));
        try {
            registry = new EmbeddedRegistry(
                    folder.resolve("schemas.json"), Ports.requireFree(registryPort, Setting.REGISTRY_PORT));
            try {
                int port = Ports.requireFree(kafkaPort, Setting.KAFKA_PORT);
                bootstrapServers = Ports.LOOPBACK + ":" + port;
                AtomicFiles.write(
                        folder.resolve(ADDRESSES),
                        "bootstrap.servers=" + bootstrapServers + "\nschema.registry.url=" + registryUrl() + "\n");
                broker = new EmbeddedBroker(folder.resolve("kafka"), port, adjust);
            } catch (RuntimeException e) {
                registry.close();
                throw e;
            }
        } catch (RuntimeException e) {
            lock.close();
            throw e;
        }
    }

    /** A command that only asks whether this cluster is running holds the lock for a moment. */
    private static Optional<FolderLock> lockAfterPause(Path folder) {
        new StopSignal().sleep(Duration.ofMillis(200));
        return FolderLock.tryAcquire(folder);
    }

    /** Starts on the ports that this home had last, if they are free, so that clients which outlived it find it again. */
    public static LocalCluster atLastAddresses(Path home) {
        Path file = folderOf(home).resolve(ADDRESSES);
        int[] ports = PORT.matcher(Files.exists(file) ? TextFiles.read(file) : "")
                .results()
                .mapToInt(found -> Integer.parseInt(found.group(1)))
                .filter(Ports::isFree)
                .toArray();
        return ports.length == 2 ? new LocalCluster(home, ports[0], ports[1]) : new LocalCluster(home, 0, 0);
    }

    private static Path folderOf(Path home) {
        return home.resolve("cluster");
    }

    private static BadInputException inUse(Path home) {
        return new BadSettingException(
                "the home " + home + " is in use by another satstream process; stop it or choose another folder",
                Setting.HOME);
    }

    /** Whether a cluster has ever run in this home. */
    public static boolean existsIn(Path home) {
        return Files.isDirectory(folderOf(home).resolve("kafka"));
    }

    /** How to reach the cluster that another process is running in this home, if one is. */
    public static Optional<ClientSettings> runningIn(Path home) {
        if (!existsIn(home)) {
            return Optional.empty();
        }
        Optional<FolderLock> free = FolderLock.tryAcquire(folderOf(home));
        free.ifPresent(FolderLock::close);
        return free.isPresent()
                ? Optional.empty()
                : Optional.of(ClientSettings.of(null, null, folderOf(home).resolve(ADDRESSES)));
    }

    public String bootstrapServers() {
        return bootstrapServers;
    }

    public String registryUrl() {
        return registry.url();
    }

    public ClientSettings settings() {
        return ClientSettings.of(bootstrapServers, registryUrl());
    }

    @Override
    public void close() {
        broker.close();
        registry.close();
        lock.close();
    }
}
