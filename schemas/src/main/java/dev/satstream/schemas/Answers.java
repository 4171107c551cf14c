package dev.satstream.schemas;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.satstream.core.BadInputException;
import dev.satstream.schemas.avro.AnswerRecord;

/** An answer as JSON, the same from every route. */
public final class Answers {
    private Answers() {}

    /** Throws the answer's error, if it has one. */
    public static ObjectNode json(AnswerRecord answer) {
        BadInputException.require(answer.getError() == null, String.valueOf(answer.getError()));
        ObjectNode node = JsonNodeFactory.instance
                .objectNode()
                .put("run", answer.getRun())
                .put("model_version", answer.getModelVersion())
                .put("answer", answer.getAnswer())
                .put("sat_probability", answer.getSatProbability())
                .put("violated", answer.getViolated());
        answer.getAssignment().forEach(node.putArray("assignment")::add);
        answer.getWarnings().forEach(node.putArray("warnings")::add);
        if (answer.getTrueProbabilities() != null) {
            answer.getTrueProbabilities().forEach(node.putArray("true_probabilities")::add);
        }
        if (answer.getCoreProbabilities() != null) {
            answer.getCoreProbabilities().forEach(node.putArray("core_probabilities")::add);
        }
        return node;
    }
}
