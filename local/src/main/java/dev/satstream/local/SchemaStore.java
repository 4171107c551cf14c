package dev.satstream.local;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.satstream.core.BadInputException;
import dev.satstream.core.io.AtomicFiles;
import dev.satstream.core.io.TextFiles;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.apache.avro.Schema;
import org.apache.avro.SchemaCompatibility;

/** The registry's subjects and schemas, kept in one JSON file. It enforces backward compatibility. Thread-safe. */
final class SchemaStore {
    private static final int VERSION = 1;
    private static final ObjectMapper JSON = new ObjectMapper();

    /** A refusal, with Confluent's status and error code. */
    static final class Refusal extends RuntimeException {
        private static final long serialVersionUID = 1L;
        final int code;

        Refusal(int code, String message) {
            super(message);
            this.code = code;
        }

        /** The first three digits of the code. */
        int status() {
            return code > 999 ? code / 100 : code;
        }
    }

    /** One version of a subject. */
    record Entry(String subject, int version, int id, String schema) {}

    /** A schema's id is its place in the list, from 1; a subject lists the ids of its versions. */
    private record Content(int version, List<String> schemas, Map<String, List<Integer>> subjects) {}

    private final Path file;
    private Content content = new Content(VERSION, List.of(), Map.of());

    SchemaStore(Path file) {
        this.file = file;
        if (Files.exists(file)) {
            try {
                content = JSON.readValue(TextFiles.read(file), Content.class);
            } catch (JsonProcessingException e) {
                throw new BadInputException(
                        file + ": the schema registry's data is damaged; restore it, or use another home folder", e);
            }
            BadInputException.require(
                    content.version() == VERSION,
                    file + ": has format version " + content.version() + ", but this release reads version " + VERSION);
        }
    }

    synchronized List<String> subjects() {
        return content.subjects().keySet().stream().sorted().toList();
    }

    synchronized List<Entry> versions(String subject) {
        List<Integer> ids = content.subjects().get(subject);
        if (ids == null) {
            throw new Refusal(40401, "Subject '" + subject + "' not found.");
        }
        return IntStream.range(0, ids.size())
                .mapToObj(i -> new Entry(subject, i + 1, ids.get(i), schema(ids.get(i))))
                .toList();
    }

    synchronized Entry version(String subject, String version) {
        List<Entry> versions = versions(subject);
        if (version.equals("latest") || version.equals("-1")) {
            return versions.get(versions.size() - 1);
        }
        if (!version.matches("[1-9]\\d{0,8}")) {
            throw new Refusal(42202, "A version is a positive number or 'latest'.");
        }
        if (Integer.parseInt(version) > versions.size()) {
            throw new Refusal(40402, "Version " + version + " not found.");
        }
        return versions.get(Integer.parseInt(version) - 1);
    }

    synchronized String schema(long id) {
        if (id < 1 || id > content.schemas().size()) {
            throw new Refusal(40403, "Schema " + id + " not found.");
        }
        return content.schemas().get((int) id - 1);
    }

    synchronized Entry lookUp(String subject, String text) {
        String schema = parse(text).toString();
        return versions(subject).stream()
                .filter(entry -> entry.schema().equals(schema))
                .findFirst()
                .orElseThrow(() -> new Refusal(40403, "Schema not found."));
    }

    /** Returns the id only once the file is safe, since records will carry it. */
    synchronized int register(String subject, String text) {
        String schema = parse(text).toString();
        List<String> schemas = new ArrayList<>(content.schemas());
        if (!schemas.contains(schema)) {
            schemas.add(schema);
        }
        int id = schemas.indexOf(schema) + 1;
        List<Integer> ids = new ArrayList<>(content.subjects().getOrDefault(subject, List.of()));
        if (ids.contains(id)) {
            return id;
        }
        List<String> conflicts = ids.isEmpty() ? List.of() : conflicts(version(subject, "latest"), text);
        if (!conflicts.isEmpty()) {
            throw new Refusal(
                    409,
                    "The schema is not backward compatible with the latest one of '" + subject + "': "
                            + String.join("; ", conflicts));
        }
        ids.add(id);
        Map<String, List<Integer>> subjects = new TreeMap<>(content.subjects());
        subjects.put(subject, ids);
        Content changed = new Content(VERSION, schemas, subjects);
        AtomicFiles.write(file, JSON.valueToTree(changed).toPrettyString());
        content = changed;
        return id;
    }

    /** Why a reader with the new schema could not read what was written with the old one. */
    static List<String> conflicts(Entry old, String text) {
        return SchemaCompatibility.checkReaderWriterCompatibility(parse(text), parse(old.schema()))
                .getResult()
                .getIncompatibilities()
                .stream()
                .map(conflict ->
                        conflict.getType() + " at " + conflict.getLocation() + " (" + conflict.getMessage() + ")")
                .toList();
    }

    private static Schema parse(String text) {
        try {
            return new Schema.Parser().parse(text);
        } catch (RuntimeException e) {
            throw new Refusal(42201, "Not an Avro schema: " + e.getMessage());
        }
    }
}
