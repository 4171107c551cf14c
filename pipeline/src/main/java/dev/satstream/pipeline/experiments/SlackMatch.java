package dev.satstream.pipeline.experiments;

import dev.satstream.core.score.Estimate;
import dev.satstream.generators.audit.Audit;
import dev.satstream.generators.audit.Comparison;
import dev.satstream.producer.benchmark.Benchmark;
import dev.satstream.producer.generate.FormulaStream;
import java.util.Map;

/** The paper's slack figure: the share of clauses with each slack, in real and in generated formulas. */
final class SlackMatch {
    private SlackMatch() {}

    static ExperimentResult run(ExperimentContext context) {
        int count = context.scale().full() ? 10_000 : 1000;
        ExperimentResult result = new ExperimentResult(
                "slack",
                "Easy 3-SAT's train split against " + count
                        + " target-aware formulas. The paper has only a figure, in which the two look alike. Both sides are measured under a solver's model or a local search's best assignment, never the planted one. The intervals count clauses as independent.");
        Benchmark benchmark = context.load(BenchmarkFamily.EASY);
        FormulaStream stream = context.stream(BenchmarkFamily.EASY, TrainingData.TARGET_AWARE);
        Audit audit = context.stop().await("audit", () -> Audit.of(stream, benchmark, count));
        double clauses = benchmark.training().stream()
                .mapToInt(entry -> entry.instance().formula().clauses())
                .average()
                .orElseThrow();
        for (Comparison comparison : audit.comparisons()) {
            if (comparison.key().endsWith("_slack")) {
                String measure = (comparison.key().startsWith("sat") ? "SAT" : "UNSAT") + " clauses, %";
                add(result, "real", measure, comparison.real(), clauses * audit.realFormulas() / 2);
                add(result, "synthetic", measure, comparison.synthetic(), clauses * count / 2);
            }
        }
        return result;
    }

    private static void add(
            ExperimentResult result, String series, String measure, Map<Integer, Double> shares, double clauses) {
        shares.forEach((slack, share) -> result.add(
                series,
                slack,
                measure,
                Estimate.ofShare(share * clauses, clauses).times(100),
                null));
    }
}
