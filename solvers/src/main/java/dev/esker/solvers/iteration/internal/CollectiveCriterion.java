package dev.esker.solvers.iteration.internal;

import dev.esker.solvers.StoppingCriterion;

/** A criterion that gives the same answer on every rank, so that asking it needs no reduction. */
public interface CollectiveCriterion extends StoppingCriterion {}
