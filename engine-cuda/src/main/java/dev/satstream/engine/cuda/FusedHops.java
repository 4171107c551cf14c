package dev.satstream.engine.cuda;

import dev.satstream.engine.cuda.driver.Context;
import dev.satstream.engine.cuda.driver.CudaStream;
import dev.satstream.model.tape.Tape;
import dev.satstream.model.tape.TapeScope;
import dev.satstream.model.tensor.Cavity;
import dev.satstream.model.tensor.HopStack;
import dev.satstream.model.tensor.Tensor;
import java.util.ArrayList;
import java.util.List;

/** A stack of hops as one operation of the tape, on the kernels of hop.cu. Each hop takes two launches forward and two backward. */
final class FusedHops implements HopStack {
    // A wider tile would not fit the shared memory that every GPU has.
    private static final int MAX_WIDTH = 64;
    // Of the backward pass. It is fixed, so that the order of the sums does not depend on the GPU's size.
    private static final int MAX_BLOCKS = 512;

    /** What the backward pass needs of a hop. */
    private record Saved(DeviceMatrix states, DeviceMatrix sent, DeviceMatrix sums, DeviceMatrix received) {
        /** The struct {@code Messages}. */
        CudaStream.Struct messages(DeviceMatrix dSums) {
            return out -> out.putLong(states.address())
                    .putLong(sent.address())
                    .putLong(sums.address())
                    .putLong(dSums.address());
        }
    }

    private final TapeScope<DeviceMatrix> scope;
    private final Tape<DeviceMatrix> tape;
    private final CudaKernels kernels;
    private final Context.Module module;
    private final DeviceGraph graph;
    private final int hops;
    private final int width;
    private final int tiles;
    private final int threads;
    private final Tensor firstWeight;
    // A row for each hop.
    private final DeviceMatrix weights;
    private final DeviceMatrix turned;

    /** The hops must be {@link #supports supported}, and the module compiled for their width. */
    FusedHops(
            TapeScope<DeviceMatrix> scope,
            Tape<DeviceMatrix> tape,
            CudaKernels kernels,
            Context.Module module,
            List<HopStack.Weights> all,
            Cavity.Edges edges) {
        this.scope = scope;
        this.tape = tape;
        this.kernels = kernels;
        this.module = module;
        graph = kernels.cavity(edges);
        hops = all.size();
        firstWeight = all.get(0).message();
        width = firstWeight.rows();
        tiles = ElementQueue.blocksFor(graph.literals / 2, tileFor(width));
        threads = tileFor(width) * width / 4;
        weights = DeviceMatrix.dense(tape.value(firstWeight).address(), hops, 6 * width * width + 4 * width);
        turned = kernels.arena.take(hops, weights.columns());
        for (HopStack.Weights hop : all) {
            for (Tensor matrix : List.of(hop.message(), hop.sum(), hop.difference(), hop.output())) {
                int first = (int) (tape.value(matrix).address() - weights.address()) / Float.BYTES;
                kernels.transpose(tape.value(matrix), turned.part(first, matrix.columns(), matrix.rows()));
            }
        }
    }

    /** The kernels load four floats at a time, and find all weights from the first one's address. */
    static boolean supports(Tape<DeviceMatrix> tape, List<HopStack.Weights> hops) {
        int width = hops.get(0).message().rows();
        long next = tape.value(hops.get(0).message()).address();
        boolean fits = width % 4 == 0 && width <= MAX_WIDTH && next % (4 * Float.BYTES) == 0;
        for (HopStack.Weights hop : hops) {
            for (Tensor weight : hop.all()) {
                fits &= tape.value(weight).address() == next;
                next += (long) Float.BYTES * tape.value(weight).size();
            }
        }
        return fits;
    }

    /** The variables that a block takes at a time. */
    static int tileFor(int width) {
        return width <= 16 ? 32 : 16;
    }

    @Override
    public Tensor apply(Tensor literals, Tensor clauses, Tensor multipliers) {
        CudaStream.Struct edges = graph.weightedBy(tape.value(tape.save(multipliers)));
        boolean saving = scope.hasGradients();
        List<Saved> saved = new ArrayList<>();
        DeviceMatrix states = tape.value(tape.save(literals));
        DeviceMatrix sent = rowForEachLiteral();
        kernels.product(states, turned.part(0, width, width), 0, null, sent);
        for (int hop = 0; hop < hops; hop++) {
            DeviceMatrix sums = graph.clauseSums(sent, tape.value(clauses));
            DeviceMatrix received = saving ? rowForEachLiteral() : DeviceMatrix.ABSENT;
            DeviceMatrix nextStates = rowForEachLiteral();
            DeviceMatrix nextSent = hop + 1 < hops ? rowForEachLiteral() : DeviceMatrix.ABSENT;
            kernels.queue.launch(
                    module.kernel("hopForward"),
                    CudaStream.Grid.of(tiles, threads),
                    edges,
                    startOf(hop, weights),
                    startOf(hop, turned),
                    states.address(),
                    sent.address(),
                    sums.address(),
                    received.address(),
                    nextStates.address(),
                    nextSent.address());
            if (saving) {
                saved.add(new Saved(states, sent, sums, received));
            } else {
                // The first hop's states are the caller's.
                (hop == 0 ? List.of(sent, sums) : List.of(sent, sums, states)).forEach(kernels.arena::release);
            }
            states = nextStates;
            sent = nextSent;
        }
        return scope.resultLike(
                literals, states, dy -> backward(edges, saved, dy, tape.gradientOf(clauses)), clauses, firstWeight);
    }

    private void backward(CudaStream.Struct edges, List<Saved> saved, DeviceMatrix dStates, DeviceMatrix dBiases) {
        CudaStream.Grid grid = CudaStream.Grid.of(Math.min(MAX_BLOCKS, tiles), threads);
        // The gradients of the weights follow each other as the weights do.
        DeviceMatrix parts = kernels.partsOf(
                DeviceMatrix.dense(tape.gradientOf(firstWeight).address(), 1, weights.size()), grid.x());
        DeviceMatrix firstPart = parts.part(0, hops, weights.columns());
        DeviceMatrix dReceived = rowForEachLiteral();
        DeviceMatrix dSums = kernels.arena.take(graph.clauses, width);
        CudaStream.Struct next = out -> out.putLong(0).putLong(0).putLong(0).putLong(0);
        for (int hop = hops - 1; hop >= 0; hop--) {
            Saved own = saved.get(hop);
            kernels.queue.launch(
                    module.kernel("hopBackward"),
                    grid,
                    edges,
                    startOf(hop, weights),
                    startOf(hop, turned),
                    startOf(hop, firstPart),
                    parts.columns(),
                    own.states.address(),
                    own.received.address(),
                    next,
                    dStates.address(),
                    dReceived.address());
            graph.backwardToClauses(edges, own.sent, own.sums, dReceived, dSums, dBiases);
            next = own.messages(dSums);
        }
        kernels.queue.launch(
                module.kernel("firstMessagesBackward"),
                grid,
                edges,
                weights.address(),
                parts.address(),
                parts.columns(),
                next,
                dStates.address(),
                dReceived.address());
        kernels.arena.release(dReceived);
        kernels.arena.release(dSums);
    }

    private DeviceMatrix rowForEachLiteral() {
        return kernels.arena.take(graph.literals, width);
    }

    private static long startOf(int hop, DeviceMatrix rows) {
        return rows.rowRange(hop, 1).address();
    }
}
