package dev.satstream.generators.encoding;

import static dev.satstream.generators.encoding.Graphs.areNeighbourhoods;
import static dev.satstream.generators.encoding.Graphs.colouring;
import static dev.satstream.generators.encoding.Graphs.eachEdge;
import static dev.satstream.generators.encoding.Graphs.graph;
import static dev.satstream.generators.encoding.Graphs.setSize;
import static dev.satstream.generators.encoding.Graphs.smallSet;

import dev.satstream.core.Instance;
import dev.satstream.core.Label;
import dev.satstream.core.Rng;
import dev.satstream.generators.solve.Solver;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.BiPredicate;
import java.util.function.IntPredicate;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Encoders that are written apart from the generator. Each draws instances of its problem, and tells whether a formula is one by
 * reading the data off the formula and encoding it again.
 */
enum Problem {
    CLIQUE {
        @Override
        Cnf draw(Rng rng) {
            int n = 7 + rng.nextInt(9);
            int k = 3 + rng.nextInt(2);
            return encode(n, k, graph(n, (k == 3 ? 2.1 : 4.2) / n, rng));
        }

        @Override
        boolean isInstance(Cnf cnf) {
            int k = cnf.sets(cnf.variables).size();
            int n = cnf.variables / Math.max(1, k);
            return cnf.sameAs(encode(n, k, (u, v) -> !cnf.has(-u - 1, -n - v - 1)));
        }

        private Cnf encode(int n, int k, BiPredicate<Integer, Integer> edges) {
            Cnf cnf = new Cnf(n * k);
            Cnf.each(k, i -> cnf.atLeastOne(n, u -> i * n + u + 1));
            Cnf.each(k, i -> cnf.atMostOne(n, u -> i * n + u + 1));
            Cnf.pairs(
                    k,
                    (i, j) -> Cnf.each(
                            n,
                            u -> Cnf.each(n, v -> {
                                if (u >= v || !edges.test(u, v)) {
                                    cnf.add(-i * n - u - 1, -j * n - v - 1);
                                }
                            })));
            return cnf;
        }
    },
    VERTEX_COVER {
        @Override
        Cnf draw(Rng rng) {
            int n = 8 + rng.nextInt(8);
            int k = 3 + rng.nextInt(3);
            return encode(n, k, graph(n, 3.6 * k / (n * n), rng));
        }

        @Override
        boolean isInstance(Cnf cnf) {
            int n = setSize(cnf);
            return cnf.sameAs(encode(n, cnf.variables / n - 1, (u, v) -> cnf.has(u + 1, v + 1)));
        }

        private Cnf encode(int n, int k, BiPredicate<Integer, Integer> edges) {
            Cnf cnf = smallSet(n, k);
            eachEdge(n, edges, (u, v) -> cnf.add(u + 1, v + 1));
            return cnf;
        }
    },
    DOMINATING_SET {
        @Override
        Cnf draw(Rng rng) {
            int n = 8 + rng.nextInt(8);
            int k = 2 + rng.nextInt(2);
            BiPredicate<Integer, Integer> edges = graph(n, k == 2 ? 0.43 : 0.27, rng);
            Cnf cnf = smallSet(n, k);
            Cnf.each(
                    n,
                    u -> cnf.add(IntStream.range(0, n)
                            .filter(v -> u == v || edges.test(u, v))
                            .map(v -> v + 1)
                            .toArray()));
            return cnf;
        }

        @Override
        boolean isInstance(Cnf cnf) {
            int n = setSize(cnf);
            Cnf again = smallSet(n, cnf.variables / n - 1);
            cnf.sets(n)
                    .forEach(set -> again.add(set.stream().mapToInt(v -> v + 1).toArray()));
            return cnf.sameAs(again) && areNeighbourhoods(cnf.sets(n), new ArrayList<>(), n);
        }
    },
    COLOURING_BY_VERTEX {
        @Override
        Cnf draw(Rng rng) {
            int n = 20 + rng.nextInt(40);
            return colouring(n, 3, 1, graph(n, 4.3 / n, rng));
        }

        @Override
        boolean isInstance(Cnf cnf) {
            return cnf.sameAs(colouring(cnf.variables / 3, 3, 1, (u, v) -> cnf.has(-3 * u - 1, -3 * v - 1)));
        }
    },
    COLOURING_BY_COLOUR {
        @Override
        Cnf draw(Rng rng) {
            int n = 20 + rng.nextInt(40);
            return colouring(n, 1, n, graph(n, 4.3 / n, rng));
        }

        @Override
        boolean isInstance(Cnf cnf) {
            return cnf.sameAs(colouring(cnf.variables / 3, 1, cnf.variables / 3, (u, v) -> cnf.has(-u - 1, -v - 1)));
        }
    },
    /** At most k of n sets, by the sequential counter of Sinz (2005). */
    SET_COVER {
        @Override
        Cnf draw(Rng rng) {
            int n = 14 + rng.nextInt(12);
            int k = 3 + rng.nextInt(3);
            Cnf cnf = counter(n, k);
            Cnf.each(2 * n, element -> {
                int first = rng.nextInt(n);
                cnf.add(IntStream.range(0, n)
                        .filter(u -> u == first || rng.nextDouble() < 1.3 / k - 1.5 / n)
                        .map(u -> u + 1)
                        .toArray());
            });
            return cnf;
        }

        @Override
        boolean isInstance(Cnf cnf) {
            return IntStream.range(2, cnf.variables)
                    .filter(n -> (cnf.variables - n) % (n - 1) == 0)
                    .anyMatch(n -> {
                        Cnf again = counter(n, (cnf.variables - n) / (n - 1));
                        cnf.sets(n)
                                .forEach(set -> again.add(
                                        set.stream().mapToInt(u -> u + 1).toArray()));
                        return cnf.sameAs(again);
                    });
        }

        private Cnf counter(int n, int k) {
            Cnf cnf = new Cnf(n + (n - 1) * k);
            BiFunction<Integer, Integer, Integer> s = (u, j) -> n + u * k + j + 1;
            Cnf.each(n - 1, u -> cnf.add(-u - 1, s.apply(u, 0)));
            IntStream.range(1, k).forEach(j -> cnf.add(-s.apply(0, j)));
            IntStream.range(1, n - 1).forEach(u -> {
                Cnf.each(k, j -> cnf.add(-s.apply(u - 1, j), s.apply(u, j)));
                IntStream.range(1, k).forEach(j -> cnf.add(-u - 1, -s.apply(u - 1, j - 1), s.apply(u, j)));
            });
            IntStream.range(1, n).forEach(u -> cnf.add(-u - 1, -s.apply(u - 1, k - 1)));
            return cnf;
        }
    },
    HAMILTONIAN_CYCLE {
        @Override
        Cnf draw(Rng rng) {
            int n = 6 + rng.nextInt(5);
            return encode(n, graph(n, 3.7 / n, rng));
        }

        @Override
        boolean isInstance(Cnf cnf) {
            int n = (int) Math.sqrt(cnf.variables);
            return cnf.sameAs(encode(n, (u, v) -> !cnf.has(-Math.min(u, v) - 1, -n - Math.max(u, v) - 1)));
        }

        private Cnf encode(int n, BiPredicate<Integer, Integer> edges) {
            Cnf cnf = new Cnf(n * n);
            Cnf.each(n, place -> cnf.atLeastOne(n, u -> place * n + u + 1));
            Cnf.each(n, place -> cnf.atMostOne(n, u -> place * n + u + 1));
            Cnf.each(n, u -> cnf.atLeastOne(n, place -> place * n + u + 1));
            Cnf.each(n, u -> cnf.atMostOne(n, place -> place * n + u + 1));
            eachEdge(
                    n,
                    edges.negate(),
                    (u, v) -> Cnf.each(n, place -> {
                        int next = (place + 1) % n;
                        cnf.add(-place * n - u - 1, -next * n - v - 1);
                        cnf.add(-place * n - v - 1, -next * n - u - 1);
                    }));
            return cnf;
        }
    },
    /** A Latin square with some cells given, none of which clash. */
    LATIN_SQUARE {
        @Override
        Cnf draw(Rng rng) {
            int n = 5 + rng.nextInt(4);
            Cnf cnf = rules(n);
            List<Integer> given = new ArrayList<>();
            while (given.size() < 0.42 * n * n) {
                int cell = 1 + rng.nextInt(n * n * n);
                if (given.stream().noneMatch(other -> other == cell || cnf.has(-cell, -other))) {
                    given.add(cell);
                }
            }
            given.forEach(cnf::add);
            return cnf;
        }

        @Override
        boolean isInstance(Cnf cnf) {
            Cnf again = rules((int) Math.round(Math.cbrt(cnf.variables)));
            int[] given =
                    IntStream.rangeClosed(1, cnf.variables).filter(cnf::has).toArray();
            IntStream.of(given).forEach(again::add);
            return cnf.sameAs(again)
                    && IntStream.of(given).allMatch(a -> IntStream.of(given).noneMatch(b -> cnf.has(-a, -b)));
        }

        private Cnf rules(int n) {
            Cnf cnf = new Cnf(n * n * n);
            Cnf.each(
                    n,
                    a -> Cnf.each(
                            n,
                            b -> Stream.<IntUnaryOperator>of(
                                            c -> (a * n + b) * n + c + 1,
                                            c -> (a * n + c) * n + b + 1,
                                            c -> (c * n + a) * n + b + 1)
                                    .forEach(line -> {
                                        cnf.atLeastOne(n, line);
                                        cnf.atMostOne(n, line);
                                    })));
            return cnf;
        }
    },
    /** Queens on a board with barred squares. */
    QUEENS {
        @Override
        Cnf draw(Rng rng) {
            int n = 7 + rng.nextInt(6);
            return encode(n, square -> rng.nextDouble() < 0.04 * n + 0.1);
        }

        @Override
        boolean isInstance(Cnf cnf) {
            return cnf.sameAs(encode((int) Math.sqrt(cnf.variables), square -> cnf.has(-square - 1)));
        }

        private Cnf encode(int n, IntPredicate barred) {
            Cnf cnf = new Cnf(n * n);
            Cnf.each(n, row -> cnf.atLeastOne(n, column -> row * n + column + 1));
            eachEdge(
                    n * n,
                    (a, b) -> a / n == b / n || a % n == b % n || Math.abs(a / n - b / n) == Math.abs(a % n - b % n),
                    (a, b) -> cnf.add(-a - 1, -b - 1));
            IntStream.range(0, n * n).filter(barred).forEach(square -> cnf.add(-square - 1));
            return cnf;
        }
    },
    /** Each vertex may take three of the colours. */
    LIST_COLOURING {
        @Override
        Cnf draw(Rng rng) {
            int n = 15 + rng.nextInt(15);
            int k = 5 + rng.nextInt(2);
            Cnf cnf = conflicts(n, k, graph(n, (2.0 * k - 1) / n, rng));
            Cnf.each(n, u -> {
                int[] cells = IntStream.rangeClosed(u * k + 1, u * k + k).toArray();
                rng.shuffle(cells);
                cnf.add(Arrays.copyOf(cells, 3));
            });
            return cnf;
        }

        @Override
        boolean isInstance(Cnf cnf) {
            List<List<Integer>> lists = cnf.sets(cnf.variables);
            int k = cnf.variables / lists.size();
            Cnf again = conflicts(lists.size(), k, (u, v) -> cnf.has(-u * k - 1, -v * k - 1));
            lists.stream()
                    .filter(list -> list.size() == 3 && list.get(0) / k == list.get(2) / k)
                    .forEach(list ->
                            again.add(list.stream().mapToInt(cell -> cell + 1).toArray()));
            return cnf.sameAs(again)
                    && lists.stream().map(list -> list.get(0) / k).distinct().count() == lists.size();
        }

        private Cnf conflicts(int n, int k, BiPredicate<Integer, Integer> edges) {
            Cnf cnf = new Cnf(n * k);
            Cnf.each(n, u -> cnf.atMostOne(k, c -> u * k + c + 1));
            eachEdge(n, edges, (u, v) -> Cnf.each(k, c -> cnf.add(-u * k - c - 1, -v * k - c - 1)));
            return cnf;
        }
    },
    /** Four colours in the order encoding: a vertex's variable c says that its colour is above c. */
    ORDER_COLOURING {
        @Override
        Cnf draw(Rng rng) {
            int n = 15 + rng.nextInt(15);
            return encode(n, graph(n, 7.2 / n, rng));
        }

        @Override
        boolean isInstance(Cnf cnf) {
            return cnf.sameAs(encode(cnf.variables / 3, (u, v) -> cnf.has(3 * u + 1, 3 * v + 1)));
        }

        private Cnf encode(int n, BiPredicate<Integer, Integer> edges) {
            Cnf cnf = new Cnf(3 * n);
            Cnf.each(n, u -> Cnf.each(2, c -> cnf.add(-3 * u - c - 2, 3 * u + c + 1)));
            eachEdge(n, edges, (u, v) -> {
                cnf.add(3 * u + 1, 3 * v + 1);
                Cnf.each(2, c -> cnf.add(-3 * u - c - 1, -3 * v - c - 1, 3 * u + c + 2, 3 * v + c + 2));
                cnf.add(-3 * u - 3, -3 * v - 3);
            });
            return cnf;
        }
    },
    /** Each event gets an hour and a room, and two that clash get different hours. The rules alone do not tell hours from rooms. */
    TIMETABLE {
        @Override
        Cnf draw(Rng rng) {
            int n = 7 + rng.nextInt(3);
            int hours = 3 + rng.nextInt(2);
            return encode(n, hours, 3 + rng.nextInt(2), graph(n, hours == 3 ? 0.45 : 0.65, rng));
        }

        @Override
        boolean isInstance(Cnf cnf) {
            int n = cnf.sets(cnf.variables).size();
            int places = cnf.variables / n;
            return IntStream.range(2, places)
                    .filter(rooms -> places % rooms == 0)
                    .anyMatch(rooms -> cnf.sameAs(
                            encode(n, places / rooms, rooms, (u, v) -> cnf.has(-u * places - 1, -v * places - 2))));
        }

        private Cnf encode(int n, int hours, int rooms, BiPredicate<Integer, Integer> clashes) {
            int places = hours * rooms;
            Cnf cnf = new Cnf(n * places);
            Cnf.each(n, u -> cnf.atLeastOne(places, place -> u * places + place + 1));
            Cnf.each(places, place -> cnf.atMostOne(n, u -> u * places + place + 1));
            eachEdge(
                    n,
                    clashes,
                    (u, v) -> Cnf.each(
                            places,
                            place -> Cnf.each(
                                    rooms,
                                    room -> cnf.add(
                                            -u * places - place - 1, -v * places - place / rooms * rooms - room - 1))));
            return cnf;
        }
    };

    abstract Cnf draw(Rng rng);

    abstract boolean isInstance(Cnf cnf);

    /** Equally many formulas of each label, as a train split. */
    List<Instance> formulas(int count, long seed) {
        Rng rng = new Rng(seed);
        Map<Label, Integer> counts = new EnumMap<>(Label.class);
        return Stream.generate(() ->
                        Solver.solve(draw(rng).formula(), Duration.ofMinutes(1)).orElseThrow())
                .filter(one -> counts.merge(one.label(), 1, Integer::sum) <= count / 2)
                .limit(count)
                .toList();
    }
}
