package dev.satstream.engine.cuda;

import dev.satstream.engine.cuda.driver.CudaStream;
import dev.satstream.model.tape.Kernels;
import dev.satstream.model.tensor.Cavity;
import dev.satstream.model.tensor.SparsePattern;

/** A batch's edges on the GPU, and the cavity messages along them. A literal gathers from its clauses, so no sum needs an atomic. */
final class DeviceGraph implements Kernels.CavitySums<DeviceMatrix> {
    final int literals;
    final int clauses;
    private final ElementQueue queue;
    private final DeviceArena arena;
    private final DeviceSparse byClause;
    private final DeviceSparse byLiteral;
    private final long damping;

    DeviceGraph(CudaKernels kernels, Cavity.Edges edges) {
        queue = kernels.queue;
        arena = kernels.arena;
        literals = edges.incidence().columns;
        clauses = edges.incidence().rows;
        byClause = upload(kernels, edges.incidence().compressed());
        byLiteral = upload(kernels, edges.incidence().transposed().compressed());
        damping = kernels.addressOf(edges.damping());
    }

    private static DeviceSparse upload(CudaKernels kernels, SparsePattern.Compressed edges) {
        return new DeviceSparse(kernels.addressOf(edges.starts()), kernels.addressOf(edges.columnOf()), 0);
    }

    /** The struct {@code Graph} of common.cuh. */
    CudaStream.Struct weightedBy(DeviceMatrix multipliers) {
        DeviceMatrix.require(multipliers.rows() == clauses && multipliers.columns() == 1);
        return out -> out.putLong(byClause.starts())
                .putLong(byClause.columns())
                .putLong(byLiteral.starts())
                .putLong(byLiteral.columns())
                .putLong(damping)
                .putLong(multipliers.address())
                .putInt(literals)
                .putInt(clauses);
    }

    /** For each clause, its bias plus what its literals have sent. The caller releases it. */
    DeviceMatrix clauseSums(DeviceMatrix sent, DeviceMatrix biases) {
        DeviceMatrix.require(sent.rows() == literals);
        DeviceMatrix sums = arena.take(clauses, sent.columns());
        queue.addSparse(byClause, sent, biases, sums);
        return sums;
    }

    /** Writes the gradient of the clauses' sums, and adds it to that of their biases. */
    void backwardToClauses(
            CudaStream.Struct graph,
            DeviceMatrix sent,
            DeviceMatrix sums,
            DeviceMatrix dReceived,
            DeviceMatrix dSums,
            DeviceMatrix dBiases) {
        queue.launch(
                "cavityBackwardToClauses",
                ElementQueue.gridFor(sums.size()),
                graph,
                sent.address(),
                sums.address(),
                dReceived.address(),
                dSums.address(),
                dBiases.address(),
                sums.columns());
    }

    @Override
    public void forward(DeviceMatrix x, DeviceMatrix own, DeviceMatrix multipliers, DeviceMatrix out) {
        DeviceMatrix sums = clauseSums(x, own);
        queue.launch(
                "cavityForward",
                ElementQueue.gridFor(out.size()),
                weightedBy(multipliers),
                x.address(),
                sums.address(),
                out.address(),
                x.columns());
        arena.release(sums);
    }

    @Override
    public void backward(
            DeviceMatrix x,
            DeviceMatrix own,
            DeviceMatrix multipliers,
            DeviceMatrix dy,
            DeviceMatrix dx,
            DeviceMatrix dOwn) {
        CudaStream.Struct graph = weightedBy(multipliers);
        DeviceMatrix sums = clauseSums(x, own);
        DeviceMatrix dSums = arena.take(clauses, x.columns());
        backwardToClauses(graph, x, sums, dy, dSums, dOwn);
        queue.launch(
                "cavityBackwardToLiterals",
                ElementQueue.gridFor(dx.size()),
                graph,
                x.address(),
                sums.address(),
                dSums.address(),
                dy.address(),
                dx.address(),
                x.columns());
        arena.release(sums);
        arena.release(dSums);
    }
}
