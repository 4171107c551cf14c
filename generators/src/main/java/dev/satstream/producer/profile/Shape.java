package dev.satstream.producer.profile;

import dev.satstream.core.Assignment;
import dev.satstream.core.BadInputException;
import dev.satstream.core.Formula;
import dev.satstream.core.LinearEncoding;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * The statistics of one benchmark formula: its size, and how many clauses it has of each width and slack. Keeping these
 * together keeps their joint distribution, and the real formula shows that a formula with these counts exists.
 *
 * @param skewPower the power to which this formula raises its profile's skew weights; 0 makes it uniform
 */
public record Shape(int variables, List<Kind> kinds, double skewPower) {
    private static final double MAX_SKEW_POWER = 2;
    /** So many clauses of this width had this slack; a slack of −1 means violated. */
    public record Kind(int width, int slack, int count) {
        public Kind {
            if (width < 0 || slack < -1 || slack >= width || count < 1) {
                throw new BadInputException(
                        "[" + width + ", " + slack + ", " + count
                                + "] is no [width, slack, count]: the slack must be from -1 to below the width, and the count positive");
            }
        }
    }

    public Shape {
        kinds = List.copyOf(kinds);
        BadInputException.require(
                skewPower >= 0 && skewPower <= MAX_SKEW_POWER, "a skew power must be from 0 to " + MAX_SKEW_POWER);
        long clauses = 0;
        long literals = 0;
        for (Kind kind : kinds) {
            BadInputException.require(kind.width() <= variables, "a clause is wider than its formula has variables");
            clauses += kind.count();
            literals += (long) kind.count() * kind.width();
        }
        if (variables < 0
                || variables > Formula.MAX_VARIABLES
                || clauses > Formula.MAX_CLAUSES
                || literals > Formula.MAX_LITERALS) {
            throw new BadInputException("a formula of " + variables + " variables, " + clauses + " clauses and "
                    + literals + " literals is outside the limits of " + Formula.MAX_VARIABLES + ", "
                    + Formula.MAX_CLAUSES + " and " + Formula.MAX_LITERALS);
        }
    }

    /** A shape that takes the profile's skew as it is. */
    public Shape(int variables, List<Kind> kinds) {
        this(variables, kinds, 1);
    }

    /** Measures a formula in which no clause names a variable twice. */
    public static Shape of(Formula formula, Assignment assignment) {
        int[] slack = new LinearEncoding(formula).slack(assignment);
        Map<Long, Integer> counts = new TreeMap<>();
        for (int c = 0; c < slack.length; c++) {
            counts.merge(((long) formula.width(c) << 32) | (slack[c] + 1L), 1, Integer::sum);
        }
        List<Kind> kinds = new ArrayList<>();
        counts.forEach((key, count) -> kinds.add(new Kind((int) (key >> 32), key.intValue() - 1, count)));
        return new Shape(formula.variables(), kinds);
    }

    public int clauses() {
        int clauses = 0;
        for (Kind kind : kinds) {
            clauses += kind.count();
        }
        return clauses;
    }

    public int literals() {
        int literals = 0;
        for (Kind kind : kinds) {
            literals += kind.count() * kind.width();
        }
        return literals;
    }
}
