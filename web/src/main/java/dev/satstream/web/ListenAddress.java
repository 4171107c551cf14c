package dev.satstream.web;

import dev.satstream.core.BadInputException;
import dev.satstream.core.Ports;
import java.net.InetAddress;
import java.net.UnknownHostException;
import org.jspecify.annotations.Nullable;

/** Where a server listens, and who may use it. It has no {@code toString}, since it holds a secret. */
public final class ListenAddress {
    final InetAddress address;
    final int port;
    final @Nullable String token;

    /**
     * Checks the address and the port at once, before any slow start-up.
     *
     * @param open whether anyone may use a server that is reachable beyond loopback
     * @param portOption the option that messages name for the port
     */
    public ListenAddress(String host, int port, @Nullable String token, boolean open, String portOption) {
        try {
            address = InetAddress.getAllByName(host)[0];
        } catch (UnknownHostException e) {
            throw new BadInputException("--bind " + host + " is not an address of this machine", e);
        }
        BadInputException.require(
                token == null || token.matches("[A-Za-z0-9._~+/=-]{16,}"),
                "--token needs at least 16 letters, digits or ._~+/=-; 'openssl rand -hex 16' makes one");
        BadInputException.require(
                address.isLoopbackAddress() || token != null || open,
                "--bind " + host
                        + " opens the server to the network; set SATSTREAM_TOKEN or --token, or accept that with --no-auth");
        Ports.requireFree(address, port, portOption);
        this.port = port;
        this.token = token;
    }

    /** On loopback with no token; port 0 takes a free one. */
    public static ListenAddress local(int port) {
        return new ListenAddress(Ports.LOOPBACK, port, null, false, "--port");
    }
}
