package dev.satstream.engine.vector.kernel;

import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorSpecies;

/** Operations on each element. The result may be written over an input. */
final class Elementwise {
    private static final VectorSpecies<Float> FLOATS = Lanes.FLOATS;
    private static final int LANES = Lanes.COUNT;

    private Elementwise() {}

    /** out = a + scale b. */
    static void addScaled(Matrix a, float scale, Matrix b, Matrix out) {
        out.requireShapeOf(a);
        out.requireShapeOf(b);
        FloatVector factor = FloatVector.broadcast(FLOATS, scale);
        for (int i = 0, end = out.length(); i < end; i += LANES) {
            FloatVector.fromArray(FLOATS, b.data, b.start() + i)
                    .fma(factor, FloatVector.fromArray(FLOATS, a.data, a.start() + i))
                    .intoArray(out.data, out.start() + i);
        }
    }

    /** out = scale x + shift. */
    static void affine(Matrix x, float scale, float shift, Matrix out) {
        out.requireShapeOf(x);
        for (int i = 0, end = out.length(); i < end; i += LANES) {
            FloatVector.fromArray(FLOATS, x.data, x.start() + i)
                    .mul(scale)
                    .add(shift)
                    .intoArray(out.data, out.start() + i);
        }
    }

    /** out = a b. */
    static void multiply(Matrix a, Matrix b, Matrix out) {
        out.requireShapeOf(a);
        out.requireShapeOf(b);
        for (int i = 0, end = out.length(); i < end; i += LANES) {
            FloatVector.fromArray(FLOATS, a.data, a.start() + i)
                    .mul(FloatVector.fromArray(FLOATS, b.data, b.start() + i))
                    .intoArray(out.data, out.start() + i);
        }
    }

    /** out += a b. */
    static void addProduct(Matrix a, Matrix b, Matrix out) {
        out.requireShapeOf(a);
        out.requireShapeOf(b);
        for (int i = 0, end = out.length(); i < end; i += LANES) {
            FloatVector.fromArray(FLOATS, a.data, a.start() + i)
                    .fma(
                            FloatVector.fromArray(FLOATS, b.data, b.start() + i),
                            FloatVector.fromArray(FLOATS, out.data, out.start() + i))
                    .intoArray(out.data, out.start() + i);
        }
    }

    /** out = a / b. */
    static void divide(Matrix a, Matrix b, Matrix out) {
        out.requireShapeOf(a);
        out.requireShapeOf(b);
        for (int i = 0, end = out.length(); i < end; i += LANES) {
            FloatVector.fromArray(FLOATS, a.data, a.start() + i)
                    .div(FloatVector.fromArray(FLOATS, b.data, b.start() + i))
                    .intoArray(out.data, out.start() + i);
        }
    }

    /** sum = a + b and difference = a − b, each with a ReLU if asked. */
    static void sumAndDifference(Matrix a, Matrix b, boolean relu, Matrix sum, Matrix difference) {
        a.requireShapeOf(b);
        a.requireShapeOf(sum);
        a.requireShapeOf(difference);
        FloatVector zero = FloatVector.zero(FLOATS);
        FloatVector floor = FloatVector.broadcast(FLOATS, relu ? 0 : Float.NaN);
        for (int i = 0, end = a.length(); i < end; i += LANES) {
            FloatVector first = FloatVector.fromArray(FLOATS, a.data, a.start() + i);
            FloatVector second = FloatVector.fromArray(FLOATS, b.data, b.start() + i);
            FloatVector plus = first.add(second);
            FloatVector minus = first.sub(second);
            // Nothing is less than NaN.
            plus.blend(zero, plus.lt(floor)).intoArray(sum.data, sum.start() + i);
            minus.blend(zero, minus.lt(floor)).intoArray(difference.data, difference.start() + i);
        }
    }
}
