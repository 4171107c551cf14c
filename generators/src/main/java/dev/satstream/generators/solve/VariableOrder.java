package dev.satstream.generators.solve;

import java.util.Arrays;

/**
 * Chooses the variable to decide next, by VSIDS (Moskewicz and others, 2001). A variable's activity rises whenever it takes part
 * in a conflict, and older rises count exponentially less, so the search stays where it has lately failed. The variables are kept
 * in a binary heap, with the most active on top. Variables count from 0. Not thread-safe.
 */
final class VariableOrder {
    private static final double MAX_ACTIVITY = 1e100;
    private static final int ABSENT = -1;

    private final double[] activities;
    private final int[] heap;
    private final int[] places;
    private int size;
    private double increment = 1;

    /** Takes over the first activities. They should be below 1, so that the first conflict outweighs them. */
    VariableOrder(double[] activities) {
        this.activities = activities;
        heap = new int[activities.length];
        places = new int[activities.length];
        while (size < heap.length) {
            siftUp(size, size++);
        }
    }

    void push(int variable) {
        if (places[variable] == ABSENT) {
            siftUp(variable, size++);
        }
    }

    int pop() {
        int top = heap[0];
        int last = heap[--size];
        int place = 0;
        for (int child = 1; child < size; place = child, child = 2 * child + 1) {
            if (child + 1 < size && activities[heap[child + 1]] > activities[heap[child]]) {
                child++;
            }
            if (activities[heap[child]] <= activities[last]) {
                break;
            }
            put(heap[child], place);
        }
        put(last, place);
        places[top] = ABSENT;
        return top;
    }

    void bump(int variable) {
        activities[variable] += increment;
        if (places[variable] != ABSENT) {
            siftUp(variable, places[variable]);
        }
    }

    /** Makes later bumps larger, which is cheaper than shrinking every activity. */
    void decay(double factor) {
        increment /= factor;
        if (increment > MAX_ACTIVITY) {
            Arrays.setAll(activities, variable -> activities[variable] / MAX_ACTIVITY);
            increment /= MAX_ACTIVITY;
        }
    }

    private void siftUp(int variable, int from) {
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
