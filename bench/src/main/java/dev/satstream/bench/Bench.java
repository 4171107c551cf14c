package dev.satstream.bench;

import dev.satstream.producer.profile.GeneratorChoice;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.DoubleStream;
import org.apache.commons.io.file.PathUtils;
import org.jspecify.annotations.Nullable;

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
            "children",
            scratch -> ChildReport.run(),
            "sizes",
            scratch -> EngineReport.sizes()));

    /** Gets a scratch folder that is removed afterwards. */
    interface Report {
        void run(Path scratch) throws Exception;
    }

    private Bench() {}

    public static void main(String[] args) throws Exception {
        Report report = named(List.of(args));
        if (report == null) {
            System.err.println("usage: bench/run " + String.join("|", REPORTS.keySet())
                    + "|search MODEL FOLDER|structure GENERATOR FOLDER...");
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

    private static @Nullable Report named(List<String> args) {
        if (args.size() == 3 && args.get(0).equals("search")) {
            return scratch -> SearchReport.run(Path.of(args.get(1)), Path.of(args.get(2)));
        }
        if (args.size() >= 3 && args.get(0).equals("structure")) {
            return scratch -> StructureReport.run(
                    GeneratorChoice.valueOf(args.get(1).toUpperCase(Locale.ROOT)),
                    args.subList(2, args.size()),
                    scratch);
        }
        return args.size() == 1 ? REPORTS.get(args.get(0)) : null;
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
