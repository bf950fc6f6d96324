/** Model problems, assembled and ready to solve. */
@NullMarked
package dev.esker.models.internal.problems;

import org.jspecify.annotations.NullMarked;
