package dev.satstream.vector;

import java.util.function.DoubleUnaryOperator;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorSpecies;

/** Operations on each element. The result may be written over an input. */
public final class Elementwise {
    private static final VectorSpecies<Float> FLOATS = Lanes.FLOATS;
    private static final int LANES = Lanes.COUNT;
    // Adding this rounds a float to a whole number, which then stands in its low bits.
    private static final float ROUND = 1.5f * (1 << 23);
    private static final float LOG2_E = 1.442695f;
    // ln 2 in two parts, so that subtracting a multiple of it loses no digits.
    private static final float LN2_HIGH = 355f / 512;
    private static final float LN2_LOW = (float) (Math.log(2) - LN2_HIGH);

    private Elementwise() {}

    /** out = a + scale b. */
    public static void addScaled(Matrix a, float scale, Matrix b, Matrix out) {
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
    public static void affine(Matrix x, float scale, float shift, Matrix out) {
        out.requireShapeOf(x);
        for (int i = 0, end = out.length(); i < end; i += LANES) {
            FloatVector.fromArray(FLOATS, x.data, x.start() + i)
                    .mul(scale)
                    .add(shift)
                    .intoArray(out.data, out.start() + i);
        }
    }

    /** out = a b. */
    public static void multiply(Matrix a, Matrix b, Matrix out) {
        out.requireShapeOf(a);
        out.requireShapeOf(b);
        for (int i = 0, end = out.length(); i < end; i += LANES) {
            FloatVector.fromArray(FLOATS, a.data, a.start() + i)
                    .mul(FloatVector.fromArray(FLOATS, b.data, b.start() + i))
                    .intoArray(out.data, out.start() + i);
        }
    }

    /** out += a b. */
    public static void addProduct(Matrix a, Matrix b, Matrix out) {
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
    public static void divide(Matrix a, Matrix b, Matrix out) {
        out.requireShapeOf(a);
        out.requireShapeOf(b);
        for (int i = 0, end = out.length(); i < end; i += LANES) {
            FloatVector.fromArray(FLOATS, a.data, a.start() + i)
                    .div(FloatVector.fromArray(FLOATS, b.data, b.start() + i))
                    .intoArray(out.data, out.start() + i);
        }
    }

    /** out = 0 where the gate is at most 0, and x elsewhere. With x as its own gate this is a ReLU that keeps NaN. */
    public static void gate(Matrix x, Matrix gate, Matrix out) {
        out.requireShapeOf(x);
        out.requireShapeOf(gate);
        FloatVector zero = FloatVector.zero(FLOATS);
        for (int i = 0, end = out.length(); i < end; i += LANES) {
            FloatVector.fromArray(FLOATS, x.data, x.start() + i)
                    .blend(
                            zero,
                            FloatVector.fromArray(FLOATS, gate.data, gate.start() + i)
                                    .compare(VectorOperators.LE, zero))
                    .intoArray(out.data, out.start() + i);
        }
    }

    /** out = 1 / (1 + x). */
    private static void reciprocalOfOnePlus(Matrix x, Matrix out) {
        out.requireShapeOf(x);
        FloatVector one = FloatVector.broadcast(FLOATS, 1);
        for (int i = 0, end = out.length(); i < end; i += LANES) {
            one.div(FloatVector.fromArray(FLOATS, x.data, x.start() + i).add(one))
                    .intoArray(out.data, out.start() + i);
        }
    }

    /** out *= c0 + c1 y + c2 y², which is the derivative of a sigmoid, tanh or exp in terms of its result y. */
    public static void multiplyByQuadratic(Matrix y, float c0, float c1, float c2, Matrix out) {
        out.requireShapeOf(y);
        for (int i = 0, end = out.length(); i < end; i += LANES) {
            FloatVector value = FloatVector.fromArray(FLOATS, y.data, y.start() + i);
            value.mul(c2)
                    .add(c1)
                    .mul(value)
                    .add(c0)
                    .mul(FloatVector.fromArray(FLOATS, out.data, out.start() + i))
                    .intoArray(out.data, out.start() + i);
        }
    }

    /** out = e^(scale x), as 2^n e^r with a small r and a Taylor polynomial. It saturates near the ends of the float range. */
    public static void exp(Matrix x, float scale, Matrix out) {
        out.requireShapeOf(x);
        for (int i = 0, end = out.length(); i < end; i += LANES) {
            FloatVector value = FloatVector.fromArray(FLOATS, x.data, x.start() + i)
                    .mul(scale)
                    .max(-80f)
                    .min(80f);
            FloatVector rounded = value.mul(LOG2_E).add(ROUND);
            FloatVector n = rounded.sub(ROUND);
            FloatVector r = value.sub(n.mul(LN2_HIGH)).sub(n.mul(LN2_LOW));
            FloatVector high =
                    r.mul(1f / 720).add(1f / 120).mul(r).add(1f / 24).mul(r).add(1f / 6);
            FloatVector power = rounded.reinterpretAsInts()
                    .add(127)
                    .lanewise(VectorOperators.LSHL, 23)
                    .reinterpretAsFloats();
            high.mul(r).add(0.5f).mul(r).add(1f).mul(r).add(1f).mul(power).intoArray(out.data, out.start() + i);
        }
    }

    /** out = 1 / (1 + e^(−scale x)). */
    public static void sigmoid(Matrix x, float scale, Matrix out) {
        exp(x, -scale, out);
        reciprocalOfOnePlus(out, out);
    }

    /** Any function, one element at a time, for those that are too rare to need vectors. */
    public static void map(Matrix x, DoubleUnaryOperator function, Matrix out) {
        out.requireShapeOf(x);
        for (int row = 0; row < out.length(); row += out.stride) {
            for (int column = 0; column < out.stride; column++) {
                out.data[out.offset + row + column] =
                        column < out.columns ? (float) function.applyAsDouble(x.data[x.offset + row + column]) : 0;
            }
        }
    }

    /** sum = a + b and difference = a − b, each with a ReLU if asked. */
    public static void sumAndDifference(Matrix a, Matrix b, boolean relu, Matrix sum, Matrix difference) {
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
