package dev.satstream.engine.vector.kernel;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.satstream.model.tensor.SparsePattern;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The elements are small whole numbers, so that the sums are exact in any order. */
class ProductsTest {
    private static final int ROWS = 11;
    private static final int DEPTH = 5;

    private final Random random = new Random(1);

    @BeforeAll
    static void loadTheModule() {
        assertThat(VectorSupport.problem()).isEmpty();
    }

    /** Every combination of tiles, with the last vector full and not. */
    static IntStream widths() {
        return IntStream.rangeClosed(1, 7)
                .flatMap(vectors -> IntStream.of(0, 3).map(less -> vectors * VectorSupport.lanes() - less));
    }

    private float[] values(int count) {
        float[] values = new float[count];
        IntStream.range(0, count).forEach(i -> values[i] = random.nextInt(9) - 4);
        return values;
    }

    /** Between NaNs, which show in the result if a kernel lets in what lies outside. */
    private static Matrix matrix(float[] values, int rows) {
        float[] memory = new float[3 + Matrix.floatsFor(rows, values.length / rows)];
        Arrays.fill(memory, Float.NaN);
        return Matrix.within(memory, 3, rows, values.length / rows).load(values, 0);
    }

    private static float[] contents(Matrix matrix) {
        float[] values = new float[matrix.rows() * matrix.columns()];
        matrix.store(values, 0);
        return values;
    }

    @ParameterizedTest
    @MethodSource("widths")
    void denseAndSparseProductsEqualThePlainLoop(int width) {
        float[] a = values(ROWS * DEPTH);
        Arrays.fill(a, 2 * DEPTH, 3 * DEPTH, 0);
        float[] b = values(DEPTH * width);
        float[] start = values(ROWS * width);
        float[] expected = start.clone();
        for (int i = 0; i < expected.length; i++) {
            for (int k = 0; k < DEPTH; k++) {
                expected[i] += a[i / width * DEPTH + k] * b[k * width + i % width];
            }
        }

        Matrix dense = Matrix.zeros(ROWS, width);
        Product.multiply(matrix(a, ROWS), matrix(b, DEPTH), 0, matrix(start, ROWS), dense);
        assertThat(contents(dense)).containsExactly(expected);

        Matrix transposed = matrix(start, ROWS);
        Product.addTransposed(Matrix.zeros(DEPTH, ROWS).addTransposed(matrix(a, ROWS)), matrix(b, DEPTH), transposed);
        assertThat(contents(transposed)).containsExactly(expected);

        // From the last entry to the first, so that they have to be sorted.
        int[] entries = IntStream.range(0, a.length)
                .map(i -> a.length - 1 - i)
                .filter(i -> a[i] != 0)
                .toArray();
        float[] values = new float[entries.length];
        IntStream.range(0, entries.length).forEach(e -> values[e] = a[entries[e]]);
        Matrix sparse = matrix(start, ROWS);
        new SparseRows(
                        new SparsePattern(
                                IntStream.of(entries).map(i -> i / DEPTH).toArray(),
                                IntStream.of(entries).map(i -> i % DEPTH).toArray(),
                                ROWS,
                                DEPTH),
                        values)
                .multiply(matrix(b, DEPTH), sparse, sparse);
        assertThat(contents(sparse)).containsExactly(expected);
    }

    @Test
    void whatWouldReachOutsideAnArrayIsRefused() {
        assertThatThrownBy(() -> new SparseRows(new SparsePattern(new int[] {0}, new int[] {2}, 1, 2), null))
                .isInstanceOf(IndexOutOfBoundsException.class);
        assertThatThrownBy(() -> Product.multiply(Matrix.zeros(2, 3), Matrix.zeros(4, 2), 0, null, Matrix.zeros(2, 2)))
                .hasMessageContaining("do not fit");
        assertThatThrownBy(() -> Matrix.zeros(1 << 24, 64)).hasMessageContaining("too large for the vector engine");
    }
}
