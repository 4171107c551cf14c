package dev.satstream.engine.vector.kernel;

import static dev.satstream.engine.vector.kernel.Matrix.INDEX_MASK;

import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorSpecies;

/**
 * The inner loops of a matrix product. Each keeps a tile of the result in registers, with enough sums to hide the latency of a
 * fused multiply-add and few enough for AVX2's 16 registers. A tile that reaches past the last row computes that row again.
 *
 * <p>Each row has an index of its own into A, which saves an instruction for each load. The bounds checks of those loads also
 * keep the compiler from making all of them first, for which there are too few registers.
 */
final class Tiles {
    private static final VectorSpecies<Float> FLOATS = Lanes.FLOATS;
    private static final int LANES = Lanes.COUNT;

    private Tiles() {}

    /** 4 rows by 3 vectors. */
    static void tile4x3(Product p, int column, int firstRow, int endRow) {
        float[] a = p.a;
        float[] b = p.b.data;
        float[] c = p.c.data;
        float[] start = p.start.data;
        int startStep = p.start.rowStep();
        int aStep = p.aDepthStep;
        int bStep = p.b.stride;
        int depth = p.depth;
        int last = endRow - 1;
        for (int r0 = firstRow; r0 < endRow; r0 += 4) {
            int r1 = Math.min(r0 + 1, last);
            int r2 = Math.min(r0 + 2, last);
            int r3 = Math.min(r0 + 3, last);
            int at = (p.start.offset + column + r0 * startStep) & INDEX_MASK;
            FloatVector c00 = FloatVector.fromArray(FLOATS, start, at);
            FloatVector c01 = FloatVector.fromArray(FLOATS, start, at + LANES);
            FloatVector c02 = FloatVector.fromArray(FLOATS, start, at + 2 * LANES);
            at = (p.start.offset + column + r1 * startStep) & INDEX_MASK;
            FloatVector c10 = FloatVector.fromArray(FLOATS, start, at);
            FloatVector c11 = FloatVector.fromArray(FLOATS, start, at + LANES);
            FloatVector c12 = FloatVector.fromArray(FLOATS, start, at + 2 * LANES);
            at = (p.start.offset + column + r2 * startStep) & INDEX_MASK;
            FloatVector c20 = FloatVector.fromArray(FLOATS, start, at);
            FloatVector c21 = FloatVector.fromArray(FLOATS, start, at + LANES);
            FloatVector c22 = FloatVector.fromArray(FLOATS, start, at + 2 * LANES);
            at = (p.start.offset + column + r3 * startStep) & INDEX_MASK;
            FloatVector c30 = FloatVector.fromArray(FLOATS, start, at);
            FloatVector c31 = FloatVector.fromArray(FLOATS, start, at + LANES);
            FloatVector c32 = FloatVector.fromArray(FLOATS, start, at + 2 * LANES);
            at = (p.b.offset + p.bColumn + column) & INDEX_MASK;
            int a0 = p.aOffset + r0 * p.aRowStep;
            int a1 = p.aOffset + r1 * p.aRowStep;
            int a2 = p.aOffset + r2 * p.aRowStep;
            int a3 = p.aOffset + r3 * p.aRowStep;
            for (int k = depth; k > 0; k--) {
                FloatVector b0 = FloatVector.fromArray(FLOATS, b, at);
                FloatVector b1 = FloatVector.fromArray(FLOATS, b, at + LANES);
                FloatVector b2 = FloatVector.fromArray(FLOATS, b, at + 2 * LANES);
                FloatVector x = FloatVector.broadcast(FLOATS, a[a0]);
                c00 = b0.fma(x, c00);
                c01 = b1.fma(x, c01);
                c02 = b2.fma(x, c02);
                x = FloatVector.broadcast(FLOATS, a[a1]);
                c10 = b0.fma(x, c10);
                c11 = b1.fma(x, c11);
                c12 = b2.fma(x, c12);
                x = FloatVector.broadcast(FLOATS, a[a2]);
                c20 = b0.fma(x, c20);
                c21 = b1.fma(x, c21);
                c22 = b2.fma(x, c22);
                x = FloatVector.broadcast(FLOATS, a[a3]);
                c30 = b0.fma(x, c30);
                c31 = b1.fma(x, c31);
                c32 = b2.fma(x, c32);
                a0 += aStep;
                a1 += aStep;
                a2 += aStep;
                a3 += aStep;
                at = (at + bStep) & INDEX_MASK;
            }
            at = (p.c.offset + column + r3 * p.c.stride) & INDEX_MASK;
            c30.intoArray(c, at);
            c31.intoArray(c, at + LANES);
            c32.intoArray(c, at + 2 * LANES);
            at = (p.c.offset + column + r2 * p.c.stride) & INDEX_MASK;
            c20.intoArray(c, at);
            c21.intoArray(c, at + LANES);
            c22.intoArray(c, at + 2 * LANES);
            at = (p.c.offset + column + r1 * p.c.stride) & INDEX_MASK;
            c10.intoArray(c, at);
            c11.intoArray(c, at + LANES);
            c12.intoArray(c, at + 2 * LANES);
            at = (p.c.offset + column + r0 * p.c.stride) & INDEX_MASK;
            c00.intoArray(c, at);
            c01.intoArray(c, at + LANES);
            c02.intoArray(c, at + 2 * LANES);
        }
    }

