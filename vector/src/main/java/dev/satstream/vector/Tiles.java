package dev.satstream.vector;

import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorSpecies;

/**
 * The inner loops of a matrix product. Each keeps a tile of the result in registers, with enough sums to hide the latency of a
 * fused multiply-add and few enough for AVX2's 16 registers. A tile that reaches past the last row computes that row again.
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
        float[] start = p.start;
        int aStep = p.aDepthStep;
        int bStep = p.b.stride;
        int depth = p.depth;
        int last = endRow - 1;
        for (int r0 = firstRow; r0 < endRow; r0 += 4) {
            int r1 = Math.min(r0 + 1, last);
            int r2 = Math.min(r0 + 2, last);
            int r3 = Math.min(r0 + 3, last);
            int at = p.startOffset + column;
            FloatVector c00 = FloatVector.fromArray(FLOATS, start, at + r0 * p.startStride);
            FloatVector c01 = FloatVector.fromArray(FLOATS, start, at + r0 * p.startStride + LANES);
            FloatVector c02 = FloatVector.fromArray(FLOATS, start, at + r0 * p.startStride + 2 * LANES);
            FloatVector c10 = FloatVector.fromArray(FLOATS, start, at + r1 * p.startStride);
            FloatVector c11 = FloatVector.fromArray(FLOATS, start, at + r1 * p.startStride + LANES);
            FloatVector c12 = FloatVector.fromArray(FLOATS, start, at + r1 * p.startStride + 2 * LANES);
            FloatVector c20 = FloatVector.fromArray(FLOATS, start, at + r2 * p.startStride);
            FloatVector c21 = FloatVector.fromArray(FLOATS, start, at + r2 * p.startStride + LANES);
            FloatVector c22 = FloatVector.fromArray(FLOATS, start, at + r2 * p.startStride + 2 * LANES);
            FloatVector c30 = FloatVector.fromArray(FLOATS, start, at + r3 * p.startStride);
            FloatVector c31 = FloatVector.fromArray(FLOATS, start, at + r3 * p.startStride + LANES);
            FloatVector c32 = FloatVector.fromArray(FLOATS, start, at + r3 * p.startStride + 2 * LANES);
            int a0 = p.aOffset + r0 * p.aRowStep;
            int a1 = p.aOffset + r1 * p.aRowStep;
            int a2 = p.aOffset + r2 * p.aRowStep;
            int a3 = p.aOffset + r3 * p.aRowStep;
            int bAt = p.b.offset + p.bColumn + column;
            for (int k = 0, ak = 0; k < depth; k++, ak += aStep, bAt += bStep) {
                FloatVector b0 = FloatVector.fromArray(FLOATS, b, bAt);
                FloatVector b1 = FloatVector.fromArray(FLOATS, b, bAt + LANES);
                FloatVector b2 = FloatVector.fromArray(FLOATS, b, bAt + 2 * LANES);
                FloatVector x = FloatVector.broadcast(FLOATS, a[a0 + ak]);
                c00 = b0.fma(x, c00);
                c01 = b1.fma(x, c01);
                c02 = b2.fma(x, c02);
                x = FloatVector.broadcast(FLOATS, a[a1 + ak]);
                c10 = b0.fma(x, c10);
                c11 = b1.fma(x, c11);
                c12 = b2.fma(x, c12);
                x = FloatVector.broadcast(FLOATS, a[a2 + ak]);
                c20 = b0.fma(x, c20);
                c21 = b1.fma(x, c21);
                c22 = b2.fma(x, c22);
                x = FloatVector.broadcast(FLOATS, a[a3 + ak]);
                c30 = b0.fma(x, c30);
                c31 = b1.fma(x, c31);
                c32 = b2.fma(x, c32);
            }
            at = p.c.offset + column;
            c00.intoArray(c, at + r0 * p.c.stride);
            c01.intoArray(c, at + r0 * p.c.stride + LANES);
            c02.intoArray(c, at + r0 * p.c.stride + 2 * LANES);
            c10.intoArray(c, at + r1 * p.c.stride);
            c11.intoArray(c, at + r1 * p.c.stride + LANES);
            c12.intoArray(c, at + r1 * p.c.stride + 2 * LANES);
            c20.intoArray(c, at + r2 * p.c.stride);
            c21.intoArray(c, at + r2 * p.c.stride + LANES);
            c22.intoArray(c, at + r2 * p.c.stride + 2 * LANES);
            c30.intoArray(c, at + r3 * p.c.stride);
            c31.intoArray(c, at + r3 * p.c.stride + LANES);
            c32.intoArray(c, at + r3 * p.c.stride + 2 * LANES);
        }
    }

    /** 4 rows by 2 vectors. */
    static void tile4x2(Product p, int column, int firstRow, int endRow) {
        float[] a = p.a;
        float[] b = p.b.data;
        float[] c = p.c.data;
        float[] start = p.start;
        int aStep = p.aDepthStep;
        int bStep = p.b.stride;
        int depth = p.depth;
        int last = endRow - 1;
        for (int r0 = firstRow; r0 < endRow; r0 += 4) {
            int r1 = Math.min(r0 + 1, last);
            int r2 = Math.min(r0 + 2, last);
            int r3 = Math.min(r0 + 3, last);
            int at = p.startOffset + column;
            FloatVector c00 = FloatVector.fromArray(FLOATS, start, at + r0 * p.startStride);
            FloatVector c01 = FloatVector.fromArray(FLOATS, start, at + r0 * p.startStride + LANES);
            FloatVector c10 = FloatVector.fromArray(FLOATS, start, at + r1 * p.startStride);
            FloatVector c11 = FloatVector.fromArray(FLOATS, start, at + r1 * p.startStride + LANES);
            FloatVector c20 = FloatVector.fromArray(FLOATS, start, at + r2 * p.startStride);
            FloatVector c21 = FloatVector.fromArray(FLOATS, start, at + r2 * p.startStride + LANES);
            FloatVector c30 = FloatVector.fromArray(FLOATS, start, at + r3 * p.startStride);
            FloatVector c31 = FloatVector.fromArray(FLOATS, start, at + r3 * p.startStride + LANES);
            int a0 = p.aOffset + r0 * p.aRowStep;
            int a1 = p.aOffset + r1 * p.aRowStep;
            int a2 = p.aOffset + r2 * p.aRowStep;
            int a3 = p.aOffset + r3 * p.aRowStep;
            int bAt = p.b.offset + p.bColumn + column;
            for (int k = 0, ak = 0; k < depth; k++, ak += aStep, bAt += bStep) {
                FloatVector b0 = FloatVector.fromArray(FLOATS, b, bAt);
                FloatVector b1 = FloatVector.fromArray(FLOATS, b, bAt + LANES);
                FloatVector x = FloatVector.broadcast(FLOATS, a[a0 + ak]);
                c00 = b0.fma(x, c00);
                c01 = b1.fma(x, c01);
                x = FloatVector.broadcast(FLOATS, a[a1 + ak]);
                c10 = b0.fma(x, c10);
                c11 = b1.fma(x, c11);
                x = FloatVector.broadcast(FLOATS, a[a2 + ak]);
                c20 = b0.fma(x, c20);
                c21 = b1.fma(x, c21);
                x = FloatVector.broadcast(FLOATS, a[a3 + ak]);
                c30 = b0.fma(x, c30);
                c31 = b1.fma(x, c31);
            }
            at = p.c.offset + column;
            c00.intoArray(c, at + r0 * p.c.stride);
            c01.intoArray(c, at + r0 * p.c.stride + LANES);
            c10.intoArray(c, at + r1 * p.c.stride);
            c11.intoArray(c, at + r1 * p.c.stride + LANES);
            c20.intoArray(c, at + r2 * p.c.stride);
            c21.intoArray(c, at + r2 * p.c.stride + LANES);
            c30.intoArray(c, at + r3 * p.c.stride);
            c31.intoArray(c, at + r3 * p.c.stride + LANES);
        }
    }

    /** 8 rows by 1 vector. */
    static void tile8x1(Product p, int column, int firstRow, int endRow) {
        float[] a = p.a;
        float[] b = p.b.data;
        float[] c = p.c.data;
        float[] start = p.start;
        int aStep = p.aDepthStep;
        int bStep = p.b.stride;
        int depth = p.depth;
        int last = endRow - 1;
        for (int r0 = firstRow; r0 < endRow; r0 += 8) {
            int r1 = Math.min(r0 + 1, last);
            int r2 = Math.min(r0 + 2, last);
            int r3 = Math.min(r0 + 3, last);
            int r4 = Math.min(r0 + 4, last);
            int r5 = Math.min(r0 + 5, last);
            int r6 = Math.min(r0 + 6, last);
            int r7 = Math.min(r0 + 7, last);
            int at = p.startOffset + column;
            FloatVector c00 = FloatVector.fromArray(FLOATS, start, at + r0 * p.startStride);
            FloatVector c10 = FloatVector.fromArray(FLOATS, start, at + r1 * p.startStride);
            FloatVector c20 = FloatVector.fromArray(FLOATS, start, at + r2 * p.startStride);
            FloatVector c30 = FloatVector.fromArray(FLOATS, start, at + r3 * p.startStride);
            FloatVector c40 = FloatVector.fromArray(FLOATS, start, at + r4 * p.startStride);
            FloatVector c50 = FloatVector.fromArray(FLOATS, start, at + r5 * p.startStride);
            FloatVector c60 = FloatVector.fromArray(FLOATS, start, at + r6 * p.startStride);
            FloatVector c70 = FloatVector.fromArray(FLOATS, start, at + r7 * p.startStride);
            int a0 = p.aOffset + r0 * p.aRowStep;
            int a1 = p.aOffset + r1 * p.aRowStep;
            int a2 = p.aOffset + r2 * p.aRowStep;
            int a3 = p.aOffset + r3 * p.aRowStep;
            int a4 = p.aOffset + r4 * p.aRowStep;
            int a5 = p.aOffset + r5 * p.aRowStep;
            int a6 = p.aOffset + r6 * p.aRowStep;
            int a7 = p.aOffset + r7 * p.aRowStep;
            int bAt = p.b.offset + p.bColumn + column;
            for (int k = 0, ak = 0; k < depth; k++, ak += aStep, bAt += bStep) {
                FloatVector b0 = FloatVector.fromArray(FLOATS, b, bAt);
                c00 = b0.fma(FloatVector.broadcast(FLOATS, a[a0 + ak]), c00);
                c10 = b0.fma(FloatVector.broadcast(FLOATS, a[a1 + ak]), c10);
                c20 = b0.fma(FloatVector.broadcast(FLOATS, a[a2 + ak]), c20);
                c30 = b0.fma(FloatVector.broadcast(FLOATS, a[a3 + ak]), c30);
                c40 = b0.fma(FloatVector.broadcast(FLOATS, a[a4 + ak]), c40);
                c50 = b0.fma(FloatVector.broadcast(FLOATS, a[a5 + ak]), c50);
                c60 = b0.fma(FloatVector.broadcast(FLOATS, a[a6 + ak]), c60);
                c70 = b0.fma(FloatVector.broadcast(FLOATS, a[a7 + ak]), c70);
            }
            at = p.c.offset + column;
            c00.intoArray(c, at + r0 * p.c.stride);
            c10.intoArray(c, at + r1 * p.c.stride);
            c20.intoArray(c, at + r2 * p.c.stride);
            c30.intoArray(c, at + r3 * p.c.stride);
            c40.intoArray(c, at + r4 * p.c.stride);
            c50.intoArray(c, at + r5 * p.c.stride);
            c60.intoArray(c, at + r6 * p.c.stride);
            c70.intoArray(c, at + r7 * p.c.stride);
        }
    }
}
