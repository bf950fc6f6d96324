/**
 * Model problems from geophysics and fluid dynamics, each with preset solvers and named results.
 * Start from a {@link dev.esker.models.Model}, such as {@link dev.esker.models.Gia}.
 */
@NullMarked
package dev.esker.models;

import org.jspecify.annotations.NullMarked;
