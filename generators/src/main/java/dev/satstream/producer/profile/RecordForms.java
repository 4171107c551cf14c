package dev.satstream.producer.profile;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.MapperFeature;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.PropertyNamingStrategy;
import com.fasterxml.jackson.databind.cfg.MapperConfig;
import com.fasterxml.jackson.databind.introspect.AnnotatedMethod;
import com.fasterxml.jackson.databind.introspect.AnnotatedParameter;
import com.fasterxml.jackson.databind.json.JsonMapper;
import dev.satstream.core.BadInputException;
import java.lang.reflect.RecordComponent;
import java.util.Map;
import java.util.stream.Stream;

/** The stored forms of some records. The names of their fields stand here, so renaming a component leaves the format alone. */
public final class RecordForms {
    private final ObjectMapper json;

    /** For each record, the stored names of its components in their order, with spaces between them. */
    public RecordForms(Map<Class<?>, String> names) {
        json = JsonMapper.builder()
                .propertyNamingStrategy(new PropertyNamingStrategy() {
                    @Override
                    public String nameForGetterMethod(MapperConfig<?> config, AnnotatedMethod getter, String name) {
                        return stored(names, getter.getDeclaringClass(), name);
                    }

                    @Override
                    public String nameForConstructorParameter(
                            MapperConfig<?> config, AnnotatedParameter parameter, String name) {
                        return stored(names, parameter.getDeclaringClass(), name);
                    }
                })
                .disable(MapperFeature.AUTO_DETECT_IS_GETTERS)
                .enable(
                        DeserializationFeature.FAIL_ON_MISSING_CREATOR_PROPERTIES,
                        DeserializationFeature.FAIL_ON_NULL_CREATOR_PROPERTIES,
                        DeserializationFeature.FAIL_ON_NULL_FOR_PRIMITIVES)
                .disable(DeserializationFeature.ACCEPT_FLOAT_AS_INT)
                .build();
    }

    private static String stored(Map<Class<?>, String> names, Class<?> type, String component) {
        if (!type.isRecord()) {
            return component;
        }
        int place = Stream.of(type.getRecordComponents())
                .map(RecordComponent::getName)
                .toList()
                .indexOf(component);
        return requireNonNull(names.get(type)).split(" ", -1)[place];
    }

    /** On one line. */
    public JsonNode write(Object value) {
        return JsonFields.oneLine(json.valueToTree(value));
    }

    public <T> T read(JsonNode node, Class<T> type, String what) {
        BadInputException.require(!node.isMissingNode(), what + " is missing");
        BadInputException.require(!node.toString().contains("null"), what + " has a null");
        try {
            return json.treeToValue(node, type);
        } catch (JsonProcessingException e) {
            throw new BadInputException(what + " lacks a field, or has one of the wrong kind", e);
        }
    }
}
