package dev.satstream.bench;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.DoubleStream;
import org.apache.commons.io.file.PathUtils;

/** Runs one measurement by name and prints its table. */
public final class Bench {
    private Bench() {}

    public static void main(String[] args) throws IOException {
        switch (String.join(" ", args)) {
            case "engines" -> EngineReport.run();
            case "kafka" -> {
                Path scratch = Files.createTempDirectory("satstream-bench");
                try {
                    KafkaReport.run(scratch);
                } finally {
                    PathUtils.deleteDirectory(scratch);
                }
            }
            default -> {
                System.err.println("usage: bench/run engines|kafka");
                System.exit(2);
            }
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
