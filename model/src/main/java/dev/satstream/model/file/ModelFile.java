package dev.satstream.model.file;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.satstream.core.io.AtomicFiles;
import dev.satstream.model.network.Model;
import dev.satstream.model.network.ModelSettings;
import java.nio.file.Path;
import org.apache.commons.io.IOUtils;
import org.apache.commons.io.function.Uncheck;

/** A model with its provenance, as one file. */
public record ModelFile(Model model, JsonNode provenance) {
    private static final String KIND = "model";

    public static ModelFile read(Path file) {
        return of(TensorFile.read(file, KIND));
    }

    /** The model that comes with satstream. */
    public static ModelFile pretrained() {
        return of(
                Uncheck.get(() -> IOUtils.resourceToByteArray("/dev/satstream/model/pretrained.safetensors")),
                "the pretrained model");
    }

    /** From the bytes of a file, which messages call by the given name. */
    public static ModelFile of(byte[] file, String name) {
        return of(TensorFile.of(file, name, KIND));
    }

    private static ModelFile of(TensorFile stored) {
        ModelSettings settings = TensorFile.JSON.convertValue(stored.document().path("model"), ModelSettings.class);
        return new ModelFile(
                Model.of(settings, stored.values()), stored.document().path("provenance"));
    }

    /** Names these weights: their step, and the start of their SHA-256. */
    public String version() {
        return provenance.path("step").asLong() + "-" + model.sha256().substring(0, 12);
    }

    public void write(Path file) {
        AtomicFiles.write(file, bytes());
    }

    public byte[] bytes() {
        ObjectNode document = TensorFile.JSON.createObjectNode();
        document.set("model", TensorFile.JSON.valueToTree(model.settings()));
        document.set("provenance", provenance);
        return new TensorFile(document, model.weights()).bytes(KIND, model.shapes());
    }
}
