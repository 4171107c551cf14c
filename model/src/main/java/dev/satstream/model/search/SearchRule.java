package dev.satstream.model.search;

import dev.satstream.core.score.Multipliers;

/**
 * How a search weighs its clauses, and what it keeps count of.
 *
 * @param boost what is added to the multipliers' growth, divided by the square of the number of violated clauses. Many clauses
 *     that all push hard only undo each other, but the last one may have to push a violation through a whole circuit.
 * @param rooted whether a clause's weight is the square root of its multiplier, and not the multiplier itself. Such a weight rises at
 *     once, lasts long, and still never drowns the other messages.
 * @param withExpectation whether the least expected number of violated clauses is kept
 */
public record SearchRule(Multipliers multipliers, float boost, boolean rooted, boolean withExpectation) {}
