package dev.satstream.generators.encoding;

import dev.satstream.core.Rng;
import java.util.Arrays;
import java.util.function.IntPredicate;

/** The variables of a search in a heap, with those of recent conflicts on top. This is Chaff's VSIDS. Not thread-safe. */
final class VariableOrder {
    private static final double DECAY = 0.95;
    private static final double MAX_ACTIVITY = 1e100;

    private final double[] activities;
    private final int[] heap;
    private final int[] places;
    private int size;
    private double increment = 1;

    VariableOrder(int variables, IntPredicate isEarly, Rng rng) {
        activities = new double[variables];
        heap = new int[variables];
        places = new int[variables];
        for (int variable = 0; variable < variables; variable++) {
            activities[variable] = rng.nextDouble() / 2 + (isEarly.test(variable) ? 0.5 : 0);
            places[variable] = -1;
            push(variable);
        }
    }

    void push(int variable) {
        if (places[variable] < 0) {
            raise(variable, size++);
        }
    }

    int pop() {
        int top = heap[0];
        int last = heap[--size];
        int place = 0;
        for (int child = 1; child < size; place = child, child = 2 * child + 1) {
            child += child + 1 < size && activities[heap[child + 1]] > activities[heap[child]] ? 1 : 0;
            if (activities[heap[child]] <= activities[last]) {
                break;
            }
            put(heap[child], place);
        }
        put(last, place);
        places[top] = -1;
        return top;
    }

    void bump(int variable) {
        activities[variable] += increment;
        if (places[variable] >= 0) {
            raise(variable, places[variable]);
        }
    }

    void decay() {
        increment /= DECAY;
        if (increment > MAX_ACTIVITY) {
            Arrays.setAll(activities, variable -> activities[variable] / MAX_ACTIVITY);
            increment /= MAX_ACTIVITY;
        }
    }

    private void raise(int variable, int from) {
        int place = from;
        while (place > 0 && activities[heap[(place - 1) / 2]] < activities[variable]) {
            put(heap[(place - 1) / 2], place);
            place = (place - 1) / 2;
        }
        put(variable, place);
    }

    private void put(int variable, int place) {
        heap[place] = variable;
        places[variable] = place;
    }
}
