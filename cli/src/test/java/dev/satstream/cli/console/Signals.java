package dev.satstream.cli.console;

/** Does for a command inside the tests' JVM what a signal does for a process. */
public final class Signals {
    private Signals() {}

    public static void terminate(Shutdown shutdown) {
        shutdown.watch().request();
    }
}
