package dev.satstream.web;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.javalin.http.Context;
import io.javalin.http.HttpResponseException;
import java.security.MessageDigest;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Keeps other sites' pages, and callers without the token, away from a server. */
final class AccessGuard {
    private static final Pattern LOCAL_HOST = Pattern.compile("(?i)(localhost|127(\\.\\d{1,3}){3}|\\[::1])(:\\d+)?");
    private static final String COOKIE = "satstream_token";

    private final ListenAddress listen;

    AccessGuard(ListenAddress listen) {
        this.listen = listen;
    }

    void check(Context context) {
        context.header("Content-Security-Policy", "default-src 'self'; img-src data:; frame-ancestors 'none'");
        context.header("X-Content-Type-Options", "nosniff");
        context.header("Referrer-Policy", "same-origin");
        context.header("Cache-Control", "no-cache");
        String host = String.valueOf(context.host());
        // Another site can point its own name at 127.0.0.1; the Host header gives that away.
        if (listen.address.isLoopbackAddress() && !LOCAL_HOST.matcher(host).matches()) {
            throw new HttpResponseException(403, "this server answers only as localhost");
        }
        String origin = context.header("Origin");
        if (origin != null
                && !origin.equalsIgnoreCase("http://" + host)
                && !origin.equalsIgnoreCase("https://" + host)) {
            throw new HttpResponseException(403, "requests from other sites are refused");
        }
        // Probes carry no secrets, and the health routes give none away.
        if (listen.token != null && !context.path().startsWith(WebServer.HEALTH)) {
            requireToken(context, listen.token);
        }
    }

    private static void requireToken(Context context, String token) {
        // A browser brings it once in the address, and from then on in a cookie.
        if (matches(token, context.queryParam("token"))) {
            context.header("Set-Cookie", COOKIE + "=" + token + "; Path=/; HttpOnly; SameSite=Strict");
        } else if (!matches("Bearer " + token, context.header("Authorization"))
                && !matches(token, context.cookie(COOKIE))) {
            context.header("WWW-Authenticate", "Bearer");
            throw new HttpResponseException(
                    401, "send the token as 'Authorization: Bearer TOKEN', or open the dashboard with ?token=TOKEN");
        }
    }

    private static boolean matches(String secret, @Nullable String given) {
        return given != null && MessageDigest.isEqual(secret.getBytes(UTF_8), given.getBytes(UTF_8));
    }
}