    /** 2 rows by 4 vectors. */
    static void tile2x4(Product p, int column, int firstRow, int endRow) {
        float[] a = p.a;
        float[] b = p.b.data;
        float[] c = p.c.data;
        float[] start = p.start.data;
        int startStep = p.start.rowStep();
        int aStep = p.aDepthStep;
        int bStep = p.b.stride;
        int depth = p.depth;
        int last = endRow - 1;
        for (int r0 = firstRow; r0 < endRow; r0 += 2) {
            int r1 = Math.min(r0 + 1, last);
            int at = (p.start.offset + column + r0 * startStep) & INDEX_MASK;
            FloatVector c00 = FloatVector.fromArray(FLOATS, start, at);
            FloatVector c01 = FloatVector.fromArray(FLOATS, start, at + LANES);
            FloatVector c02 = FloatVector.fromArray(FLOATS, start, at + 2 * LANES);
            FloatVector c03 = FloatVector.fromArray(FLOATS, start, at + 3 * LANES);
            at = (p.start.offset + column + r1 * startStep) & INDEX_MASK;
            FloatVector c10 = FloatVector.fromArray(FLOATS, start, at);
            FloatVector c11 = FloatVector.fromArray(FLOATS, start, at + LANES);
            FloatVector c12 = FloatVector.fromArray(FLOATS, start, at + 2 * LANES);
            FloatVector c13 = FloatVector.fromArray(FLOATS, start, at + 3 * LANES);
            at = (p.b.offset + p.bColumn + column) & INDEX_MASK;
            int a0 = p.aOffset + r0 * p.aRowStep;
            int a1 = p.aOffset + r1 * p.aRowStep;
            for (int k = depth; k > 0; k--) {
                FloatVector x0 = FloatVector.broadcast(FLOATS, a[a0]);
                FloatVector x1 = FloatVector.broadcast(FLOATS, a[a1]);
                FloatVector y = FloatVector.fromArray(FLOATS, b, at);
                c00 = y.fma(x0, c00);
                c10 = y.fma(x1, c10);
                y = FloatVector.fromArray(FLOATS, b, at + LANES);
                c01 = y.fma(x0, c01);
                c11 = y.fma(x1, c11);
                y = FloatVector.fromArray(FLOATS, b, at + 2 * LANES);
                c02 = y.fma(x0, c02);
                c12 = y.fma(x1, c12);
                y = FloatVector.fromArray(FLOATS, b, at + 3 * LANES);
                c03 = y.fma(x0, c03);
                c13 = y.fma(x1, c13);
                a0 += aStep;
                a1 += aStep;
                at = (at + bStep) & INDEX_MASK;
            }
            at = (p.c.offset + column + r1 * p.c.stride) & INDEX_MASK;
            c10.intoArray(c, at);
            c11.intoArray(c, at + LANES);
            c12.intoArray(c, at + 2 * LANES);
            c13.intoArray(c, at + 3 * LANES);
            at = (p.c.offset + column + r0 * p.c.stride) & INDEX_MASK;
            c00.intoArray(c, at);
            c01.intoArray(c, at + LANES);
            c02.intoArray(c, at + 2 * LANES);
            c03.intoArray(c, at + 3 * LANES);
        }
    }

