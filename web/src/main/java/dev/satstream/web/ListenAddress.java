package dev.satstream.web;

import dev.satstream.core.BadSettingException;
import dev.satstream.core.Ports;
import dev.satstream.core.Setting;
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
     * @param portSetting the setting that the port came from
     */
    public ListenAddress(String host, int port, @Nullable String token, boolean open, Setting portSetting) {
        try {
            address = InetAddress.getAllByName(host)[0];
        } catch (UnknownHostException e) {
            throw new BadSettingException(host + " is not an address of this machine", Setting.BIND);
        }
        BadSettingException.require(
                token == null || token.matches("[A-Za-z0-9._~+/=-]{16,}"),
                "a token needs at least 16 letters, digits or ._~+/=-; 'openssl rand -hex 16' makes one",
                Setting.TOKEN);
        BadSettingException.require(
                address.isLoopbackAddress() || token != null || open,
                "binding to " + host + " opens the server to the network; set a token, or turn authentication off",
                Setting.TOKEN,
                Setting.NO_AUTH);
        Ports.requireFree(address, port, portSetting);
        this.port = port;
        this.token = token;
    }

    /** On loopback with no token; port 0 takes a free one. */
    public static ListenAddress local(int port) {
        return new ListenAddress(Ports.LOOPBACK, port, null, false, Setting.PORT);
    }
}
