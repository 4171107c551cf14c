package dev.satstream.engine.cuda;

import static dev.satstream.engine.cuda.DeviceMatrix.ABSENT;
import static java.util.Objects.requireNonNullElse;

import dev.satstream.engine.cuda.ElementQueue.Operation;
import dev.satstream.engine.cuda.driver.Context;
import dev.satstream.engine.cuda.driver.CudaStream;
import dev.satstream.model.tape.Kernels;
import dev.satstream.model.tensor.Cavity;
import dev.satstream.model.tensor.SparsePattern;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.Iterator;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The tape's kernels, on one stream and its memory. For one pass at a time. */
final class CudaKernels implements Kernels<DeviceMatrix> {
    // As in operations.cu.
    private static final int TILE = 64;
    private static final int WARP = 32;
    // A product with fewer columns, or a shorter depth, would leave most of a tile empty.
    private static final int LEAST_TILED = 32;
    // A sparse matrix with so many entries a row gets a block for each row, and not a thread.
    private static final int LONG_ROW = 64;
    // A weight's gradient is a sum over many rows. It is split into parts, so that it has work for the whole GPU.
    private static final int ROWS_PER_PART = 32;
    private static final int MAX_PARTS = 1024;
    private static final int MAX_PART_FLOATS = 1 << 21;

    /** The rows of the parts add up to what is still to be added to the gradient. */
    private record Unsettled(DeviceMatrix gradient, DeviceMatrix parts) {}

    final ElementQueue queue;
    final DeviceArena arena;
    private final IdentityHashMap<Object, DeviceMatrix> uploaded = new IdentityHashMap<>();
    private final List<Unsettled> unsettled = new ArrayList<>();

    CudaKernels(Context context, Context.Module operations) {
        queue = new ElementQueue(operations);
        arena = new DeviceArena(context, queue);
    }

    /** Ends a pass. */
    void reset() {
        queue.forget();
        arena.reset();
        uploaded.clear();
        unsettled.clear();
    }

    /** Of a copy on the GPU, which is made once a pass. */
    long addressOf(int[] indices) {
        return addressOf(indices, indices.length, copy -> queue.upload(indices, copy));
    }

    long addressOf(float[] values) {
        return addressOf(values, values.length, copy -> queue.upload(values, 0, copy));
    }

    private long addressOf(Object array, int length, Consumer<DeviceMatrix> upload) {
        return uploaded.computeIfAbsent(array, absent -> {
                    DeviceMatrix copy = arena.take(1, length);
                    upload.accept(copy);
                    return copy;
                })
                .address();
    }

    @Override
    public void load(float[] values, int from, DeviceMatrix out) {
        queue.upload(values, from, out);
    }

    @Override
    public float[] store(DeviceMatrix x) {
        return queue.download(x);
    }

    @Override
    public void fill(float value, DeviceMatrix out) {
        queue.affine(ABSENT, 0, value, out);
    }

    @Override
    public void affine(DeviceMatrix x, float scale, float shift, DeviceMatrix out) {
        queue.affine(x, scale, shift, out);
    }

    @Override
    public void addScaled(DeviceMatrix a, float scale, DeviceMatrix b, DeviceMatrix out) {
        queue.addScaled(a, scale, b, out);
    }

    @Override
    public void multiply(DeviceMatrix a, DeviceMatrix b, DeviceMatrix out) {
        queue.add(Operation.MULTIPLY_ADD, a, b, ABSENT, out);
    }

    @Override
    public void addProduct(DeviceMatrix a, DeviceMatrix b, DeviceMatrix out) {
        queue.add(Operation.MULTIPLY_ADD, a, b, out, out);
    }

    @Override
    public void divide(DeviceMatrix a, DeviceMatrix b, DeviceMatrix out) {
        queue.add(Operation.DIVIDE, a, b, ABSENT, out);
    }

    @Override
    public void apply(Kernels.Activation function, DeviceMatrix x, DeviceMatrix out) {
        queue.add(Operation.valueOf(function.name()), x, ABSENT, ABSENT, out);
    }

    @Override
    public void keepWherePositive(DeviceMatrix gate, DeviceMatrix x, DeviceMatrix out) {
        queue.add(Operation.GATE, gate, x, ABSENT, out);
    }

