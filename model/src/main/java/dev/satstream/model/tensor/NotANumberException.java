package dev.satstream.model.tensor;

import dev.satstream.core.ServiceException;

/** A model's output is NaN or infinite, so it has no answer. */
public final class NotANumberException extends ServiceException {
    private static final long serialVersionUID = 1L;

    public NotANumberException() {
        super(
                "the model's output is not a number (NaN); its training has diverged, so use an earlier model or train again with a lower learning rate");
    }

    /** Returns the logits if all of them are finite. */
    public static float[] check(float[] logits) {
        for (float logit : logits) {
            if (!Float.isFinite(logit)) {
                throw new NotANumberException();
            }
        }
        return logits;
    }
}
