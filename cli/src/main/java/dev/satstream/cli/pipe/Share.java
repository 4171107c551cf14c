package dev.satstream.cli.pipe;

import java.util.stream.LongStream;
import picocli.CommandLine.Parameters;

/**
 * The indices that one reader takes. Blocks of the stream are dealt to the ranks in turn. Among its rank's formulas, the reader
 * has blocks of its own with a gap after each, which the rank's other workers fill.
 *
 * <p>These are no options, so that no variable or config file can set them.
 */
final class Share {
    /** The place among the rank's formulas to begin at, and how many are left of the block that it is in. */
    @Parameters(index = "0")
    long first;

    @Parameters(index = "1")
    long left;

    @Parameters(index = "2")
    long block;

    @Parameters(index = "3")
    long gap;

    @Parameters(index = "4")
    long rankBlock;

    @Parameters(index = "5")
    long rank;

    @Parameters(index = "6")
    long ranks;

    /** The stream's index to stop before. The last formulas are dealt evenly, and those that are then left over go to nobody. */
    @Parameters(index = "7")
    long end;

    LongStream indices() {
        long each = end / ranks;
        long inBlocks = each - each % rankBlock;
        return LongStream.iterate(0, taken -> taken + 1)
                .map(taken -> first + taken + (taken + block - left) / block * gap)
                .takeWhile(place -> place < each)
                .map(place -> place < inBlocks
                        ? (place / rankBlock * ranks + rank) * rankBlock + place % rankBlock
                        : inBlocks * ranks + rank * (each - inBlocks) + place - inBlocks);
    }
}
