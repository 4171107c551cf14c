package dev.satstream.schemas.registry;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.satstream.core.BadInputException;
import java.net.URI;
import java.net.URISyntaxException;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The registry's share of the client properties. It has no {@code toString}, since it holds secrets. */
public final class RegistrySettings {
    public static final String URL = "schema.registry.url";
    public static final String PREFIX = "schema.registry.";

    private final Map<String, String> properties;
    private final List<String> urls = new ArrayList<>();
    private @Nullable String userInfo;

    public RegistrySettings(Map<String, String> properties) {
        this.properties = Map.copyOf(properties);
        userInfo = properties.getOrDefault("basic.auth.user.info", properties.get(PREFIX + "basic.auth.user.info"));
        for (String address : properties.getOrDefault(URL, "").split(",", -1)) {
            URI uri = parse(address.strip());
            userInfo = userInfo == null ? uri.getUserInfo() : userInfo;
            urls.add(uri.getScheme() + "://" + uri.getRawAuthority().replaceFirst(".*@", "")
                    + uri.getRawPath().replaceFirst("/+$", ""));
        }
    }

    /** Whether a client property is meant for the registry and not for Kafka. */
    public static boolean owns(String key) {
        return key.startsWith(PREFIX) || key.startsWith("basic.auth.") || key.equals("auto.register.schemas");
    }

    private static URI parse(String address) {
        // The address is left out of the message, since it may hold a password.
        String problem = "the schema registry's address must be a URL such as http://localhost:8081";
        try {
            URI uri = new URI(address.contains("://") ? address : "http://" + address);
            BadInputException.require(uri.getHost() != null && uri.getScheme().matches("https?"), problem);
            return uri;
        } catch (URISyntaxException e) {
            throw new BadInputException(problem);
        }
    }

    List<String> urls() {
        return urls;
    }

    String describe() {
        return String.join(",", urls);
    }

    boolean autoRegister() {
        return !properties.getOrDefault("auto.register.schemas", "true").equalsIgnoreCase("false");
    }

    Optional<String> authorization() {
        return Optional.ofNullable(userInfo)
                .map(info -> "Basic " + Base64.getEncoder().encodeToString(info.getBytes(UTF_8)));
    }
}