    /** 5 rows by 2 vectors. */
    static void tile5x2(Product p, int column, int firstRow, int endRow) {
        float[] a = p.a;
        float[] b = p.b.data;
        float[] c = p.c.data;
        float[] start = p.start.data;
        int startStep = p.start.rowStep();
        int aStep = p.aDepthStep;
        int bStep = p.b.stride;
        int depth = p.depth;
        int last = endRow - 1;
        for (int r0 = firstRow; r0 < endRow; r0 += 5) {
            int r1 = Math.min(r0 + 1, last);
            int r2 = Math.min(r0 + 2, last);
            int r3 = Math.min(r0 + 3, last);
            int r4 = Math.min(r0 + 4, last);
            int at = (p.start.offset + column + r0 * startStep) & INDEX_MASK;
            FloatVector c00 = FloatVector.fromArray(FLOATS, start, at);
            FloatVector c01 = FloatVector.fromArray(FLOATS, start, at + LANES);
            at = (p.start.offset + column + r1 * startStep) & INDEX_MASK;
            FloatVector c10 = FloatVector.fromArray(FLOATS, start, at);
            FloatVector c11 = FloatVector.fromArray(FLOATS, start, at + LANES);
            at = (p.start.offset + column + r2 * startStep) & INDEX_MASK;
            FloatVector c20 = FloatVector.fromArray(FLOATS, start, at);
            FloatVector c21 = FloatVector.fromArray(FLOATS, start, at + LANES);
            at = (p.start.offset + column + r3 * startStep) & INDEX_MASK;
            FloatVector c30 = FloatVector.fromArray(FLOATS, start, at);
            FloatVector c31 = FloatVector.fromArray(FLOATS, start, at + LANES);
            at = (p.start.offset + column + r4 * startStep) & INDEX_MASK;
            FloatVector c40 = FloatVector.fromArray(FLOATS, start, at);
            FloatVector c41 = FloatVector.fromArray(FLOATS, start, at + LANES);
            at = (p.b.offset + p.bColumn + column) & INDEX_MASK;
            int a0 = p.aOffset + r0 * p.aRowStep;
            int a1 = p.aOffset + r1 * p.aRowStep;
            int a2 = p.aOffset + r2 * p.aRowStep;
            int a3 = p.aOffset + r3 * p.aRowStep;
            int a4 = p.aOffset + r4 * p.aRowStep;
            for (int k = depth; k > 0; k--) {
                FloatVector b0 = FloatVector.fromArray(FLOATS, b, at);
                FloatVector b1 = FloatVector.fromArray(FLOATS, b, at + LANES);
                FloatVector x = FloatVector.broadcast(FLOATS, a[a0]);
                c00 = b0.fma(x, c00);
                c01 = b1.fma(x, c01);
                x = FloatVector.broadcast(FLOATS, a[a1]);
                c10 = b0.fma(x, c10);
                c11 = b1.fma(x, c11);
                x = FloatVector.broadcast(FLOATS, a[a2]);
                c20 = b0.fma(x, c20);
                c21 = b1.fma(x, c21);
                x = FloatVector.broadcast(FLOATS, a[a3]);
                c30 = b0.fma(x, c30);
                c31 = b1.fma(x, c31);
                x = FloatVector.broadcast(FLOATS, a[a4]);
                c40 = b0.fma(x, c40);
                c41 = b1.fma(x, c41);
                a0 += aStep;
                a1 += aStep;
                a2 += aStep;
                a3 += aStep;
                a4 += aStep;
                at = (at + bStep) & INDEX_MASK;
            }
            at = (p.c.offset + column + r4 * p.c.stride) & INDEX_MASK;
            c40.intoArray(c, at);
            c41.intoArray(c, at + LANES);
            at = (p.c.offset + column + r3 * p.c.stride) & INDEX_MASK;
            c30.intoArray(c, at);
            c31.intoArray(c, at + LANES);
            at = (p.c.offset + column + r2 * p.c.stride) & INDEX_MASK;
            c20.intoArray(c, at);
            c21.intoArray(c, at + LANES);
            at = (p.c.offset + column + r1 * p.c.stride) & INDEX_MASK;
            c10.intoArray(c, at);
            c11.intoArray(c, at + LANES);
            at = (p.c.offset + column + r0 * p.c.stride) & INDEX_MASK;
            c00.intoArray(c, at);
            c01.intoArray(c, at + LANES);
        }
    }

