package dev.satstream.bench;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.DoubleStream;
import org.apache.commons.io.file.PathUtils;

/** Runs one measurement by name and prints its table. */
public final class Bench {
    private static final Map<String, Report> REPORTS = new TreeMap<>(Map.of(
            "generators",
            GeneratorReport::run,
            "parser",
            ParserReport::run,
            "kafka",
            KafkaReport::run,
            "engines",
            scratch -> EngineReport.speed(),
            "parity",
            scratch -> EngineReport.parity(),
            "sizes",
            scratch -> EngineReport.sizes()));

    /** Gets a scratch folder that is removed afterwards. */
    interface Report {
        void run(Path scratch) throws Exception;
    }

    private Bench() {}

    public static void main(String[] args) throws Exception {
        Report report = args.length == 3 && args[0].equals("search")
                ? scratch -> SearchReport.run(Path.of(args[1]), Path.of(args[2]))
                : args.length == 1 ? REPORTS.get(args[0]) : null;
        if (report == null) {
            System.err.println("usage: bench/run " + String.join("|", REPORTS.keySet()) + "|search MODEL FOLDER");
            System.exit(2);
            return;
        }
        Path scratch = Files.createTempDirectory("satstream-bench");
        try {
            report.run(scratch);
        } finally {
            PathUtils.deleteDirectory(scratch);
        }
        System.exit(0);
    }

    static double median(DoubleStream values) {
        double[] sorted = values.sorted().toArray();
        return (sorted[sorted.length / 2] + sorted[(sorted.length - 1) / 2]) / 2;
    }

    static double seconds(Runnable work) {
        long start = System.nanoTime();
        work.run();
        return (System.nanoTime() - start) / 1e9;
    }
}
