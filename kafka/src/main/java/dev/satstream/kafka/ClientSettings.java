package dev.satstream.kafka;

import dev.satstream.core.BadInputException;
import dev.satstream.core.BadSettingException;
import dev.satstream.core.ServiceException;
import dev.satstream.core.Setting;
import dev.satstream.core.StopSignal;
import dev.satstream.core.io.TextFiles;
import dev.satstream.core.io.UserPaths;
import dev.satstream.schemas.registry.RegistryClient;
import dev.satstream.schemas.registry.RegistrySettings;
import java.io.IOException;
import java.io.StringReader;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Properties;
import java.util.stream.Stream;
import javax.net.ssl.SSLContext;
import org.apache.kafka.clients.CommonClientConfigs;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.config.ConfigDef;
import org.apache.kafka.common.security.ssl.DefaultSslEngineFactory;
import org.jspecify.annotations.Nullable;

/** How to reach Kafka and the registry. The user's properties pass through; it has no {@code toString}, as they hold secrets. */
public final class ClientSettings {
    /** Properties that begin so are settings of new topics. */
    static final String TOPIC_PREFIX = Topics.PREFIX + "topic.";

    private final Map<String, String> properties;

    private ClientSettings(Map<String, String> properties) {
        this.properties = Map.copyOf(properties);
        BadSettingException.require(
                !topicOverrides().containsKey("cleanup.policy"),
                TOPIC_PREFIX + "cleanup.policy cannot be set, since each topic needs its own",
                Setting.CLIENT_CONFIG);
        BadSettingException.require(
                topicOverrides().getOrDefault(TopicSetup.REPLICATION, "1").matches("[1-9]\\d?"),
                TOPIC_PREFIX + TopicSetup.REPLICATION + " must be a number from 1 to 99",
                Setting.CLIENT_CONFIG);
    }

    public static ClientSettings of(String bootstrapServers, String schemaRegistry) {
        return of(bootstrapServers, schemaRegistry, null);
    }

    /** An address that is given wins over the file's. None is ever guessed, since another's cluster may answer there. */
    public static ClientSettings of(
            @Nullable String bootstrapServers, @Nullable String schemaRegistry, @Nullable Path clientConfig) {
        Map<String, String> properties = clientConfig == null ? new HashMap<>() : load(clientConfig);
        properties.compute(
                CommonClientConfigs.BOOTSTRAP_SERVERS_CONFIG,
                (key, inFile) -> named(bootstrapServers, inFile, key, Setting.BOOTSTRAP_SERVERS));
        properties.compute(
                RegistrySettings.URL, (key, inFile) -> named(schemaRegistry, inFile, key, Setting.SCHEMA_REGISTRY));
        return new ClientSettings(properties);
    }

    private static String named(@Nullable String given, @Nullable String inFile, String key, Setting setting) {
        return Stream.of(given, inFile)
                .filter(Objects::nonNull)
                .findFirst()
                .orElseThrow(() -> new BadSettingException(
                        "a cluster needs the addresses of both Kafka and its registry, and '" + key + "' is missing",
                        setting,
                        Setting.CLIENT_CONFIG));
    }

    private static Map<String, String> load(Path file) {
        Properties loaded = new Properties();
        String text = TextFiles.read(file);
        try {
            loaded.load(new StringReader(text));
        } catch (IOException | IllegalArgumentException e) {
            throw new BadInputException(file + ": not a properties file: " + e.getMessage(), e);
        }
        Map<String, String> properties = new HashMap<>();
        loaded.stringPropertyNames()
                .forEach(key -> properties.put(key, loaded.getProperty(key).strip()));
        properties.replaceAll((key, value) -> key.endsWith(".location") && value.startsWith("~")
                ? UserPaths.of(value).toString()
                : value);
        return properties;
    }

    public String bootstrapServers() {
        return properties.getOrDefault(CommonClientConfigs.BOOTSTRAP_SERVERS_CONFIG, "");
    }

    /** A client whose calls wait through an outage until the signal is given. */
    public RegistryClient registry(StopSignal stop) {
        return new RegistryClient(new RegistrySettings(properties), registryTls(), stop);
    }

    /** Kafka's own loader reads {@code schema.registry.ssl.*}, so every store type that it knows works here too. */
    private SSLContext registryTls() {
        Map<String, String> ssl = new HashMap<>();
        properties.forEach((key, value) -> {
            if (key.startsWith(RegistrySettings.PREFIX + "ssl.")) {
                ssl.put(key.substring(RegistrySettings.PREFIX.length()), value);
            }
        });
        try (DefaultSslEngineFactory factory = new DefaultSslEngineFactory()) {
            factory.configure(new ConfigDef().withClientSslSupport().parse(ssl));
            return factory.sslContext();
        } catch (KafkaException e) {
            throw new BadInputException("bad schema.registry.ssl settings: " + ServiceException.rootMessage(e), e);
        }
    }

    /** A copy. An empty value leaves that setting to the cluster. */
    Map<String, String> topicOverrides() {
        Map<String, String> overrides = new HashMap<>();
        properties.forEach((key, value) -> {
            if (key.startsWith(TOPIC_PREFIX)) {
                overrides.put(key.substring(TOPIC_PREFIX.length()), value);
            }
        });
        return overrides;
    }

    CustomSerde customSerde() {
        return new CustomSerde(properties);
    }

    /** Kafka's properties: our defaults, then the user's, then those that the guarantees depend on. */
    public Map<String, Object> kafka(Map<String, Object> defaults, Map<String, Object> fixed) {
        Map<String, Object> merged = new HashMap<>(defaults);
        // Otherwise clients push their metrics to any broker that asks.
        merged.put(CommonClientConfigs.ENABLE_METRICS_PUSH_CONFIG, false);
        properties.forEach((key, value) -> {
            if (!RegistrySettings.owns(key)
                    && !CustomSerde.owns(key)
                    && !key.startsWith(TOPIC_PREFIX)
                    && !key.equals("group.id")) {
                merged.put(key, value);
            }
        });
        merged.putAll(fixed);
        return merged;
    }
}
