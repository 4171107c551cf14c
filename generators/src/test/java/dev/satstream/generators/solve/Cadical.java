package dev.satstream.generators.solve;

import static org.assertj.core.api.Assertions.assertThat;

import dev.satstream.core.Instance;
import dev.satstream.core.Label;
import dev.satstream.core.io.Dimacs;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.OptionalLong;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.LongStream;

/** The CaDiCaL program on the PATH, for the measurements. It must agree with each label that it decides. */
public final class Cadical {
    private static final Pattern CONFLICTS = Pattern.compile("c conflicts: +(\\d+)");
    private static final int PATIENCE_SECONDS = 3600;

    private Cadical() {}

    /** Empty if the time runs out. */
    public static OptionalLong conflicts(Instance instance, int seconds, Path scratch) throws Exception {
        Path file = scratch.resolve("f.cnf");
        Dimacs.write(instance.formula(), file);
        Process cadical = new ProcessBuilder("cadical", "-n", "-t", "" + seconds, file.toString()).start();
        Matcher found = CONFLICTS.matcher(new String(cadical.getInputStream().readAllBytes(), StandardCharsets.UTF_8));
        assertThat(cadical.waitFor()).isIn(0, instance.label() == Label.SAT ? 10 : 20);
        return cadical.exitValue() == 0
                ? OptionalLong.empty()
                : OptionalLong.of(found.find() ? Long.parseLong(found.group(1)) : 0);
    }

    public static double meanConflicts(List<Instance> instances, Label label, Path scratch) throws Exception {
        LongStream.Builder counts = LongStream.builder();
        for (Instance instance : instances) {
            if (instance.label() == label) {
                counts.add(conflicts(instance, PATIENCE_SECONDS, scratch).orElseThrow());
            }
        }
        return counts.build().average().orElse(Double.NaN);
    }
}
