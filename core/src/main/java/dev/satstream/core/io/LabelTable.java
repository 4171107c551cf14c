package dev.satstream.core.io;

import static java.util.Objects.requireNonNullElse;

import dev.satstream.core.BadInputException;
import dev.satstream.core.Label;
import dev.satstream.core.Notices;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import java.util.function.ToLongFunction;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;

/**
 * A {@code labels.csv}: a column of file names and a column of labels, as a script or a spreadsheet saves it. It
 * applies to the files below its own folder.
 */
final class LabelTable {
    /** What the table says of one file. The split is empty text if the table has no such column. */
    record Row(Optional<Label> label, String split) {}

    private static final Pattern FILE_NAME = Pattern.compile("(?i)labels?\\.[ct]sv");
    private static final String LABEL_HEADER =
            "(is)?(un)?sat(isfiable|isfiability)?|labels?|result|status|answer|class|target|y";
    private static final String SPLIT_HEADER = "split|set|subset";
    // A spreadsheet writes truth values in its user's language. 10 and 20 are a solver's exit codes.
    private static final String SAT =
            "(s )?sat(isfiable)?|(1|10)([.,]0+)?|y|yes|t|true|wahr|vrai|verdadero|vero|waar|verdadeiro";
    private static final String UNSAT =
            "(s )?unsat(isfiable)?|(0|20|-1)([.,]0+)?|n|no|f|false|falsch|faux|falso|onwaar";
    private static final String UNKNOWN = "|\\?|-|(s )?unknown|timeout|n/?a|#n/a|nan|none|null";

    private final String name;
    private final List<CSVRecord> records;
    // The files under each name that a row may use for them.
    private final Map<String, Set<Path>> files = new HashMap<>();

    private LabelTable(Path table, FormulaTree tree) {
        name = tree.name(table);
        records = parse(TextFiles.read(table));
        Path folder = requireNonNullElse(table.getParent(), Path.of(""));
        tree.files().stream()
                .filter(file -> table.getParent() == null || file.startsWith(folder))
                .forEach(file -> {
                    Path relative = folder.relativize(file);
                    for (int from = 0; from < relative.getNameCount(); from++) {
                        files.computeIfAbsent(
                                        key(relative.subpath(from, relative.getNameCount())
                                                .toString()),
                                        same -> new HashSet<>())
                                .add(file);
                    }
                });
    }

    /** Reads every table in the folders of the tree's files. Of two that name a file, the nearer one counts. */
    static Map<Path, Row> readAll(FormulaTree tree, Consumer<String> notices) {
        Set<Path> folders = new TreeSet<>();
        for (Path file : tree.files()) {
            for (Path folder = file.getParent();
                    folder != null && folder.startsWith(tree.root());
                    folder = folder.getParent()) {
                folders.add(folder);
            }
        }
        Map<Path, Row> rows = new HashMap<>();
        for (Path folder : folders) {
            try {
                for (Path entry : FormulaFinder.visibleEntries(folder)) {
                    if (FILE_NAME.matcher(String.valueOf(entry.getFileName())).matches()) {
                        rows.putAll(new LabelTable(entry, tree).rows(notices));
                    }
                }
            } catch (IOException e) {
                throw TextFiles.unreadable(tree.name(folder), e);
            }
        }
        return rows;
    }

    /** Without the ending, and without leading zeros, which a spreadsheet drops from a name that is a number. */
    private static String key(String path) {
        return FormulaFinder.stem(path.replace('\\', '/'))
                .replaceFirst("^(\\./)+", "")
                .replaceFirst("^0*(\\d+?)([.,]0+)?$", "$1");
    }

    /** The delimiter is the one that gives the most rows of several cells. A comma is last, since it may be a decimal one. */
    private List<CSVRecord> parse(String text) {
        List<CSVRecord> best = List.of();
        long bestRows = 0;
        for (char delimiter : "\t;|, ".toCharArray()) {
            CSVFormat format = CSVFormat.DEFAULT
                    .builder()
                    .setDelimiter(delimiter)
                    .setIgnoreEmptyLines(false)
                    .setIgnoreSurroundingSpaces(true)
                    .setTrailingData(true)
                    .setLenientEof(true)
                    .get();
            try (CSVParser parser = CSVParser.parse(text, format)) {
                List<CSVRecord> parsed = parser.getRecords();
                long rows = parsed.stream().filter(record -> record.size() > 1).count();
                // Blanks part the cells only where nothing else does.
                if (rows > bestRows && (delimiter != ' ' || bestRows == 0)) {
                    best = parsed;
                    bestRows = rows;
                }
            } catch (IOException e) {
                throw TextFiles.unreadable(name, e);
            }
        }
        return best;
    }

    private static String cell(CSVRecord record, int column) {
        return column >= 0 && column < record.size()
                ? record.get(column).replaceAll("[\\h\\u200B\\uFEFF]+", " ").strip()
                : "";
    }

    private static String lower(CSVRecord record, int column) {
        return cell(record, column).toLowerCase(Locale.ROOT);
    }

    /** A row may give a longer path than the file has below the table, so its leading folders are dropped until it fits. */
    private Set<Path> filesOf(String cell) {
        for (String path = cell.replace('\\', '/'); ; path = path.substring(path.indexOf('/') + 1)) {
            Set<Path> found = files.get(key(path));
            if (found != null || !path.contains("/")) {
                return requireNonNullElse(found, Set.of());
            }
        }
    }

