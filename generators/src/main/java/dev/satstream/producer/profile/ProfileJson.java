package dev.satstream.producer.profile;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.util.DefaultIndenter;
import com.fasterxml.jackson.core.util.DefaultPrettyPrinter;
import com.fasterxml.jackson.core.util.Separators;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.ObjectWriter;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.satstream.core.BadInputException;
import dev.satstream.core.FormulaSet;
import dev.satstream.generators.family.Family;
import java.util.ArrayList;
import java.util.List;
import org.apache.commons.io.function.Uncheck;

/** The profile's file format. The shapes are at the top level, and any other generator's part is under {@code structure}. */
final class ProfileJson {
    private static final String FORMAT = "satstream-profile";
    private static final String STRUCTURE = "structure";
    private static final String PREFERS_SOLVER = "prefers_solver";
    private static final int VERSION = 3;
    // Of the stored form of a part. A generator whose formulas change goes on reading the same one.
    private static final int PART_REVISION = 1;
    private static final ObjectMapper JSON = new ObjectMapper()
            .enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
            .enable(DeserializationFeature.FAIL_ON_READING_DUP_TREE_KEY);
    private static final DefaultIndenter LINES = new DefaultIndenter("  ", "\n");
    private static final ObjectWriter PRETTY = JSON.writer(new DefaultPrettyPrinter(Separators.createDefaultInstance()
                    .withObjectFieldValueSpacing(Separators.Spacing.AFTER)
                    .withArrayEmptySeparator(""))
            .withObjectIndenter(LINES)
            .withArrayIndenter(LINES));

    private ProfileJson() {}

    static String format(Profile profile) {
        List<ProfilePart> parts = profile.parts();
        boolean hasStructure = !profile.first().generator().equals(GeneratorChoice.FALLBACK.name());
        // The lowest version that can hold it: 1 has shapes alone, and 2 always has them beside the structure.
        ObjectNode root = JSON.createObjectNode()
                .put("format", FORMAT)
                .put("version", parts.size() > 1 ? 2 : hasStructure ? VERSION : 1)
                .put("sat_share", profile.satShare());
        if (!profile.warning().isEmpty()) {
            root.put("warning", profile.warning());
        }
        for (ProfilePart part : parts) {
            ObjectNode json = part.generator().equals(GeneratorChoice.FALLBACK.name())
                    ? root
                    : root.putObject(STRUCTURE)
                            .put("generator", part.generator())
                            .put("revision", PART_REVISION)
                            .put("reason", part.reason());
            generator(part.generator(), PART_REVISION).write(part, json);
            if (part.prefersSolver()) {
                json.put(PREFERS_SOLVER, true);
            }
        }
        if (!profile.heldOut().isEmpty()) {
            root.put("held_out", profile.heldOut().encode());
        }
        return Uncheck.get(() -> PRETTY.writeValueAsString(root)) + "\n";
    }

    static Profile parse(String text, String name) {
        try {
            JsonNode root = JSON.readTree(text);
            BadInputException.require(
                    root.path("format").asText().equals(FORMAT),
                    "not a satstream profile; make one with 'satstream profile'");
            int version = JsonFields.integer(root.path("version"), "version");
            BadInputException.require(
                    version >= 1 && version <= VERSION,
                    "the profile has version " + version + ", but this release reads up to version " + VERSION);
            List<ProfilePart> parts = new ArrayList<>();
            JsonNode structure = root.path(STRUCTURE);
            if (!structure.isMissingNode()) {
                Generator generator = generator(
                        structure.path("generator").asText(),
                        JsonFields.integer(structure.path("revision"), "revision"));
                parts.add(
                        part(generator.read(structure), structure.path("reason").asText(), structure));
            }
            if (version < VERSION || parts.isEmpty()) {
                Generator shapes = generator(
                        GeneratorChoice.FALLBACK.name(),
                        root.path("shapes_revision").asInt(1));
                parts.add(part(shapes.read(root), Generator.Fallback.REASON, root));
            }
            return new Profile(
                    JsonFields.number(root.path("sat_share"), "sat_share"),
                    parts,
                    heldOut(root.path("held_out").asText()),
                    root.path("warning").asText());
        } catch (JsonProcessingException e) {
            throw new BadInputException(
                    name + (e.getLocation() == null ? "" : ":" + e.getLocation().getLineNr())
                            + ": not a profile, since it is not valid JSON: "
                            + e.getOriginalMessage().lines().findFirst().orElse(""),
                    e);
        } catch (BadInputException e) {
            throw new BadInputException(name + ": " + e.getMessage(), e);
        }
    }

    private static ProfilePart part(Family family, String reason, JsonNode json) {
        return new ProfilePart(family, reason, json.path(PREFERS_SOLVER).asBoolean(), false);
    }

    private static FormulaSet heldOut(String text) {
        try {
            return FormulaSet.decode(text);
        } catch (IllegalArgumentException e) {
            throw new BadInputException("held_out is not Base64", e);
        }
    }

    private static Generator generator(String name, int revision) {
        return GeneratorChoice.named(name)
                .filter(known -> revision == PART_REVISION)
                .orElseThrow(() -> new BadInputException("the profile needs revision " + revision + " of the '" + name
                        + "' generator, which this release does not have; upgrade satstream"));
    }
}
