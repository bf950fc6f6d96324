/** The loop around every iterative method, and the tests that end it. No part of the API. */
@NullMarked
package dev.esker.solvers.iteration.internal;

import org.jspecify.annotations.NullMarked;