    @Override
    public void sumAndDifference(
            DeviceMatrix a, DeviceMatrix b, boolean relu, DeviceMatrix sum, DeviceMatrix difference) {
        addScaled(a, 1, b, sum);
        addScaled(a, -1, b, difference);
        if (relu) {
            keepWherePositive(sum, sum, sum);
            keepWherePositive(difference, difference, difference);
        }
    }

    @Override
    public void transpose(DeviceMatrix x, DeviceMatrix out) {
        affine(x.transposed(), 1, 0, out);
    }

    @Override
    public void addTransposed(DeviceMatrix x, DeviceMatrix out) {
        addScaled(out, 1, x.transposed(), out);
    }

    @Override
    public void copyColumns(DeviceMatrix x, int from, int count, DeviceMatrix out, int to) {
        affine(x.columnRange(from, count), 1, 0, out.columnRange(to, count));
    }

    @Override
    public void addColumns(DeviceMatrix x, int from, int count, DeviceMatrix out, int to) {
        addScaled(out.columnRange(to, count), 1, x.columnRange(from, count), out.columnRange(to, count));
    }

    @Override
    public void addToEachRow(DeviceMatrix row, DeviceMatrix out) {
        addScaled(out, 1, row.spreadLike(out), out);
    }

    @Override
    public void addToAll(DeviceMatrix one, DeviceMatrix out) {
        addToEachRow(one, out);
    }

    @Override
    public void sum(DeviceMatrix x, DeviceMatrix out) {
        longRows(DeviceSparse.ABSENT, x.part(0, x.size(), 1), ABSENT, out);
    }

    /** out = start + A x, where an absent A is one row of ones. */
    private void longRows(DeviceSparse a, DeviceMatrix x, DeviceMatrix start, DeviceMatrix out) {
        int group = Math.min(16, Integer.highestOneBit(out.columns()));
        CudaStream.Grid grid =
                CudaStream.Grid.of(out.rows() * ElementQueue.blocksFor(out.columns(), group), ElementQueue.THREADS);
        queue.launch("longRows", grid, a, x.rows(), x, start, out, out.columns(), group);
    }

    @Override
    public void addUp(DeviceMatrix x, DeviceMatrix gradient) {
        DeviceMatrix.require(gradient.rows() == 1 && gradient.columns() == x.columns());
        DeviceMatrix parts = partsOf(gradient, partsFor(x, gradient));
        queue.add(Operation.PARTS, ABSENT, x, parts, parts);
    }

    @Override
    public void addTransposedProduct(DeviceMatrix a, DeviceMatrix b, DeviceMatrix gradient) {
        DeviceMatrix.require(
                a.rows() == b.rows() && gradient.rows() == a.columns() && gradient.columns() == b.columns());
        int count = partsFor(b, gradient);
        DeviceMatrix parts = partsOf(gradient, count);
        if (Math.min(a.columns(), b.columns()) < LEAST_TILED) {
            queue.add(Operation.PARTS, a, b, parts, parts);
            return;
        }
        int depth = ElementQueue.blocksFor(a.rows(), count);
        DeviceMatrix stack = parts.part(0, count * gradient.rows(), gradient.columns());
        products(
                a.transposed(),
                depth * a.rowStride(),
                b.transposed(),
                depth * b.rowStride(),
                stack,
                stack,
                count,
                depth,
                a.rows());
    }

    private static int partsFor(DeviceMatrix summed, DeviceMatrix gradient) {
        return Math.max(
                1, Math.min(summed.rows() / ROWS_PER_PART, Math.min(MAX_PARTS, MAX_PART_FLOATS / gradient.size())));
    }

    /** So many rows that each lie like the gradient, to be added to. All rounds of a pass share them, so they are summed only once. */
    DeviceMatrix partsOf(DeviceMatrix gradient, int count) {
        for (Unsettled known : unsettled) {
            if (known.gradient.equals(gradient) && known.parts.rows() == count) {
                return known.parts;
            }
        }
        DeviceMatrix parts = arena.lasting(count, gradient.size());
        unsettled.add(new Unsettled(gradient, parts));
        return parts;
    }

    @Override
    public void settle(DeviceMatrix gradient) {
        for (Iterator<Unsettled> all = unsettled.iterator(); all.hasNext(); ) {
            Unsettled one = all.next();
            if (one.gradient.overlaps(gradient)) {
                DeviceMatrix row = one.gradient.part(0, 1, one.gradient.size());
                longRows(DeviceSparse.ABSENT, one.parts, row, row);
                arena.release(one.parts);
                all.remove();
            }
        }
    }