    /** 8 rows by 1 vector. */
    static void tile8x1(Product p, int column, int firstRow, int endRow) {
        float[] a = p.a;
        float[] b = p.b.data;
        float[] c = p.c.data;
        float[] start = p.start.data;
        int startStep = p.start.rowStep();
        int aStep = p.aDepthStep;
        int bStep = p.b.stride;
        int last = endRow - 1;
        for (int r0 = firstRow; r0 < endRow; r0 += 8) {
            int r1 = Math.min(r0 + 1, last);
            int r2 = Math.min(r0 + 2, last);
            int r3 = Math.min(r0 + 3, last);
            int r4 = Math.min(r0 + 4, last);
            int r5 = Math.min(r0 + 5, last);
            int r6 = Math.min(r0 + 6, last);
            int r7 = Math.min(r0 + 7, last);
            int at = (p.start.offset + column + r0 * startStep) & INDEX_MASK;
            FloatVector c00 = FloatVector.fromArray(FLOATS, start, at);
            at = (p.start.offset + column + r1 * startStep) & INDEX_MASK;
            FloatVector c10 = FloatVector.fromArray(FLOATS, start, at);
            at = (p.start.offset + column + r2 * startStep) & INDEX_MASK;
            FloatVector c20 = FloatVector.fromArray(FLOATS, start, at);
            at = (p.start.offset + column + r3 * startStep) & INDEX_MASK;
            FloatVector c30 = FloatVector.fromArray(FLOATS, start, at);
            at = (p.start.offset + column + r4 * startStep) & INDEX_MASK;
            FloatVector c40 = FloatVector.fromArray(FLOATS, start, at);
            at = (p.start.offset + column + r5 * startStep) & INDEX_MASK;
            FloatVector c50 = FloatVector.fromArray(FLOATS, start, at);
            at = (p.start.offset + column + r6 * startStep) & INDEX_MASK;
            FloatVector c60 = FloatVector.fromArray(FLOATS, start, at);
            at = (p.start.offset + column + r7 * startStep) & INDEX_MASK;
            FloatVector c70 = FloatVector.fromArray(FLOATS, start, at);
            at = (p.b.offset + p.bColumn + column) & INDEX_MASK;
            int a0 = p.aOffset + r0 * p.aRowStep;
            int a1 = p.aOffset + r1 * p.aRowStep;
            int a2 = p.aOffset + r2 * p.aRowStep;
            int a3 = p.aOffset + r3 * p.aRowStep;
            int a4 = p.aOffset + r4 * p.aRowStep;
            int a5 = p.aOffset + r5 * p.aRowStep;
            int a6 = p.aOffset + r6 * p.aRowStep;
            int a7 = p.aOffset + r7 * p.aRowStep;
            for (int k = p.depth; k > 0; k--) {
                FloatVector b0 = FloatVector.fromArray(FLOATS, b, at);
                c00 = b0.fma(FloatVector.broadcast(FLOATS, a[a0]), c00);
                c10 = b0.fma(FloatVector.broadcast(FLOATS, a[a1]), c10);
                c20 = b0.fma(FloatVector.broadcast(FLOATS, a[a2]), c20);
                c30 = b0.fma(FloatVector.broadcast(FLOATS, a[a3]), c30);
                c40 = b0.fma(FloatVector.broadcast(FLOATS, a[a4]), c40);
                c50 = b0.fma(FloatVector.broadcast(FLOATS, a[a5]), c50);
                c60 = b0.fma(FloatVector.broadcast(FLOATS, a[a6]), c60);
                c70 = b0.fma(FloatVector.broadcast(FLOATS, a[a7]), c70);
                a0 += aStep;
                a1 += aStep;
                a2 += aStep;
                a3 += aStep;
                a4 += aStep;
                a5 += aStep;
                a6 += aStep;
                a7 += aStep;
                at = (at + bStep) & INDEX_MASK;
            }
            at = (p.c.offset + column + r7 * p.c.stride) & INDEX_MASK;
            c70.intoArray(c, at);
            at = (p.c.offset + column + r6 * p.c.stride) & INDEX_MASK;
            c60.intoArray(c, at);
            at = (p.c.offset + column + r5 * p.c.stride) & INDEX_MASK;
            c50.intoArray(c, at);
            at = (p.c.offset + column + r4 * p.c.stride) & INDEX_MASK;
            c40.intoArray(c, at);
            at = (p.c.offset + column + r3 * p.c.stride) & INDEX_MASK;
            c30.intoArray(c, at);
            at = (p.c.offset + column + r2 * p.c.stride) & INDEX_MASK;
            c20.intoArray(c, at);
            at = (p.c.offset + column + r1 * p.c.stride) & INDEX_MASK;
            c10.intoArray(c, at);
            at = (p.c.offset + column + r0 * p.c.stride) & INDEX_MASK;
            c00.intoArray(c, at);
        }
    }
}
