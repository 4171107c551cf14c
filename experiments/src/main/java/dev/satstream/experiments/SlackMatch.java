package dev.satstream.experiments;

import dev.satstream.core.score.Estimate;
import dev.satstream.producer.audit.Audit;
import dev.satstream.producer.audit.Comparison;
import dev.satstream.producer.benchmark.Benchmark;
import java.util.Map;

/** The paper's slack figure: the share of clauses with each slack, in real and in generated formulas. */
final class SlackMatch {
    private SlackMatch() {}

    static Findings run(Lab lab) {
        int count = lab.scale().full() ? 10_000 : 1000;
        Findings findings = new Findings(
                "slack",
                "Easy 3-SAT's train split against " + count
                        + " target-aware formulas. The paper has only a figure, in which the two look alike. The intervals count clauses as independent.");
        Benchmark benchmark = lab.load(Family.EASY);
        Audit audit = Audit.of(lab.stream(benchmark, Data.TARGET_AWARE), benchmark, count, Benchmark.SOLVE_LIMIT);
        double clauses = benchmark.training().stream()
                .mapToInt(entry -> entry.instance().formula().clauses())
                .average()
                .orElseThrow();
        for (Comparison comparison : audit.comparisons()) {
            if (comparison.key().endsWith("_slack")) {
                String measure = (comparison.key().startsWith("sat") ? "SAT" : "UNSAT") + " clauses, %";
                add(findings, "real", measure, comparison.real(), clauses * audit.realFormulas() / 2);
                add(findings, "synthetic", measure, comparison.synthetic(), clauses * count / 2);
            }
        }
        return findings;
    }

    private static void add(
            Findings findings, String series, String measure, Map<Integer, Double> shares, double clauses) {
        shares.forEach((slack, share) -> {
            Estimate estimate = Estimate.ofShare(share * clauses, clauses);
            findings.add(
                    series,
                    slack,
                    measure,
                    new Estimate(100 * share, 100 * estimate.low(), 100 * estimate.high()),
                    null);
        });
    }
}
