/**
 * How good an x is: its backward error, its estimated error, and whether any x could solve the
 * system. No part of the API.
 */
@NullMarked
package dev.esker.solvers.accuracy.internal;

import org.jspecify.annotations.NullMarked;
