package dev.satstream.engine.vector.kernel;

import com.sun.management.HotSpotDiagnosticMXBean;
import java.lang.management.ManagementFactory;
import java.util.Optional;
import java.util.function.UnaryOperator;

/** Loads the Vector API, and tells whether it can be used and whether it will be fast. */
public final class VectorSupport {
    private static final String MODULE = "jdk.incubator.vector";
    private static final Optional<String> PROBLEM = load();

    private VectorSupport() {}

    /** Why the kernels cannot run in this JVM; empty if they can. */
    public static Optional<String> problem() {
        return PROBLEM;
    }

    /** Naming the module on the command line prints a warning that no flag hides, so it is loaded through an internal call. */
    private static Optional<String> load() {
        // The kernels get whole matrices whose shapes have been checked, so checking each load again only costs time.
        System.getProperties().putIfAbsent(MODULE + ".VECTOR_ACCESS_OOB_CHECK", "0");
        try {
            if (ModuleLayer.boot().findModule(MODULE).isEmpty()) {
                Class.forName("jdk.internal.module.Modules")
                        .getMethod("loadModule", String.class)
                        .invoke(null, MODULE);
            }
            return Lanes.COUNT >= 4 && Lanes.COUNT <= 16
                    ? Optional.empty()
                    : Optional.of("this CPU's vectors have " + Lanes.COUNT + " floats");
        } catch (ReflectiveOperationException | RuntimeException | LinkageError e) {
            return Optional.of("this JVM cannot load the module " + MODULE);
        }
    }

    /** The floats in one vector. */
    public static int lanes() {
        return Lanes.COUNT;
    }

    /** Vector code needs the optimizing compiler and fused multiply-add. */
    public static boolean isFast() {
        try {
            HotSpotDiagnosticMXBean jvm = ManagementFactory.getPlatformMXBean(HotSpotDiagnosticMXBean.class);
            UnaryOperator<String> flag = name -> jvm.getVMOption(name).getValue();
            return PROBLEM.isEmpty()
                    && flag.apply("UseFMA").equals("true")
                    && flag.apply("UseCompiler").equals("true")
                    && flag.apply("TieredStopAtLevel").equals("4")
                    && !System.getProperty("java.vm.info", "").contains("emulated-client");
        } catch (RuntimeException | LinkageError notHotSpot) {
            return false;
        }
    }
}
