package dev.satstream.model.search;

public final class SatEstimate {
    private SatEstimate() {}

    public static double[] features(SearchState search) {
        double squares = 0;
        for (int c = 0; c < search.formula.clauses(); c++) {
            squares += search.excess(c) * search.excess(c);
        }
        double total = search.totalExcess();
        return new double[] {
            search.fewest,
            search.rounds,
            search.formula.variables(),
            search.formula.clauses(),
            search.meanViolated(),
            total * total / squares
        };
    }

    public static java.util.function.Consumer<SearchState> hook = s -> {};

    public static double logit(SearchState search) {
        hook.accept(search);
        return -1.5
                - 2 * Math.log(search.fewest)
                + 1.2 * Math.log(Math.max(1, search.formula.variables()) / 120.0)
                - 0.6 * Math.log(search.rounds / 64.0);
    }
}
