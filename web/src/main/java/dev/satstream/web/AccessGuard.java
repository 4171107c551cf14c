package dev.satstream.web;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import io.javalin.http.Context;
import io.javalin.http.HttpResponseException;
import java.net.URLDecoder;
import java.security.MessageDigest;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Keeps other sites' pages, and callers without the token, away from a server. */
final class AccessGuard {
    private static final Pattern LOCAL_HOST = Pattern.compile("(?i)(localhost|127(\\.\\d{1,3}){3}|\\[::1])(:\\d+)?");
    private static final String COOKIE = "satstream_token";

    private static final String SIGN_IN = """
            <!doctype html>
            <html lang="en">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta name="color-scheme" content="light dark">
            <title>satstream</title>
            <link rel="icon" href="data:,">
            <style>
              body { font: 15px/1.5 system-ui, sans-serif; max-width: 26rem; margin: 20vh auto; padding: 0 1rem }
              input, button { font: inherit; padding: .3rem .7rem; border: 1px solid #888; border-radius: .4rem }
            </style>
            <h1>satstream</h1>
            <p id="reason">%s</p>
            <form>%s<label>Token <input id="token" name="token" type="password" required autofocus></label> <button>Open</button></form>
            """;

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
        // Browsers share a host's cookies among its ports, so each port has a name of its own.
        String cookie = COOKIE + "_" + String.valueOf(context.host()).replaceFirst("^.*?(:(\\d+))?$", "$2");
        // A browser brings it once in the address, and from then on in a cookie.
        if (tokensInAddress(context).anyMatch(given -> matches(token, given))) {
            // Lax lets a link from another site open the page. That is a GET, which changes nothing.
            context.header("Set-Cookie", cookie + "=" + token + "; Path=/; HttpOnly; SameSite=Lax");
        } else if (!matches("Bearer " + token, context.header("Authorization"))
                && !matches(token, context.cookie(cookie))
                && !matches(token, context.cookie(COOKIE))) {
            context.header("WWW-Authenticate", "Bearer");
            if (!String.valueOf(context.header("Accept")).contains("text/html")) {
                throw new HttpResponseException(
                        401,
                        "send the token as 'Authorization: Bearer TOKEN', or open the dashboard with ?token=TOKEN");
            }
            context.status(401)
                    .header(
                            "Content-Security-Policy",
                            "default-src 'none'; style-src 'unsafe-inline'; img-src data:; frame-ancestors 'none'")
                    .contentType("text/html; charset=utf-8")
                    .result(signInPage(context))
                    .skipRemainingHandlers();
        }
    }

    /** As people type it: also after a second "?", with a "+" that stands for itself, or pasted with a space around it. */
    private static Stream<String> tokensInAddress(Context context) {
        return Stream.of(requireNonNullElse(context.queryString(), "").split("[?&]"))
                .filter(part -> part.matches("token=([^%]|%\\p{XDigit}{2})*+"))
                .map(part -> part.substring("token=".length()))
                .flatMap(given -> Stream.of(given.replace("+", "%2B"), given))
                .map(given -> URLDecoder.decode(given, UTF_8).strip());
    }

    /** The form comes back to the same view. */
    private static String signInPage(Context context) {
        String view = context.queryParamMap().entrySet().stream()
                .filter(parameter -> !parameter.getKey().equals("token"))
                .flatMap(parameter -> parameter.getValue().stream()
                        .map(value -> "<input type=\"hidden\" name=\"" + escaped(parameter.getKey()) + "\" value=\""
                                + escaped(value.replaceFirst("\\?token=.*", "")) + "\">"))
                .collect(Collectors.joining());
        return SIGN_IN.formatted(
                tokensInAddress(context).findAny().isPresent()
                        ? "That is not its token."
                        : "This server needs its token.",
                view);
    }

    private static String escaped(String text) {
        return text.codePoints().mapToObj(code -> "&#" + code + ";").collect(Collectors.joining());
    }

    private static boolean matches(String secret, @Nullable String given) {
        return given != null && MessageDigest.isEqual(secret.getBytes(UTF_8), given.getBytes(UTF_8));
    }
}
