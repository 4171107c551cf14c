package dev.satstream.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.satstream.core.io.AtomicFiles;
import dev.satstream.core.io.TextFiles;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The manual's ways to get a design into AIGER, run as they stand there. */
class DesignRecipesIT {
    @TempDir
    Path folder;

    private static String recipe(String tool) {
        Matcher found =
                Pattern.compile("(?m)^" + tool + " -. '(.*)'$").matcher(TextFiles.read(Path.of("../docs/circuits.md")));
        assertThat(found.find()).isTrue();
        return found.group(1);
    }

    private void profile(String tool, String option, String recipe) {
        Child.start(List.of(
                        Outside.tool(tool).toString(),
                        option,
                        recipe.replace("my-design", folder.resolve("d").toString())))
                .finish()
                .ok();
        assertThat(Outcome.of("profile", folder.resolve("d.aig"), "--out", folder.resolve("p.json"))
                        .ok()
                        .out())
                .contains("of the designs");
    }

    @Test
    void yosysTakesVerilogWithModulesAndResets() {
        AtomicFiles.write(folder.resolve("d.v"), """
        module product(input [3:0] a, b, output [7:0] p); assign p = a * b; endmodule
        module top(input clock, reset, enable, input [3:0] a, b, output reg [7:0] sum);
          wire [7:0] p;
          product inner(a, b, p);
          always @(posedge clock or posedge reset) if (reset) sum <= 0; else if (enable) sum <= sum + p;
        endmodule
        """);
        profile("yosys", "-p", recipe("yosys"));
    }

    @Test
    void abcTakesBlif() {
        AtomicFiles.write(
                folder.resolve("d.blif"),
                ".model majority\n.inputs a b c\n.outputs m\n.names a b c m\n11- 1\n1-1 1\n-11 1\n.end\n");
        profile("berkeley-abc", "-c", recipe("abc"));
    }
}
