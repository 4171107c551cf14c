package dev.satstream.cli;

import java.io.File;
import java.io.IOException;
import java.util.List;
import java.util.stream.Stream;

/** Where the compression libraries unpack their native code. Cluster nodes often mount the temporary folder so that nothing in it can run. */
final class NativeFolder {
    private static final List<String> PROPERTIES = List.of("ZstdTempFolder", "org.xerial.snappy.tempdir");

    private NativeFolder() {}

    static void choose() {
        Stream.of("java.io.tmpdir", "user.home", "user.dir")
                .map(System::getProperty)
                .filter(NativeFolder::canRunFiles)
                .findFirst()
                .ifPresent(folder ->
                        PROPERTIES.forEach(property -> System.getProperties().putIfAbsent(property, folder)));
    }

    private static boolean canRunFiles(String folder) {
        // Named by the process, since a random name would cost the start a secure generator.
        File probe = new File(folder, ".satstream-" + ProcessHandle.current().pid());
        try {
            if (!probe.createNewFile()) {
                return false;
            }
            boolean canRun = probe.setExecutable(true) && probe.canExecute();
            return probe.delete() && canRun;
        } catch (IOException unwritable) {
            return false;
        }
    }
}
