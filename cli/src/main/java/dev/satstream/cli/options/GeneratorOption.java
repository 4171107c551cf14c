package dev.satstream.cli.options;

import dev.satstream.cli.console.Heading;
import dev.satstream.producer.profile.GeneratorChoice;
import java.util.Iterator;
import picocli.CommandLine.Option;

/** Which generator a profile is made for or read by. */
@Heading("The stream")
public final class GeneratorOption {
    @Option(
            names = "--generator",
            paramLabel = "G",
            completionCandidates = Names.class,
            description =
                    "${COMPLETION-CANDIDATES}. A profile for any but encoding and shapes holds clauses of the benchmark.")
    public GeneratorChoice choice = GeneratorChoice.AUTO;

    static final class Names implements Iterable<String> {
        @Override
        public Iterator<String> iterator() {
            return GeneratorChoice.names().iterator();
        }
    }
}
