package dev.satstream.generators.circuit;

import dev.satstream.core.Formula;
import dev.satstream.generators.family.InstanceTest;

/** Whether each clause of a formula belongs to a gate, but for those that assert its outputs. */
enum WholeCircuit implements InstanceTest {
    TEST;

    @Override
    public boolean test(Formula formula) {
        return GateFinder.find(formula).isPresent();
    }

    @Override
    public String instances() {
        return "whole circuits";
    }

    @Override
    public boolean hasFixedNumbering() {
        return false;
    }
}
