package dev.satstream.cli.options;

import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** A number of variables, or a range of them such as {@code 50-200}. */
record Sizes(int least, int most) {
    private static final Pattern FORM = Pattern.compile("\\s*([+-]?\\d{1,9})(?:\\s*(?:-|\\.\\.)\\s*(\\d{1,9}))?\\s*");
    private static final int MAX_STEPS = 8;

    /** Reads one from the command line. */
    static final class Converter implements ITypeConverter<Sizes> {
        @Override
        public Sizes convert(String text) {
            Matcher found = FORM.matcher(text);
            if (found.matches()) {
                int least = Integer.parseInt(found.group(1));
                int most = found.group(2) == null ? least : Integer.parseInt(found.group(2));
                if (least == most || (0 < least && least < most)) {
                    return new Sizes(least, most);
                }
            }
            throw new TypeConversionException("'" + text + "' is neither a number nor a rising range such as 50-200");
        }
    }

    /** From the least to the most, each the same factor above the one before. */
    List<Integer> each() {
        return least == most
                ? List.of(least)
                : IntStream.range(0, MAX_STEPS)
                        .mapToObj(step -> (int)
                                Math.round(least * StrictMath.pow(most / (double) least, step / (MAX_STEPS - 1.0))))
                        .distinct()
                        .toList();
    }

    @Override
    public String toString() {
        return least == most ? "" + least : least + "-" + most;
    }
}
