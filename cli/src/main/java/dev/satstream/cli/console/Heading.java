package dev.satstream.cli.console;

import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;

/** Where an option, or a class's options, stand in a long help. */
@Retention(RetentionPolicy.RUNTIME)
public @interface Heading {
    String value();
}
