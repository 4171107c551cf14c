package dev.satstream.core;

import java.util.Collections;
import java.util.List;

/**
 * SplitMix64 (Steele, Lea and Flood). The project owns it because stored streams depend on every draw, and the JDK
 * does not promise the same draws in each release. Not thread-safe.
 */
public final class Rng {
    /** 2^64 divided by the golden ratio. */
    public static final long GOLDEN = 0x9E3779B97F4A7C15L;

    private long state;

    /** A sequence that depends on the seed and on each part of the path. */
    public Rng(long seed, long... path) {
        state = mix(seed + GOLDEN);
        for (long part : path) {
            state = combine(state, part);
        }
    }

    /** The generator that has this {@link #state}. */
    public static Rng at(long state) {
        Rng rng = new Rng(0);
        rng.state = state;
        return rng;
    }

    /** Draw k from here on, counted from 1, is {@code mix(state + k × GOLDEN)}. So a GPU can take all draws at once. */
    public long state() {
        return state;
    }

    /** Scrambles the bits of a value, one to one. */
    public static long mix(long value) {
        long z = (value ^ (value >>> 30)) * 0xBF58476D1CE4E5B9L;
        z = (z ^ (z >>> 27)) * 0x94D049BB133111EBL;
        return z ^ (z >>> 31);
    }

    /** Folds a value into a running hash. */
    public static long combine(long hash, long value) {
        return mix(hash * GOLDEN + value + 1);
    }

    /** Maps the low 32 bits onto 0 to {@code bound - 1}. The bias is below bound / 2^32. */
    public static int below(long bits, int bound) {
        return (int) (((bits & 0xFFFFFFFFL) * bound) >>> 32);
    }

    public long nextLong() {
        state += GOLDEN;
        return mix(state);
    }

    public int nextInt(int bound) {
        return below(nextLong(), bound);
    }

    public boolean nextBoolean() {
        return nextLong() < 0;
    }

    public double nextDouble() {
        return (nextLong() >>> 11) * 0x1.0p-53;
    }

    /** Uniform noise with mean 0 and variance 1. */
    public float nextNoise() {
        return (nextLong() >> 40) * (1.7320508f / (1 << 23));
    }

    public void shuffle(int[] values) {
        for (int i = values.length - 1; i > 0; i--) {
            int j = nextInt(i + 1);
            int held = values[i];
            values[i] = values[j];
            values[j] = held;
        }
    }

    public void shuffle(List<?> values) {
        for (int i = values.size() - 1; i > 0; i--) {
            Collections.swap(values, i, nextInt(i + 1));
        }
    }
}
