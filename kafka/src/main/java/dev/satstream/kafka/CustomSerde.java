package dev.satstream.kafka;

import dev.satstream.core.BadInputException;
import java.util.HashMap;
import java.util.Map;
import org.apache.kafka.common.serialization.Deserializer;
import org.apache.kafka.common.serialization.Serializer;
import org.jspecify.annotations.Nullable;

/** A serializer and a deserializer from the user's class path, such as Confluent's, chosen by the standard settings. */
final class CustomSerde {
    private static final String SERIALIZER = "value.serializer";
    private static final String DESERIALIZER = "value.deserializer";

    final @Nullable Serializer<Object> serializer;
    final @Nullable Deserializer<Object> deserializer;

    /** They get all of the client properties, as Kafka's own clients would give them. */
    @SuppressWarnings("unchecked") // Kafka's settings carry no type arguments.
    CustomSerde(Map<String, String> properties) {
        Map<String, Object> config = new HashMap<>(properties);
        config.put("specific.avro.reader", "true");
        // Otherwise Confluent's serializer registers the generated class's schema, which has Java-only additions.
        config.putIfAbsent("avro.remove.java.properties", "true");
        serializer = load(properties.get(SERIALIZER), SERIALIZER, Serializer.class);
        deserializer = load(properties.get(DESERIALIZER), DESERIALIZER, Deserializer.class);
        if (serializer != null) {
            serializer.configure(config, false);
        }
        if (deserializer != null) {
            deserializer.configure(config, false);
        }
    }

    /** Whether a client property is one of the two that choose these. */
    static boolean owns(String key) {
        return key.equals(SERIALIZER) || key.equals(DESERIALIZER);
    }

    private static <T> @Nullable T load(@Nullable String name, String setting, Class<T> type) {
        // A properties file that other programs share often names Kafka's own classes, which cannot write Avro.
        if (name == null || name.startsWith(Serializer.class.getPackageName() + ".")) {
            return null;
        }
        try {
            return Class.forName(name).asSubclass(type).getConstructor().newInstance();
        } catch (ReflectiveOperationException | ClassCastException e) {
            throw new BadInputException(
                    setting + " names " + name + ", which is no " + type.getSimpleName()
                            + " on the class path; add its jars to SATSTREAM_CLASSPATH, or remove the setting",
                    e);
        }
    }
}
