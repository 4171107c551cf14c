package dev.satstream.engine.torch;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import ai.djl.ndarray.NDArray;
import ai.djl.ndarray.NDList;
import ai.djl.ndarray.NDManager;
import ai.djl.ndarray.types.Shape;
import ai.djl.pytorch.engine.PtNDManager;
import ai.djl.pytorch.engine.PtSymbolBlock;
import ai.djl.pytorch.jni.IValueUtils;
import ai.djl.pytorch.jni.JniUtils;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;

/**
 * The operations that DJL lacks, in TorchScript. Above all that is {@code index_add}. With it a sparse product is a gather and a scatter,
 * and so is its gradient, where PyTorch's own sparse product sorts the transpose on a GPU in every backward pass. Thread-safe.
 */
final class Script {
    private static final String SOURCE = """
            class Operations(Module):
              __parameters__ = []
              __buffers__ = []
              training : bool
              def product(self: __torch__.Operations, start: Tensor, x: Tensor, rows: Tensor, columns: Tensor, values: Tensor) -> Tensor:
                return torch.index_add(start, 0, rows, torch.mul(torch.index_select(x, 0, columns), values))
              def sums(self: __torch__.Operations, start: Tensor, x: Tensor, rows: Tensor, columns: Tensor) -> Tensor:
                return torch.index_add(start, 0, rows, torch.index_select(x, 0, columns))
              def cavity(self: __torch__.Operations, x: Tensor, own: Tensor, edges: Tensor, weights: Tensor) -> Tensor:
                clauses = torch.select(edges, 0, 0)
                literals = torch.select(edges, 0, 1)
                sent = torch.index_select(x, 0, literals)
                others = torch.sub(torch.index_select(torch.index_add(own, 0, clauses, sent), 0, clauses), sent)
                return torch.index_add_(torch.zeros_like(x), 0, literals, torch.mul(torch.relu(others), weights))
              def paired(self: __torch__.Operations, x: Tensor, weight: Tensor, bias: Tensor) -> Tensor:
                negated = torch.roll(x, [torch.floordiv(torch.size(x, 0), 2)], [0])
                return torch.relu(torch.linear(torch.cat([x, negated], 1), weight, bias))
            """;

    // What torch.jit.save writes for a module with no weights. The pickles hold one Operations, and an empty tuple.
    private static final Map<String, String> ARCHIVE = Map.of(
            "code/__torch__.py", SOURCE,
            "data.pkl", "\u0080\2c__torch__\nOperations\n)\u0081}(X\b\0\0\0training\u0089ub.",
            "constants.pkl", "\u0080\2).",
            "version", "3\n");

    private final PtSymbolBlock module;
    // DJL takes the function from the name of a further argument.
    private final Map<String, NDArray> names = new HashMap<>();

    /** It lives as long as the manager. */
    Script(NDManager manager) {
        for (String function : List.of("product", "sums", "cavity", "paired")) {
            NDArray name = manager.zeros(new Shape(1));
            name.setName("module_method:" + function);
            names.put(function, name);
        }
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try {
            try (ZipOutputStream zip = new ZipOutputStream(bytes)) {
                for (Map.Entry<String, String> file : ARCHIVE.entrySet()) {
                    zip.putNextEntry(new ZipEntry("operations/" + file.getKey()));
                    zip.write(file.getValue().getBytes(ISO_8859_1));
                }
            }
            module = JniUtils.loadModule(
                    (PtNDManager) manager, new ByteArrayInputStream(bytes.toByteArray()), false, false);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** The result belongs to the first argument's manager. */
    NDArray call(String function, NDArray... arguments) {
        NDList inputs = new NDList(arguments);
        inputs.add(names.get(function));
        // DJL's other ways to call a method turn on inference mode, whose tensors no backward pass can use.
        return IValueUtils.forward(module, inputs, true).head();
    }
}
