package dev.satstream.cli.admin;

import dev.satstream.cli.console.BaseCommand;
import java.util.List;

/** The commands that look after a cluster. */
public final class AdminCommands {
    private AdminCommands() {}

    /** New instances, in the order of the help. */
    public static List<BaseCommand> create() {
        return List.of(new DoctorCommand(), new ListCommand(), new DeleteCommand());
    }
}
