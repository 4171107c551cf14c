package dev.satstream.trainer.model;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** A model with the story of its training, as one file. */
public record ModelFile(Model model, JsonNode provenance) {
    private static final String KIND = "model";

    public static ModelFile read(Path file) {
        TensorFile stored = TensorFile.read(file, KIND);
        ModelSettings settings = TensorFile.JSON.convertValue(stored.document().path("model"), ModelSettings.class);
        return new ModelFile(
                Model.of(settings, stored.values()), stored.document().path("provenance"));
    }

    public void write(Path file) {
        Map<String, List<Long>> shapes = new LinkedHashMap<>();
        model.layout().weights().forEach(weight -> shapes.put(weight.name(), weight.shape()));
        ObjectNode document = TensorFile.JSON.createObjectNode();
        document.set("model", TensorFile.JSON.valueToTree(model.settings()));
        document.set("provenance", provenance);
        new TensorFile(document, model.weights()).write(file, KIND, shapes);
    }
}
