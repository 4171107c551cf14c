package dev.satstream.core;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;

/** SHA-256, for checksums and for ids that are derived from content. */
public final class Digests {
    private Digests() {}

    /** The digest of all parts in a row, in hexadecimal. */
    public static String sha256(byte[]... parts) {
        try {
            MessageDigest digest = MessageDigest.getInstance("SHA-256");
            for (byte[] part : parts) {
                digest.update(part);
            }
            return HexFormat.of().formatHex(digest.digest());
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("every JDK has SHA-256", e);
        }
    }

    /** The first 64 bits of a text's digest, in hexadecimal. */
    public static String shortId(String text) {
        return sha256(text.getBytes(UTF_8)).substring(0, 16);
    }
}
