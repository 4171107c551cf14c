package dev.satstream.core;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.util.concurrent.ThreadLocalRandom;

/** Tests a port before a server starts, since a server that fails halfway may leave threads behind. */
public final class Ports {
    public static final String LOOPBACK = "127.0.0.1";

    private static final int PROBES = 100;

    private Ports() {}

    public static boolean isFree(int port) {
        try {
            return requireFree(port, Setting.PORT) == port;
        } catch (BadInputException e) {
            return false;
        }
    }

    /**
     * A free loopback port for a server that binds it later. It is below the range from which the system numbers outgoing
     * connections, since one of those could take it in the meantime.
     */
    public static int anyFree() {
        return ThreadLocalRandom.current()
                .ints(PROBES, 20_000, 32_768)
                .filter(Ports::isFree)
                .findFirst()
                .orElseThrow(() -> new ServiceException("found no free port on loopback"));
    }

    /** Returns the loopback port if it is free, or any free one for 0. */
    public static int requireFree(int port, Setting setting) {
        return port == 0 ? anyFree() : requireFree(InetAddress.getLoopbackAddress(), port, setting);
    }

    /** The same on any of this machine's addresses. */
    public static int requireFree(InetAddress address, int port, Setting setting) {
        BadSettingException.require(port >= 0 && port <= 65535, "a port must be from 0 to 65535", setting);
        try (ServerSocket socket = new ServerSocket(port, 1, address)) {
            return socket.getLocalPort();
        } catch (IOException e) {
            throw new BadSettingException(
                    "cannot listen on port " + port + " (" + e.getMessage()
                            + "); choose another, or 0 for any free one",
                    setting);
        }
    }
}
