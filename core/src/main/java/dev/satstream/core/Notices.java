package dev.satstream.core;

import java.util.List;
import java.util.function.Consumer;

/** Keeps a long list of notices short. */
public final class Notices {
    public static final int MAX_LISTED = 20;

    private Notices() {}

    /** Passes on the first few notices, and then how many more of those things there are. */
    public static void listSome(List<String> all, String things, Consumer<String> notices) {
        all.stream().limit(MAX_LISTED).forEach(notices);
        if (all.size() > MAX_LISTED) {
            notices.accept("and " + (all.size() - MAX_LISTED) + " more " + things);
        }
    }
}