    private IntStream columns() {
        return IntStream.range(
                0, records.stream().mapToInt(CSVRecord::size).max().orElse(0));
    }

    /** The column that names the most files. A column of row numbers may do so too, so full names count double. */
    private int fileColumn() {
        ToLongFunction<Integer> score = column -> records.stream()
                        .map(record -> cell(record, column))
                        .distinct()
                        .filter(cell -> !filesOf(cell).isEmpty())
                        .mapToLong(cell -> cell.matches("[\\d.,]+") ? 2 : 4)
                        .sum()
                + (records.stream()
                                .anyMatch(record ->
                                        lower(record, column).matches("file.*|name|path|instance|formula|cnf"))
                        ? 1
                        : 0);
        return columns()
                .boxed()
                .max(Comparator.comparingLong(score))
                .filter(column -> score.applyAsLong(column) > 1)
                .orElseThrow(
                        () -> new BadInputException(
                                name
                                        + ": no column names any of the formulas below this folder; expected rows such as 'a.cnf,sat'"));
    }

    private Map<Path, Row> rows(Consumer<String> notices) {
        int fileColumn = fileColumn();
        int first = (int) records.stream()
                .takeWhile(record -> filesOf(cell(record, fileColumn)).isEmpty())
                .count();
        // Titles and empty rows may stand above the header, and rows of files that are not there below it.
        int headerAt = IntStream.range(0, first)
                .filter(row -> isHeader(records.get(row), fileColumn))
                .findFirst()
                .orElse(-1);
        IntFunction<String> header = column -> headerAt < 0 ? "" : heading(records.get(headerAt), column);
        List<CSVRecord> body = records.subList(headerAt + 1, records.size());
        int labelColumn = labelColumn(
                body.stream()
                        .filter(record -> !filesOf(cell(record, fileColumn)).isEmpty())
                        .toList(),
                fileColumn,
                header);
        int splitColumn = columns()
                .filter(column -> header.apply(column).matches(SPLIT_HEADER))
                .findFirst()
                .orElse(-1);
        Map<Path, Row> rows = new HashMap<>();
        List<String> strays = new ArrayList<>();
        for (CSVRecord record : body) {
            String file = cell(record, fileColumn);
            Set<Path> named = filesOf(file);
            if (named.isEmpty()) {
                if (!file.isEmpty() && lower(record, labelColumn).matches(SAT + "|" + UNSAT)) {
                    strays.add(at(record) + "there is no formula '" + file + "'");
                }
                continue;
            }
            BadInputException.require(
                    named.size() == 1,
                    at(record) + "'" + file + "' fits " + named.size()
                            + " files; give its path below the table's folder");
            Row row = new Row(
                    label(record, labelColumn, header.apply(labelColumn).contains("unsat")), cell(record, splitColumn));
            Row earlier = rows.put(named.iterator().next(), row);
            BadInputException.require(
                    earlier == null || earlier.equals(row),
                    at(record) + "an earlier row says otherwise of '" + file + "'");
        }
        Notices.listSome(strays, "rows name no formula", notices);
        return rows;
    }

    /** A header has a heading that we know, and beside it something that is no formula's name. */
    private boolean isHeader(CSVRecord record, int fileColumn) {
        String file = cell(record, fileColumn);
        return !file.isEmpty()
                && !file.matches(".*[\\d.].*")
                && columns()
                        .anyMatch(column -> column != fileColumn
                                && heading(record, column).matches(LABEL_HEADER + "|" + SPLIT_HEADER));
    }

    private static String heading(CSVRecord record, int column) {
        return lower(record, column).replaceAll("[^a-z]", "");
    }

    /** The one column with a label's header; else the one column that holds nothing but labels. */
    private int labelColumn(List<CSVRecord> rows, int fileColumn, IntFunction<String> header) {
        int[] headed = columns()
                .filter(column -> column != fileColumn && header.apply(column).matches(LABEL_HEADER))
                .toArray();
        if (headed.length == 1) {
            return headed[0];
        }
        int[] fitting = (headed.length > 0 ? IntStream.of(headed) : columns().filter(column -> column != fileColumn))
                .filter(column -> rows.stream()
                                .allMatch(row -> lower(row, column).matches(SAT + "|" + UNSAT + "|" + UNKNOWN))
                        && rows.stream().anyMatch(row -> !lower(row, column).matches(UNKNOWN)))
                .toArray();
        BadInputException.require(
                fitting.length == 1,
                name
                        + ": cannot tell which column holds the labels; head it 'label', and fill it with sat and unsat, or 1 and 0");
        return fitting[0];
    }

    /** Under a header such as {@code is_unsat}, a truth value means the opposite. */
    private Optional<Label> label(CSVRecord record, int column, boolean inverted) {
        String value = lower(record, column);
        if (value.matches(UNKNOWN)) {
            return Optional.empty();
        }
        BadInputException.require(
                value.matches(SAT + "|" + UNSAT),
                at(record) + "'" + cell(record, column)
                        + "' is no label; write sat or unsat, 1 or 0, or leave it empty");
        return Optional.of(value.matches(SAT) != (inverted && !value.contains("sat")) ? Label.SAT : Label.UNSAT);
    }

    private String at(CSVRecord record) {
        return name + ":" + record.getRecordNumber() + ": ";
    }
}
