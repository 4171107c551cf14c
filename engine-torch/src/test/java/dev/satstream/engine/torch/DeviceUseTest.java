package dev.satstream.engine.torch;

import static org.assertj.core.api.Assertions.assertThat;

import ai.djl.ndarray.NDArray;
import dev.satstream.core.Formula;
import dev.satstream.core.Instance;
import dev.satstream.core.Label;
import dev.satstream.core.Rng;
import dev.satstream.model.network.Architecture;
import dev.satstream.model.network.Effort;
import dev.satstream.model.network.Model;
import dev.satstream.model.tensor.BoundWeights;
import dev.satstream.model.tensor.Engine;
import dev.satstream.model.tensor.Scope;
import java.lang.reflect.Proxy;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** What decides whether a GPU is busy and whether a pass fits it, counted on the CPU. */
class DeviceUseTest {
    private static final TorchEngine TORCH = new TorchEngine(1);

    /** Notes each pass as it ends. */
    private static final class Watched extends Engine {
        private final long passBytes;
        int transfers;
        int passes;
        long mostBytes;

        Watched(long passBytes) {
            super(1);
            this.passBytes = passBytes;
        }

        @Override
        public String name() {
            return "watched";
        }

        @Override
        protected String device() {
            return "cpu";
        }

        @Override
        public long passEdges(int width) {
            return Long.MAX_VALUE;
        }

        @Override
        public long passBytes() {
            return passBytes;
        }

        @Override
        public BoundWeights bind(List<BoundWeights.Dimensions> tensors, float[] weights, boolean gradients) {
            BoundWeights bound = TORCH.bind(tensors, weights, gradients);
            return new BoundWeights() {
                @Override
                public Scope open() {
                    TorchScope scope = (TorchScope) bound.open();
                    return (Scope) Proxy.newProxyInstance(
                            Scope.class.getClassLoader(), new Class<?>[] {Scope.class}, (proxy, method, arguments) -> {
                                if (method.getName().equals("close")) {
                                    note(scope);
                                }
                                return method.invoke(scope, arguments);
                            });
                }

                @Override
                public float[] gradient() {
                    return bound.gradient();
                }
            };
        }

        /** Views count as if they were copies. What a script keeps for each edge cannot be seen from here. */
        private void note(TorchScope scope) {
            passes++;
            transfers += scope.transfers();
            mostBytes = Math.max(
                    mostBytes,
                    Float.BYTES
                            * TorchScope.unwrap(scope.parameter(0)).getManager().getManagedArrays().stream()
                                    .filter(array -> !array.isSparse())
                                    .mapToLong(NDArray::size)
                                    .sum());
        }
    }

    private static List<Instance> batch(int count, int variables, int clauses) {
        Rng rng = new Rng(1);
        Supplier<int[]> clause =
                () -> IntStream.generate(() -> (1 + rng.nextInt(variables)) * (rng.nextBoolean() ? 1 : -1))
                        .limit(3)
                        .toArray();
        return Stream.generate(() -> Instance.uncertified(
                        Formula.of(
                                variables,
                                Stream.generate(clause).limit(clauses).toList()),
                        Label.UNSAT))
                .limit(count)
                .toList();
    }

    @ParameterizedTest
    @EnumSource
    void aStepsTransfersDoNotGrowWithTheRounds(Architecture architecture) {
        Set<Integer> counts = new HashSet<>();
        for (int depth : new int[] {4, 20}) {
            // The seeds differ in the rounds that come first without gradients.
            for (int seed = 0; seed < 4; seed++) {
                Watched engine = new Watched(Long.MAX_VALUE);
                new Model(architecture.defaults().sized(8, depth), 0).gradient(engine, batch(2, 5, 20), seed);
                counts.add(engine.transfers);
            }
        }
        assertThat(counts).singleElement().matches(count -> count > 0);
    }

    @Test
    void aPredictionReadsBackEverMoreRarely() {
        ToIntFunction<Integer> transfers = rounds -> {
            Watched engine = new Watched(Long.MAX_VALUE);
            new Model(Architecture.LPGNN_RECURRENT.defaults().sized(8, 2), 0)
                    .predict(engine, List.of(batch(1, 5, 200).get(0).formula()), Effort.of(rounds));
            return engine.transfers;
        };
        assertThat(transfers.applyAsInt(128) - transfers.applyAsInt(64))
                .isEqualTo(transfers.applyAsInt(32) - transfers.applyAsInt(16))
                .isLessThan(10);
    }

    @Test
    void wideClausesMakeAPassSmallerThoughTheyAddNoNodes() {
        int[] wide = IntStream.rangeClosed(1, 30).toArray();
        List<Instance> batch =
                Collections.nCopies(20, Instance.uncertified(Formula.of(30, Collections.nCopies(60, wide)), Label.SAT));
        // The nodes alone would take 6 MiB, and the edges take 26 MiB more.
        Watched engine = new Watched(12 << 20);

        new Model(Architecture.LPGNN_RECURRENT.defaults().sized(16, 1), 0).gradient(engine, batch, 0);

        assertThat(engine.passes).isEqualTo(3);
    }

    @ParameterizedTest
    @EnumSource
    void aPassFillsTheMemoryThatItIsGivenAndNoMore(Architecture architecture) {
        long given = 24 << 20;
        for (List<Instance> batch : List.of(batch(200, 10, 43), batch(200, 20, 20))) {
            Watched engine = new Watched(given);
            new Model(architecture.defaults().sized(32, 4), 0).gradient(engine, batch, 0);

            assertThat(engine.mostBytes).isBetween(given / 6, given);
        }
    }
}
