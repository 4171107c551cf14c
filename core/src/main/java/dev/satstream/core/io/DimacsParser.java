package dev.satstream.core.io;

import dev.satstream.core.BadInputException;
import dev.satstream.core.Formula;
import java.io.IOException;
import java.util.Arrays;
import java.util.function.Consumer;

/** One pass over one DIMACS text. The header's counts are checked against the body and never size an allocation. */
final class DimacsParser {
    private static final int UNDECLARED = -1;

    private final TokenScanner scanner;
    private final Consumer<String> warnings;
    // Each list is copied once at the end, so together they may take under half of the heap.
    private final ChunkedIntList literals = new ChunkedIntList(0.3);
    private final ChunkedIntList starts = new ChunkedIntList(0.12);
    private int declaredVariables = UNDECLARED;
    private int declaredClauses = UNDECLARED;
    private long headerLine = 1;
    private int highest;
    private int openWidth;
    private int lastWidth;
    private boolean hasWeights;

    DimacsParser(TokenScanner scanner, Consumer<String> warnings) {
        this.scanner = scanner;
        this.warnings = warnings;
    }

    Formula parse() throws IOException {
        starts.add(0);
        int next = scanner.nextToken();
        if (next == 'p' || next == 'P') {
            readHeader();
            next = scanner.nextToken();
        }
        long lastLine = scanner.line();
        while (next != TokenScanner.END && next != '%') {
            if (next == 'p' || next == 'P') {
                throw scanner.refuse(
                        "not a literal: " + scanner.word() + " (a header may only stand once, before the clauses)");
            }
            if (next == 'w' && openWidth == 0) {
                skipWeight();
            } else {
                add(scanner.literal());
                lastLine = scanner.line();
            }
            next = scanner.nextToken();
        }
        if (next == '%') {
            readSatlibEnding();
        }
        return finish(lastLine);
    }

    /** Model counters such as Cachet give a variable's weight in a line of its own, which does not change what satisfies the formula. */
    private void skipWeight() throws IOException {
        String word = scanner.word();
        if (!word.equals("w")) {
            throw scanner.refuse("not a literal: " + word);
        }
        if (!hasWeights) {
            warnings.accept(scanner.at(scanner.line(), "passed over the variables' weights in the 'w' lines"));
        }
        hasWeights = true;
        scanner.skipLine();
    }

    private void readHeader() throws IOException {
        headerLine = scanner.line();
        String p = scanner.word();
        String format = scanner.word();
        if (format.equalsIgnoreCase("wcnf")) {
            throw scanner.refuse("weighted formulas (WCNF) are not read; expected 'p cnf'");
        }
        if (!p.equalsIgnoreCase("p") || !format.equalsIgnoreCase("cnf")) {
            throw badHeader();
        }
        declaredVariables = count("variables", Formula.MAX_VARIABLES);
        declaredClauses = count("clauses", Formula.MAX_CLAUSES);
    }

    private int count(String what, int limit) throws IOException {
        String word = scanner.word();
        if (!word.matches("[0-9]+")) {
            throw badHeader();
        }
        if (Double.parseDouble(word) > limit) {
            throw scanner.refuse("the header declares " + word + " " + what + "; the limit is " + limit);
        }
        return Integer.parseInt(word);
    }

    private BadInputException badHeader() {
        return scanner.refuse("bad header; expected 'p cnf <variables> <clauses>'");
    }

    private void add(int literal) {
        if (literal != 0) {
            literals.add(literal);
            highest = Math.max(highest, Math.abs(literal));
            openWidth++;
            if (literals.size() > Formula.MAX_LITERALS) {
                throw scanner.refuse("more literals than the limit of " + Formula.MAX_LITERALS);
            }
            return;
        }
        starts.add(literals.size());
        lastWidth = openWidth;
        openWidth = 0;
        if (starts.size() - 1 > Formula.MAX_CLAUSES) {
            throw scanner.refuse("more clauses than the limit of " + Formula.MAX_CLAUSES);
        }
    }

    /** SATLIB ends its files in "%" and "0". Clauses after that would be lost in silence, so they are refused. */
    private void readSatlibEnding() throws IOException {
        scanner.word();
        while (scanner.nextToken() != TokenScanner.END) {
            if (!scanner.word().equals("0")) {
                throw scanner.refuse("text after the '%' that ends the formula");
            }
        }
    }

    private Formula finish(long lastLine) {
        if (openWidth > 0) {
            add(0);
            warnings.accept(scanner.at(lastLine, "the last clause has no closing 0"));
        }
        int clauses = starts.size() - 1;
        if (declaredClauses == UNDECLARED) {
            if (clauses == 0) {
                throw scanner.refuse("no formula: found neither a header nor a clause");
            }
            warnings.accept(scanner.at(1, "no 'p cnf' header; the counts come from the clauses"));
        } else if (clauses < declaredClauses) {
            throw new BadInputException(scanner.at(
                    lastLine,
                    "found " + clauses + " clauses, but the header declares " + declaredClauses
                            + "; is the file cut short?"));
        } else if (clauses == declaredClauses + 1 && lastWidth == 0) {
            clauses--;
            warnings.accept(scanner.at(lastLine, "dropped a stray 0 after the last declared clause"));
        } else if (clauses > declaredClauses) {
            warnings.accept(
                    scanner.at(headerLine, "the header declares " + declaredClauses + " clauses; kept all " + clauses));
        }
        if (declaredVariables != UNDECLARED && highest > declaredVariables) {
            warnings.accept(scanner.at(
                    headerLine,
                    "variable " + highest + " is above the " + declaredVariables + " that the header declares"));
        }
        if (literals.overflowed() || starts.overflowed()) {
            throw scanner.refuse("the formula does not fit in the Java heap; raise it, as in JAVA_OPTS=-Xmx4g");
        }
        int[] all = starts.toArray();
        return Formula.wrap(
                Math.max(highest, declaredVariables),
                literals.toArray(),
                all.length == clauses + 1 ? all : Arrays.copyOf(all, clauses + 1));
    }
}
