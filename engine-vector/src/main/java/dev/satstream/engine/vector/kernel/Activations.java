package dev.satstream.engine.vector.kernel;

import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.IntVector;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorSpecies;

/** Functions y = f(x) on each element. A result may be written over its input. */
final class Activations {
    private static final VectorSpecies<Float> FLOATS = Lanes.FLOATS;
    private static final int LANES = Lanes.COUNT;
    // Adding this rounds a float to a whole number, which then stands in its low bits.
    private static final float ROUND = 1.5f * (1 << 23);
    private static final float LOG2_E = 1.442695f;
    // ln 2 in two parts, so that subtracting a multiple of it loses no digits.
    private static final float LN2_HIGH = 355f / 512;
    private static final float LN2_LOW = (float) (Math.log(2) - LN2_HIGH);

    private static final float LN2 = (float) Math.log(2);
    private static final int ROUND_BITS = Float.floatToIntBits(ROUND);
    private static final int SQRT_HALF_BITS = Float.floatToIntBits((float) Math.sqrt(0.5));
    // Above this, softplus(x) equals x in floats.
    private static final float SOFTPLUS_LINEAR = 20;

    private static final float NEGLIGIBLE = 1e-15f;

    private Activations() {}

    /**
     * Sets the tiniest elements of a gradient to 0. Those of a confident model would become subnormal further back, and many
     * processors are slow on such numbers. The JVM cannot have the processor flush them.
     */
    static void flush(Matrix dy) {
        FloatVector zero = FloatVector.zero(FLOATS);
        for (int i = 0, end = dy.length(); i < end; i += LANES) {
            FloatVector value = FloatVector.fromArray(FLOATS, dy.data, dy.start() + i);
            value.blend(zero, value.abs().lt(NEGLIGIBLE)).intoArray(dy.data, dy.start() + i);
        }
    }

    static void sqrt(Matrix x, Matrix y) {
        y.requireShapeOf(x);
        for (int i = 0, end = y.length(); i < end; i += LANES) {
            FloatVector.fromArray(FLOATS, x.data, x.start() + i).sqrt().intoArray(y.data, y.start() + i);
        }
    }

    /** y = 1 where x > 0, and else 0. */
    static void step(Matrix x, Matrix y) {
        y.requireShapeOf(x);
        FloatVector zero = FloatVector.zero(FLOATS);
        for (int i = 0, end = y.length(); i < end; i += LANES) {
            zero.blend(1f, zero.lt(FloatVector.fromArray(FLOATS, x.data, x.start() + i)))
                    .intoArray(y.data, y.start() + i);
        }
    }

    /** out = 0 where the gate is at most 0, and else x. */
    static void keepWherePositive(Matrix gate, Matrix x, Matrix out) {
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

    /** y = 1 / (1 + e^(−scale x)). */
    static void sigmoid(Matrix x, float scale, Matrix y) {
        exp(x, -scale, y);
        FloatVector one = FloatVector.broadcast(FLOATS, 1);
        for (int i = 0, end = y.length(); i < end; i += LANES) {
            one.div(FloatVector.fromArray(FLOATS, y.data, y.start() + i).add(one))
                    .intoArray(y.data, y.start() + i);
        }
    }

    /** y = 2 sigmoid(2 x) − 1. */
    static void tanh(Matrix x, Matrix y) {
        sigmoid(x, 2, y);
        Elementwise.affine(y, 2, -1, y);
    }

    /**
     * y = ln x for a positive x, as n ln 2 + ln m with m near 1, and the series of 2 artanh((m − 1) / (m + 1)). NaN and infinity give
     * NaN.
     */
    static void log(Matrix x, Matrix y) {
        y.requireShapeOf(x);
        for (int i = 0, end = y.length(); i < end; i += LANES) {
            FloatVector value = FloatVector.fromArray(FLOATS, x.data, x.start() + i);
            IntVector bits = value.reinterpretAsInts();
            IntVector exponent = bits.sub(SQRT_HALF_BITS).lanewise(VectorOperators.ASHR, 23);
            FloatVector m =
                    bits.sub(exponent.lanewise(VectorOperators.LSHL, 23)).reinterpretAsFloats();
            FloatVector n = exponent.add(ROUND_BITS).reinterpretAsFloats().sub(ROUND);
            FloatVector s = m.sub(1f).div(m.add(1f));
            FloatVector square = s.mul(s);
            FloatVector series = square.mul(2f / 9)
                    .add(2f / 7)
                    .mul(square)
                    .add(2f / 5)
                    .mul(square)
                    .add(2f / 3);
            series.mul(square)
                    .add(2f)
                    .mul(s)
                    .add(n.mul(LN2))
                    .add(value.sub(value))
                    .intoArray(y.data, y.start() + i);
        }
    }

    /** y = ln(1 + e^x), which may not be written over x. Where e^x saturates, y is x. */
    static void softplus(Matrix x, Matrix y) {
        exp(x, 1, y);
        Elementwise.affine(y, 1, 1, y);
        log(y, y);
        for (int i = 0, end = y.length(); i < end; i += LANES) {
            FloatVector value = FloatVector.fromArray(FLOATS, x.data, x.start() + i);
            FloatVector.fromArray(FLOATS, y.data, y.start() + i)
                    .blend(value, value.compare(VectorOperators.GT, SOFTPLUS_LINEAR))
                    .intoArray(y.data, y.start() + i);
        }
    }

    /** y = e^(scale x), as 2^n e^r with a small r and a Taylor polynomial. It saturates near the ends of the float range. */
    static void exp(Matrix x, float scale, Matrix y) {
        y.requireShapeOf(x);
        for (int i = 0, end = y.length(); i < end; i += LANES) {
            FloatVector scaled =
                    FloatVector.fromArray(FLOATS, x.data, x.start() + i).mul(scale);
            // Java's min and max take several instructions each, for the sake of NaN and −0.
            FloatVector value = scaled.blend(-80f, scaled.lt(-80f)).blend(80f, scaled.compare(VectorOperators.GT, 80f));
            FloatVector rounded = value.mul(LOG2_E).add(ROUND);
            FloatVector n = rounded.sub(ROUND);
            FloatVector r = value.sub(n.mul(LN2_HIGH)).sub(n.mul(LN2_LOW));
            FloatVector high =
                    r.mul(1f / 720).add(1f / 120).mul(r).add(1f / 24).mul(r).add(1f / 6);
            FloatVector power = rounded.reinterpretAsInts()
                    .add(127)
                    .lanewise(VectorOperators.LSHL, 23)
                    .reinterpretAsFloats();
            high.mul(r).add(0.5f).mul(r).add(1f).mul(r).add(1f).mul(power).intoArray(y.data, y.start() + i);
        }
    }
}
