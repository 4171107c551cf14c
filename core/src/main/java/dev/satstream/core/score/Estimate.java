package dev.satstream.core.score;

/** A measured fraction with its 95% interval. */
public record Estimate(double value, double low, double high) {
    private static final double Z = 1.959964;

    /** Wilson's interval, which stays sound near 0 and 1. */
    public static Estimate ofShare(double hits, double count) {
        double share = hits / count;
        double scale = 1 + Z * Z / count;
        double centre = (share + Z * Z / (2 * count)) / scale;
        double half = Z * Math.sqrt(share * (1 - share) / count + Z * Z / (4 * count * count)) / scale;
        return clamped(share, centre - half, centre + half);
    }

    /** In another unit, such as percent. */
    public Estimate times(double factor) {
        return new Estimate(factor * value, factor * low, factor * high);
    }

    /** The normal interval of a mean. One sample says nothing about the spread. */
    static Estimate ofMean(Tally.Sums values) {
        double sum = values.sum();
        double count = values.count();
        double mean = sum / count;
        double half = count < 2 ? 1 : Z * Math.sqrt(Math.max(0, values.squares() - sum * mean) / (count - 1) / count);
        return clamped(mean, mean - half, mean + half);
    }

    private static Estimate clamped(double value, double low, double high) {
        return new Estimate(value, Math.max(0, Math.min(low, value)), Math.min(1, Math.max(high, value)));
    }
}
