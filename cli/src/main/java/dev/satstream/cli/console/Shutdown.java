package dev.satstream.cli.console;

import dev.satstream.core.StopSignal;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandleProxies;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.slf4j.LoggerFactory;

/**
 * Lets Ctrl-C, TERM or a closed terminal end a long command in good order, with that command's own exit code. The first
 * signal asks it to stop, the second to skip its last evaluation too, and the third ends the process.
 */
public final class Shutdown {
    /** The exit code of a command that was stopped before it had a result. */
    public static final int INTERRUPTED = 130;

    private static final Duration GRACE = Duration.ofMinutes(2);
    private static final Duration ANCESTOR_POLL = Duration.ofMillis(200);

    private final StopSignal stop = new StopSignal();
    private final AtomicInteger signals = new AtomicInteger();
    private volatile boolean watched;

    /** A shutdown hook would not do: it cannot tell a second signal, and it would run beside the libraries' own hooks. */
    public static Shutdown onSignals(Terminal terminal) {
        Shutdown shutdown = new Shutdown();
        Stream.of("INT", "TERM", "HUP").forEach(name -> handle(name, () -> shutdown.onSignal(terminal)));
        return shutdown;
    }

    /** The JDK supports {@code sun.misc.Signal}, but javac warns of any direct use in a way that cannot be turned off. */
    private static void handle(String name, Runnable action) {
        try {
            Class<?> signal = Class.forName("sun.misc.Signal");
            Class<?> handler = Class.forName("sun.misc.SignalHandler");
            MethodHandle run = MethodHandles.publicLookup()
                    .findVirtual(Runnable.class, "run", MethodType.methodType(void.class))
                    .bindTo(action);
            signal.getMethod("handle", signal, handler)
                    .invoke(
                            null,
                            signal.getConstructor(String.class).newInstance(name),
                            MethodHandleProxies.asInterfaceInstance(
                                    handler, MethodHandles.dropArguments(run, 0, signal)));
        } catch (ReflectiveOperationException e) {
            LoggerFactory.getLogger(Shutdown.class)
                    .warn("the {} signal cannot be handled here, so it will end the process at once", name);
        }
    }

    /**
     * Takes the end of a process for a signal: of the first of these that is an ancestor of this one. The end of a pipe would not do,
     * since that process's other children may have inherited it.
     */
    public void endWith(List<Long> processes, Terminal terminal) {
        Thread watcher = new Thread(
                () -> {
                    StopSignal clock = new StopSignal();
                    processes.stream().filter(Shutdown::isAncestor).findFirst().ifPresent(ancestor -> {
                        while (isAncestor(ancestor)) {
                            clock.sleep(ANCESTOR_POLL);
                        }
                    });
                    onSignal(terminal);
                },
                "satstream-parent");
        watcher.setDaemon(true);
        watcher.start();
    }

    /** A process that was killed counts as alive until it is waited for, but it loses its children at once. */
    private static boolean isAncestor(long pid) {
        Optional<ProcessHandle> above = ProcessHandle.current().parent();
        while (above.isPresent() && above.get().pid() != pid) {
            above = above.get().parent();
        }
        return above.isPresent();
    }

    /** Each signal gets a thread of its own. */
    private void onSignal(Terminal terminal) {
        int count = signals.incrementAndGet();
        if (!watched || count > 2) {
            terminal.note("stopped");
            System.exit(INTERRUPTED);
        } else if (count == 2) {
            stop.insist();
        } else {
            terminal.note("stopping");
            stop.request();
            new StopSignal().sleep(GRACE);
            terminal.error("did not stop within " + GRACE.toMinutes() + " minutes");
            System.exit(1);
        }
    }

    StopSignal watch() {
        watched = true;
        return stop;
    }

    /** Between commands there is nothing to finish, so a signal ends the process at once. Returns whether one has come already. */
    public boolean stopWatching() {
        watched = false;
        return signals.get() > 0;
    }
}
