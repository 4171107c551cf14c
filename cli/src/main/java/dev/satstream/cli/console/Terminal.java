package dev.satstream.cli.console;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.satstream.core.Background;
import dev.satstream.core.ServiceException;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.PrintStream;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.nio.charset.Charset;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Results go to standard output, and everything else to standard error. */
public class Terminal {
    private static final String CLEAR_LINE = "\r\u001B[K";
    private static final String WRAP_OFF = "\u001B[?7l";
    private static final String WRAP_ON = "\u001B[?7h";

    private final PrintStream out;
    private final PrintStream err;
    private final boolean interactive;
    private boolean statusShown;

    public Terminal(PrintStream out, PrintStream err, boolean interactive) {
        this.out = out;
        this.err = err;
        this.interactive = interactive;
    }

    public static ObjectNode object() {
        return JsonNodeFactory.instance.objectNode();
    }

    public static String percent(double fraction) {
        return String.format(Locale.ROOT, "%.1f%%", 100 * fraction);
    }

    public static String count(long number) {
        return String.format(Locale.ROOT, "%,d", number);
    }

    public void result(Object line) {
        resultPart(line + System.lineSeparator());
    }

    /** With no line ending of its own. */
    public synchronized void resultPart(String text) {
        clearStatus();
        out.print(text);
        // A PrintStream hides its failures, and a full disk must not pass for a result.
        if (out.checkError()) {
            throw new ServiceException("cannot write to standard output");
        }
    }

    /** Rows of cells, with the first column to the left and the others to the right. */
    public void table(List<List<String>> rows) {
        tabulate(rows).lines().forEach(this::result);
    }

    /** The first column is aligned to the left, and the others to the right. */
    public static String tabulate(List<List<String>> rows) {
        return rows.stream()
                .map(row -> IntStream.range(0, row.size())
                        .mapToObj(column -> {
                            int width = rows.stream()
                                    .mapToInt(other -> other.get(column).length())
                                    .max()
                                    .orElse(0);
                            String padding = " ".repeat(width - row.get(column).length());
                            return column == 0 ? row.get(column) + padding : padding + row.get(column);
                        })
                        .collect(Collectors.joining("   "))
                        .stripTrailing())
                .collect(Collectors.joining("\n"));
    }

    /** On a terminal it first wipes the progress bar, which draws itself again below. */
    public synchronized void note(String line) {
        err.println((interactive ? CLEAR_LINE : "") + line);
        statusShown = false;
    }

    /** Asks on a terminal, and returns the answer; empty if there is nobody to ask. */
    public Optional<String> ask(String question) {
        if (!interactive) {
            return Optional.empty();
        }
        err.print(question);
        err.flush();
        try {
            return Optional.ofNullable(
                    new BufferedReader(new InputStreamReader(System.in, Charset.defaultCharset())).readLine());
        } catch (IOException e) {
            throw new UncheckedIOException("cannot read the answer", e);
        }
    }

    boolean isInteractive() {
        return interactive;
    }

    /** Draws a line that the next one replaces. Wrapping is off meanwhile, so the terminal's width need not be known. */
    protected synchronized void status(String line) {
        err.print(CLEAR_LINE + WRAP_OFF + line + WRAP_ON);
        err.flush();
        statusShown = true;
    }

    protected synchronized void clearStatus() {
        if (statusShown) {
            err.print(CLEAR_LINE);
            err.flush();
            statusShown = false;
        }
    }

    public void warn(String line) {
        note("warning: " + line);
    }

    public void error(String line) {
        note("error: " + line);
    }

    public ProgressLine progress(String task) {
        ProgressLine line = new ProgressLine(task, this);
        Background.daemons("progress").newThread(line::keepAlive).start();
        return line;
    }

    /** Does work that cannot tell how far it has got, and shows meanwhile that it goes on. */
    public <T> T during(String task, Supplier<T> work) {
        try (ProgressLine unused = progress(task)) {
            return work.get();
        }
    }

    void trace(Throwable failure) {
        failure.printStackTrace(err);
    }

    public PrintWriter writer() {
        return new PrintWriter(out, true, Charset.defaultCharset());
    }
}