    @Override
    public void product(DeviceMatrix a, DeviceMatrix b, int firstColumn, @Nullable DeviceMatrix start, DeviceMatrix c) {
        DeviceMatrix.require(a.columns() == b.rows() && a.rows() == c.rows());
        DeviceMatrix right = b.columnRange(firstColumn, c.columns());
        DeviceMatrix first = start == null ? ABSENT : start.spreadLike(c);
        if (Math.min(a.columns(), c.columns()) < LEAST_TILED) {
            queue.add(Operation.PRODUCT, a, right, first, c);
        } else {
            products(a, 0, right.transposed(), 0, first, c, 1, a.columns(), a.columns());
        }
    }

    @Override
    public void blockProducts(DeviceMatrix a, DeviceMatrix b, int blocks, boolean transposed, DeviceMatrix c) {
        int depth = a.columns();
        DeviceMatrix.require(depth == (transposed ? b.columns() : b.rows() / blocks));
        products(
                a,
                a.size() / blocks,
                transposed ? b : b.transposed(),
                b.size() / blocks,
                ABSENT,
                c,
                blocks,
                depth,
                blocks * depth);
    }

    /** As the kernel of that name. C is a stack of the results. */
    private void products(
            DeviceMatrix a,
            int aStep,
            DeviceMatrix b,
            int bStep,
            DeviceMatrix start,
            DeviceMatrix c,
            int count,
            int depth,
            int totalDepth) {
        int rows = c.rows() / count;
        CudaStream.Grid grid = new CudaStream.Grid(
                ElementQueue.blocksFor(rows, TILE),
                ElementQueue.blocksFor(c.columns(), TILE),
                count,
                ElementQueue.THREADS);
        queue.launch("products", grid, a, aStep, b, bStep, start, c, rows, c.columns(), depth, totalDepth);
    }

    @Override
    public Kernels.NormGradient<DeviceMatrix> layerNorm(
            DeviceMatrix x, DeviceMatrix scale, DeviceMatrix shift, DeviceMatrix out) {
        DeviceMatrix.require(scale.size() == x.columns() && shift.size() == x.columns());
        CudaStream.Grid grid =
                CudaStream.Grid.of(ElementQueue.blocksFor(x.rows(), ElementQueue.THREADS / WARP), ElementQueue.THREADS);
        queue.launch(
                "layerNormForward",
                grid,
                x.address(),
                scale.address(),
                shift.address(),
                out.address(),
                x.rows(),
                x.columns());
        return (dy, dScale, dShift) -> {
            addUp(dy, dShift);
            DeviceMatrix dScales = arena.take(x.rows(), x.columns());
            queue.launch(
                    "layerNormBackward",
                    grid,
                    x.address(),
                    scale.address(),
                    dy.address(),
                    dScales.address(),
                    x.rows(),
                    x.columns());
            addUp(dScales, dScale);
            arena.release(dScales);
        };
    }

    @Override
    public Kernels.Sparse<DeviceMatrix> sparse(SparsePattern pattern, float @Nullable [] values) {
        SparsePattern.Compressed sorted = pattern.compressed();
        DeviceSparse matrix = new DeviceSparse(
                sorted.onePerRow() ? 0 : addressOf(sorted.starts()),
                sorted.columnsCountUp() ? 0 : addressOf(sorted.columnOf()),
                values == null ? 0 : addressOf(sorted.sorted(values)));
        boolean hasLongRows = pattern.entries() >= (long) LONG_ROW * pattern.rows;
        return new Kernels.Sparse<>() {
            @Override
            public void multiply(DeviceMatrix x, @Nullable DeviceMatrix start, DeviceMatrix out) {
                DeviceMatrix.require(
                        x.rows() == pattern.columns && out.rows() == pattern.rows && x.columns() == out.columns());
                if (hasLongRows) {
                    longRows(matrix, x, requireNonNullElse(start, ABSENT), out);
                } else {
                    queue.addSparse(matrix, x, requireNonNullElse(start, ABSENT), out);
                }
            }

            @Override
            public void multiplyRow(DeviceMatrix row, DeviceMatrix out) {
                multiply(row.transposed(), null, out.transposed());
            }
        };
    }

    @Override
    public DeviceGraph cavity(Cavity.Edges edges) {
        return new DeviceGraph(this, edges);
    }
}
